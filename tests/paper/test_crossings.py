"""The simulated nu* and its interval."""

import math

import numpy as np

from rpsfix.paper.quantities.nu_crossings import NO_CROSSING, locate_crossing


def test_crossings():
    rates = np.geomspace(1e-3, 10, 9)
    lead = 0.2 * np.tanh(np.log(0.02 / rates) / 3)
    fixation = np.stack([0.45 - lead / 2, np.full(9, 0.1), 0.45 + lead / 2], axis=1)
    found, who = locate_crossing(rates, fixation, 10_000, seed=0)
    assert found.low < 0.02 < found.high < 2 * found.low
    assert who == "species 3 below, 1 above"
    assert locate_crossing(rates[:3], fixation[:3], 10_000, seed=0) == (None, NO_CROSSING)
    unresolved, _ = locate_crossing(rates, fixation, 3, seed=0)
    assert (unresolved.low, unresolved.high) == (0, math.inf)
