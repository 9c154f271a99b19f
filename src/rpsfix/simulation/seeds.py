"""Random words that depend on the seed, the parameters and the index of a run, and on nothing else."""

import hashlib

import numpy as np

from rpsfix.model.parameters import Parameters, identity_of
from rpsfix.model.population import possible_starts
from rpsfix.model.switching import switching_of


def seed_words(parameters: Parameters, seed: int, purpose: str, runs: range) -> np.ndarray:
    """Four independent 64-bit words for each run, in an array of shape (4, runs).

    Each row is a SplitMix64 sequence indexed by the run, keyed by a quarter of a SHA-256 hash.
    """
    digest = hashlib.sha256(f"{seed} {purpose} {identity_of(parameters)}".encode()).digest()
    keys = np.frombuffer(digest, dtype="<u8")[:, None]
    words = keys + np.arange(runs.start, runs.stop, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    words = (words ^ (words >> 30)) * np.uint64(0xBF58476D1CE4E5B9)
    words = (words ^ (words >> 27)) * np.uint64(0x94D049BB133111EB)
    return words ^ (words >> 31)


def initial_states(
    parameters: Parameters, seed: int, runs: range
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each run: the three counts, whether K starts at K+, and the time left in a periodic phase."""
    split, state, phase, _ = (seed_words(parameters, seed, "start", runs) >> 11) * 2.0**-53
    starts = np.array(possible_starts(parameters))
    counts = starts[(len(starts) * split).astype(int)]
    environment = switching_of(parameters)
    abundant = state < environment.shares[1]
    scarce_length, abundant_length = environment.phase_lengths
    return counts, abundant, (1 - phase) * np.where(abundant, abundant_length, scarce_length)
