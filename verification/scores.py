"""Distances between a simulation and an independent answer, in standard errors."""

import contextlib
import math
from unittest import mock

import numpy as np
from scipy.stats import binomtest, norm

from rpsfix.results.estimates import runs_behind
from rpsfix.results.types import PROBABILITIES


def z_scores(result, expected):
    """|z| for each entry that the ensemble can test. Proportions use the binomial law itself."""
    found, errors, scores = result.entries(), result.stderr.entries(), {}
    for (name, index), truth in expected.items():
        runs = runs_behind(result, name, index)
        if truth is None or runs < (1 if name in PROBABILITIES else 100):
            continue
        value, error = found[name, index], errors[name, index]
        if name in PROBABILITIES:
            chance = binomtest(round(value * runs), runs, min(max(truth, 0), 1)).pvalue
            scores[name, index] = float(norm.isf(chance / 2))
        else:
            scores[name, index] = abs(value - truth) / math.hypot(error, 1e-7 * (1 + truth))
    return scores


def threshold_for(tests, single):
    """The threshold that gives `tests` tests together the false-alarm rate of one test at `single`."""
    return float(norm.isf(norm.sf(single) / tests))


@contextlib.contextmanager
def wide_kernel():
    """Use float64 lanes also where float32 would do."""
    with (
        mock.patch("rpsfix.simulation.ensemble.precision_of", return_value=np.float64),
        mock.patch("rpsfix.simulation.snapshots.precision_of", return_value=np.float64),
    ):
        yield


KERNELS = {"float32": contextlib.nullcontext, "float64": wide_kernel}
