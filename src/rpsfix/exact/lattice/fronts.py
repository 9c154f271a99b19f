"""Taking states out of a Markov chain without ever subtracting.

A state is removed by sending all that enters it straight to where it would go next. Gaussian
elimination does the same, but finds the rate of leaving a state as a difference, which cancels where
escape is rare. Here it is the sum of the rates that remain, as in the algorithm of Grassmann, Taksar
and Heyman. Every number is then a sum of products of positive numbers, and keeps its digits.

Arrays hold many separate boxes at once, along their first axis. Where a box lacks a site, a spare one
stands in, the last, which nothing enters.
"""

from dataclasses import dataclass

import numpy as np

from rpsfix.exact.lattice.logarithms import Logarithms

_LARGEST_INVERTED, _MOST_RETURNS = 48, 8


@dataclass(frozen=True)
class Fronts:
    """The states `removed` from each box in one step, and how they are linked to its `border`."""

    removed: np.ndarray
    border: np.ndarray
    sojourn: np.ndarray
    """From each removed state: the mean time in each of them, before the process leaves them all."""
    onward: np.ndarray
    """From each removed state: the probability of leaving for each border state."""
    entering: np.ndarray
    """The rates from the border to the removed states."""

    def pass_on_source(self, source: np.ndarray) -> None:
        """Probability that starts in the removed states now starts where it first meets the border."""
        _add(source, self.border, source[self.removed][:, None] @ self.onward)

    def pass_on_reward(self, reward: np.ndarray) -> None:
        """Border states now also earn what their detours through the removed states earn."""
        _add(reward, self.border, self.entering @ (self.sojourn @ reward[self.removed][..., None]))

    def restore_times(self, values: np.ndarray) -> None:
        """Given the time spent in the border states, turn the removed states' source into their time."""
        inflow = values[self.removed][:, None] + values[self.border][:, None] @ self.entering
        values[self.removed] = (inflow @ self.sojourn)[:, 0]

    def restore_totals(self, values: np.ndarray) -> None:
        """Given the total earned from the border states on, turn the removed states' reward into theirs."""
        earned = self.sojourn @ values[self.removed][..., None] + self.onward @ values[self.border][..., None]
        values[self.removed] = earned[..., 0]


def sojourn(rates: np.ndarray, exits: np.ndarray) -> np.ndarray:
    """The inverse of minus the generator, by halves. Jumps from a state to itself are ignored."""
    count = rates.shape[1]
    if count <= 1:
        return np.reshape(1 / exits, rates.shape)
    if count <= _LARGEST_INVERTED and (times := _by_subtraction(rates, exits)) is not None:
        return times
    a, b = slice(count // 2), slice(count // 2, None)
    within_a = sojourn(rates[:, a, a], exits[:, a] + rates[:, a, b].sum(axis=2, keepdims=True))
    onward, detour = within_a @ rates[:, a, b], rates[:, b, a] @ within_a
    times = np.empty_like(rates)
    times[:, b, b] = sojourn(rates[:, b, b] + rates[:, b, a] @ onward, exits[:, b] + detour @ exits[:, a])
    times[:, a, b] = onward @ times[:, b, b]
    times[:, b, a] = times[:, b, b] @ detour
    times[:, a, a] = within_a + times[:, a, b] @ detour
    return times


def _by_subtraction(rates: np.ndarray, exits: np.ndarray) -> np.ndarray | None:
    """The same from LAPACK, which is quicker, unless that would cost digits.

    It subtracts only on the diagonal, where it loses a factor of the mean number of returns to a state.
    """
    if isinstance(rates, Logarithms):
        return None
    count = rates.shape[1]
    matrix = -rates
    diagonal = np.einsum("...ii->...i", matrix)
    diagonal[:] = 0
    leaving = exits[..., 0] - matrix @ np.ones(count)
    diagonal[:] = leaving
    tilt = 1 - 1e-6 * np.arange(count)  # so that no tie between pivots leads it to swap rows
    matrix *= tilt
    try:
        times = np.linalg.inv(matrix.mT).mT * tilt[:, None]
    except np.linalg.LinAlgError:
        return None
    visits = np.einsum("...ii->...i", times) * leaving
    return times if visits.min(initial=1) > 0 and visits.max(initial=1) < _MOST_RETURNS else None


def _add(values: np.ndarray, states: np.ndarray, amounts: np.ndarray) -> None:
    np.add.at(values, states.ravel(), amounts.ravel())
