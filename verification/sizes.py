"""The mean and the variance of N(t) against the master equation."""

import contextlib

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import expm_multiply

from rpsfix.exact.size import size_chain
from rpsfix.model.process import process_of
from rpsfix.model.validation import parameters_from
from rpsfix.simulation.reference import Run
from rpsfix.simulation.snapshots import size_snapshots
from verification.markdown import described, header, row
from verification.scores import KERNELS, within_limit

SIZES = [
    {"K": 100, "initial": "5,5,5"},
    {"K": 60, "gamma": 0.5, "nu": 0.5, "delta": 0.3},
    {"K": 500, "gamma": 0.8, "nu": 5},
]
TIMES = np.linspace(0.1, 5, 50)


def exact_moments(parameters):
    """The mean and the variance of N(t). Extinct populations have left the chain, and count as 0."""
    process, (jumps, extinction) = process_of(parameters), size_chain(parameters)
    rates = jumps.matrix()
    generator, shares = (
        rates.T - sparse.diags_array(rates.sum(axis=1) + extinction),
        process.environment.first,
    )
    sizes = np.repeat(np.arange(1, generator.shape[0] // len(shares) + 1), len(shares))
    start = (sizes == process.initial_size) * np.resize(shares, len(sizes))
    laws = expm_multiply(generator, start, start=TIMES[0], stop=TIMES[-1], num=len(TIMES))
    return laws @ sizes, laws @ sizes**2 - (laws @ sizes) ** 2


def reference_sizes(parameters, runs):
    for index in range(runs):
        run, sizes = Run(parameters, 0, index), []
        for time in TIMES:
            run.advance(species_left=0, until=time)
            sizes.append(run.state["counts"].sum())
        yield np.array([sizes])


def sizes():
    header("Case", "Simulator", "Runs", "Largest Z", "Largest Y")
    of_means, of_variances = [], []
    for options in SIZES:
        parameters = parameters_from({"s": 0.5, "r": "1,5,5", **options})
        mean, variance = exact_moments(parameters)
        for simulator, runs in (("float32", 100_000), ("float64", 100_000), ("reference", 1500)):
            with KERNELS.get(simulator, contextlib.nullcontext)():
                groups = (
                    reference_sizes(parameters, runs)
                    if simulator == "reference"
                    else size_snapshots(parameters, 0, runs, TIMES)
                )
                deviations = np.concatenate(list(groups)) - mean
            # The two statistics of the Discrete Stochastic Models Test Suite
            Z = np.sqrt(runs) * deviations.mean(axis=0) / np.sqrt(variance)
            Y = np.sqrt(runs / 2) * ((deviations**2).mean(axis=0) / variance - 1)
            row(described(options), simulator, f"{runs:,}", f"{max(abs(Z)):.2f}", f"{max(abs(Y)):.2f}")
            of_means.extend(abs(Z))
            of_variances.extend(abs(Y))
    return within_limit("Z", of_means, 3) & within_limit("Y", of_variances, 5)
