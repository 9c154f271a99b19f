"""Taking states out of a Markov chain without ever subtracting.

A state is removed by sending all that enters it straight to where it would go next. Gaussian
elimination does the same, but finds the rate of leaving a state as a difference, which cancels where
escape is rare. Here it is the sum of the rates that remain, as in the algorithm of Grassmann, Taksar
and Heyman. Every number is then a sum of products of positive numbers, and keeps its digits.

Arrays hold many separate regions at once, along their first axis. Short rows are filled up with one
spare state, the last, which nothing enters.
"""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Detours:
    """The rates between the `border` states of each region, by way of its removed states."""

    border: np.ndarray
    rates: np.ndarray


@dataclass(frozen=True)
class Fronts:
    """The states `removed` from each region in one step, and how they are linked to its `border`."""

    removed: np.ndarray
    border: np.ndarray
    sojourn: np.ndarray
    """From each removed state: the mean time in each of them, before the process leaves them all."""
    onward: np.ndarray
    """From each removed state: the probability of leaving for each border state."""
    entering: np.ndarray
    """The rates from the border to the removed states."""

    @property
    def nbytes(self) -> int:
        return self.sojourn.nbytes + self.onward.nbytes + self.entering.nbytes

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


def remove(
    removed: np.ndarray, border: np.ndarray, rates: np.ndarray, exits: np.ndarray
) -> tuple[Fronts, Detours]:
    """`rates` links the removed states and then the border. `exits` lead from the former out of the face."""
    count = removed.shape[1]
    outward, entering = rates[:, :count, count:], rates[:, count:, :count].copy()
    sojourn = _sojourn(rates[:, :count, :count], exits[..., None] + outward.sum(axis=2, keepdims=True))
    onward = sojourn @ outward
    detours = entering @ onward
    detours += rates[:, count:, count:]
    return Fronts(removed, border, sojourn, onward, entering), Detours(border, detours)


def _sojourn(rates: np.ndarray, exits: np.ndarray) -> np.ndarray:
    """The inverse of minus the generator, by halves. Jumps from a state to itself are ignored."""
    if rates.shape[1] <= 1:
        return np.reshape(1 / exits, rates.shape)
    a, b = slice(rates.shape[1] // 2), slice(rates.shape[1] // 2, None)
    within_a = _sojourn(rates[:, a, a], exits[:, a] + rates[:, a, b].sum(axis=2, keepdims=True))
    onward, detour = within_a @ rates[:, a, b], rates[:, b, a] @ within_a
    times = np.empty(rates.shape)
    times[:, b, b] = _sojourn(rates[:, b, b] + rates[:, b, a] @ onward, exits[:, b] + detour @ exits[:, a])
    times[:, a, b] = onward @ times[:, b, b]
    times[:, b, a] = times[:, b, b] @ detour
    times[:, a, a] = within_a + times[:, a, b] @ detour
    return times


def _add(values: np.ndarray, states: np.ndarray, amounts: np.ndarray) -> None:
    np.add.at(values, states.ravel(), amounts.ravel())
