"""A diffusion along one coordinate, under a K that switches, until it reaches an end.

Nothing is subtracted, so an exponentially long escape keeps its digits.
"""

import numpy as np

from rpsfix.model.switching import ByState

# Far beyond any run that could be waited for, and far from overflow.
LONGEST = 1e100
_STEEPEST = 280.0  # exp(-280) is less than 1 / LONGEST, and its square does not underflow


def events_until_exit(
    nodes: np.ndarray, noise: np.ndarray, slope: np.ndarray, event_rates: np.ndarray, leaving: ByState
) -> np.ndarray:
    """The mean number of events from each inner node, for the generator noise (u'' + slope u').

    Arrays have a row for K- and one for K+. `slope` is given between the nodes, and the others at
    the inner nodes. `leaving` holds the rates of switching.
    """
    gaps = np.diff(nodes)
    # Exponential fitting: the two rates across a gap are in the right ratio however steep it is.
    rise = slope * gaps + 1e-12
    forward, backward = (-step / np.expm1(np.minimum(-step, _STEEPEST)) / gaps for step in (rise, -rise))
    per_node = noise / (gaps[:-1] + gaps[1:]) * 2
    up, down = per_node * forward[:, 1:], per_node * backward[:, :-1]
    return _solve_chain(up, down, np.broadcast_to(event_rates, up.shape), leaving)


def _solve_chain(up: np.ndarray, down: np.ndarray, event_rates: np.ndarray, leaving: ByState) -> np.ndarray:
    """Eliminate the nodes from the bottom. Names that end in 0 belong to K-, and in 1 to K+."""
    # What a step down leads to: an exit, events on the way, or a return in the other state of K.
    exit0 = exit1 = 1.0
    events0 = events1 = crossed0 = crossed1 = 0.0
    eliminated = []
    for up0, up1, down0, down1, rate0, rate1 in np.vstack([up, down, event_rates]).T.tolist():
        out0, out1 = down0 * exit0, down1 * exit1
        across0, across1 = leaving[0] + down0 * crossed0, leaving[1] + down1 * crossed1
        rate0, rate1 = rate0 + down0 * events0, rate1 + down1 * events1
        away0, away1 = out0 + up0, out1 + up1
        determinant = away0 * away1 + away0 * across1 + away1 * across0
        # The mean times in each state before this node is left for good or upwards.
        t00, t01 = (away1 + across1) / determinant, across0 / determinant
        t10, t11 = across1 / determinant, (away0 + across0) / determinant
        exit0, exit1 = t00 * out0 + t01 * out1, t10 * out0 + t11 * out1
        events0, events1 = min(t00 * rate0 + t01 * rate1, LONGEST), min(t10 * rate0 + t11 * rate1, LONGEST)
        crossed0, crossed1 = t01 * up1, t10 * up0
        eliminated.append((events0, events1, t00 * up0, crossed0, crossed1, t11 * up1))
    totals = [(0.0, 0.0)]
    for events0, events1, p00, p01, p10, p11 in reversed(eliminated):
        above0, above1 = totals[-1]
        totals.append((events0 + p00 * above0 + p01 * above1, events1 + p10 * above0 + p11 * above1))
    return np.array(totals[:0:-1]).T
