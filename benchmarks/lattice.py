"""State by state for two species with their own rates, beside SciPy's sparse LU on the same chain."""

import json
import sys
import time

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from benchmarks.solvers import measured, peer
from rpsfix.exact.lattice.chain import Chain
from rpsfix.exact.lattice.faces import Face
from rpsfix.exact.lattice.reach import first_method, tasks_of
from rpsfix.exact.terms import silent
from rpsfix.exact.threads import one_thread
from rpsfix.model.validation import parameters_from
from verification.markdown import floor_header, floor_row, header, row

TOLERANCE = 1e-7
# Hernández-Navarro et al., J. Phys. A 2024
THRESHOLD = {
    "s": 0.1,
    "fitness": ["1 - s", "1 - 0.25*(x1 < 0.63)"],
    "birth": "fitness / mean_fitness",
    "K_minus": 100,
    "K_plus": 1000,
    "nu": 0.1,
    "initial": ["0.63*K", "0.37*K"],
}
HAWK_DOVE = {"s": 0.1, "payoff": [[0, 3], [1, 2]], "K": 2000}
WHO_HAS_WON = {
    "threshold, K = 100 and 1000, until 400": THRESHOLD | {"until": 400},
    "hawk-dove, K = 2000, until 100": HAWK_DOVE | {"until": 100},
}


@one_thread()
def by_sparse_lu(options, tolerance, cutoff):
    """The chances and mean times of two species. Building the matrix is not counted in `seconds`."""
    (task,), edge = tasks_of(parameters_from(options), tolerance, None), (0, 1)
    method = first_method(task)
    chain = Chain(task, method._replace(cutoff=cutoff or method.cutoff), silent)
    rates, start = chain.links[edge].jumps.matrix(), chain.begin(Face.start)[edge]
    matrix = (sparse.diags_array(rates.sum(axis=1) + chain.links[edge].exits) - rates).tocsc()
    started = time.perf_counter()
    # These settings suit the matrix, and are three times as quick as the default ones.
    factors = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    times, chances = factors.solve(start, "T"), factors.solve(np.transpose(chain.winning_rates(edge)))
    return {
        "fixation": (start @ chances).tolist(),
        "TF": times.sum(),
        "TF_given_winner": (times @ chances / (start @ chances)).tolist(),
        "seconds": time.perf_counter() - started,
    }


def sparse_lu_in_a_process(options, tolerance, cutoff=None):
    """What `by_sparse_lu` returns, with the median of its `seconds` and the peak `megabytes`."""
    return measured("benchmarks.lattice", json.dumps([options, tolerance, cutoff]), repeats=3)


def thresholds():
    header("Threshold, K = 100 and 1000", "Seconds", "Peak MB", "Difference from state by state")
    ours = peer("lattice", THRESHOLD, TOLERANCE, repeats=3)
    row("state by state", f"{ours['seconds']:.3g}", f"{ours['megabytes']:.0f}", "-")
    theirs = sparse_lu_in_a_process(THRESHOLD, TOLERANCE, ours["cutoff"])
    difference = max(abs(theirs["fixation"][0] - ours["fixation"][0]), abs(theirs["TF"] / ours["TF"] - 1))
    row("`splu`", f"{theirs['seconds']:.3g}", f"{theirs['megabytes']:.0f}", f"{difference:.0e}")
    floor_header()
    quick = floor_row("threshold: times sooner than `splu`", theirs["seconds"] / ours["seconds"], least=3)
    small = floor_row("threshold: peak MB", ours["megabytes"], most=4000)
    return quick and small


def who_has_won():
    header("State by state, two times", "Seconds", "Peak MB", "Its error", "Both remain")
    for name, options in WHO_HAS_WON.items():
        result = peer("lattice", options, TOLERANCE)
        cells = f"{result['seconds']:.3g}", f"{result['megabytes']:.0f}", f"{result['error']:.0e}"
        row(name, *cells, f"{result['tail']['TF'][-1]:.3f}")


if __name__ == "__main__":
    print("\n" + json.dumps(by_sparse_lu(*json.loads(sys.argv[1]))))
