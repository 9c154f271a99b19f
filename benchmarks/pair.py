"""Polynomials for two species with smooth rates, beside SciPy's sparse LU on the same chain."""

import json
import sys

import numpy as np

import rpsfix
from benchmarks.lattice import HAWK_DOVE, sparse_lu_in_a_process
from benchmarks.solvers import measured
from verification.markdown import floor_header, floor_row, header, row

# Wienand, Frey & Mobilia 2018
RELATIVE = {"s": 0.07, "fitness": ["1 - s", 1], "birth": "fitness / mean_fitness"}
USUAL = RELATIVE | {"K_minus": 50, "K_plus": 450, "nu": 0.1, "initial": [45, 45]}
LARGE = RELATIVE | {"s": 0.002, "K_minus": 2000, "K_plus": 20_000, "nu": 0.1}
TOLERANCE = 1e-6


def _ladder(largest, states=32):
    """K steps up and down between a tenth of the largest and the largest."""
    steps = 0.1 * (np.eye(states, k=1) + np.eye(states, k=-1))
    capacities = np.geomspace(largest / 10, largest, states).tolist()
    return RELATIVE | {"s": 10 / largest, "environment": {"K": capacities}, "transitions": steps.tolist()}


RANGE = {
    "K = 2000 and 20,000": LARGE,
    "the same, from one mutant": LARGE | {"initial": ["K - 1", 1]},
    "32 values of K, up to 450": _ladder(450),
    "32 values of K, up to 20,000": _ladder(20_000),
    "hawk-dove, K = 2000, until 100": HAWK_DOVE | {"until": 100},
}


def _by_polynomials(options, tolerance):
    times = [options["until"] / 10, options["until"]] if "until" in options else None
    result = rpsfix.solve(**options, tolerance=tolerance, times=times)
    assert result.method == "spectral"
    return result.as_dict()


def two_species():
    header("Relative fitness, K = 50 and 450", "Seconds", "Peak MB", "Its error", "Difference")
    ours = measured("benchmarks.pair", json.dumps([USUAL, TOLERANCE]), repeats=5)
    theirs = sparse_lu_in_a_process(USUAL, TOLERANCE)
    difference = max(abs(theirs["fixation"][0] - ours["fixation"][0]), abs(theirs["TF"] / ours["TF"] - 1))
    row("polynomials", f"{ours['seconds']:.3g}", f"{ours['megabytes']:.0f}", f"{ours['error']:.0e}", "-")
    row("`splu`", f"{theirs['seconds']:.3g}", f"{theirs['megabytes']:.0f}", "-", f"{difference:.0e}")

    header("Two species in polynomials, tolerance 1e-7", "Seconds", "Peak MB", "Its error")
    for name, options in RANGE.items():
        result = measured("benchmarks.pair", json.dumps([options, 1e-7]))
        row(name, f"{result['seconds']:.3g}", f"{result['megabytes']:.0f}", f"{result['error']:.0e}")

    floor_header()
    lead = theirs["seconds"] / ours["seconds"] if difference <= TOLERANCE else 0
    return floor_row("relative fitness, to 1e-6: times sooner than `splu`", lead, least=20)


if __name__ == "__main__":
    print("\n" + json.dumps(_by_polynomials(*json.loads(sys.argv[1]))))
