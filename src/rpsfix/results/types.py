"""What a simulation or an exact solution returns."""

from dataclasses import asdict, dataclass, field, fields
from typing import Any

import numpy as np

from rpsfix.model.parameters import Parameters

Maybe = float | None
Chance = float | Any  # None only with `until`, so that other callers need not test for it


@dataclass(frozen=True)
class Tail:
    """The laws of the times, with one entry for each of `times`."""

    times: tuple[float, ...]
    T1: tuple[float, ...]
    """P(T1 > t): all three species are still there."""
    TF: tuple[float, ...]
    """P(TF > t): no species has fixed yet."""
    won: tuple[tuple[float, ...], ...] = ()
    """`won[i][k]` is the probability that species i+1 has won by `times[k]`."""

    def as_dict(self) -> dict[str, Any]:
        return asdict(self)


@dataclass(frozen=True, kw_only=True)
class Observables:
    """The paper's quantities. Entry i of a triple is species i+1, or the edge from it to the next.

    A conditional quantity is None if its condition is never met, or too rarely for a solver to resolve.
    A time, or a number of switches, is None if it is too large for a float. With `until`, all but
    `tail` is None.
    A game of two species has no edges and no Stage 1: its `survival`, `absorption` and `mu` are empty.
    """

    survival: tuple[Chance, ...]
    """φ_{i,i+1}: Stage 1 ends on this edge."""
    absorption: tuple[Maybe, ...]
    """φ_i: species i wins Stage 2, given its edge."""
    fixation: tuple[Chance, ...]
    """φ̃_i: species i is the last one left."""
    mu: tuple[Maybe, ...]
    """The mean share of species i on reaching its edge."""
    T1: Maybe
    """The mean duration of Stage 1."""
    T2: Maybe
    """The mean duration of Stage 2."""
    TF: Maybe
    """The mean fixation time, T1 + T2."""
    switches: tuple[Maybe, ...]
    """The mean numbers of switches in Stages 1 and 2."""
    TF_given_winner: tuple[Maybe, ...] = ()
    """The mean fixation time, given that species i wins."""
    tail: Tail | None = None
    """The laws of T1 and TF, if times were asked for."""

    def as_dict(self) -> dict[str, Any]:
        """Every attribute but the per-run records, in types that `json` accepts."""
        values = {item.name: getattr(self, item.name) for item in fields(self) if item.name != "records"}
        return values | {name: one.as_dict() for name, one in values.items() if hasattr(one, "as_dict")}

    def entries(self) -> dict[tuple[str, int | None], Maybe]:
        """The paper's quantities one by one, keyed by name and by species, edge or stage (from 1)."""
        flat: dict[tuple[str, int | None], Maybe] = {}
        for name in QUANTITIES:
            value = getattr(self, name)
            numbered = enumerate(value, start=1) if isinstance(value, tuple) else [(None, value)]
            flat |= {(name, index): entry for index, entry in numbered}
        return flat


QUANTITIES = ("survival", "absorption", "fixation", "mu", "T1", "T2", "TF", "switches")
PROBABILITIES = ("survival", "absorption", "fixation")
GIVEN_THE_EDGE = ("absorption", "mu")


def entry_of(values: Observables | Tail | None, name: str, species: int | None) -> Any:
    """`species` counts from 1. It may also be an edge or a stage."""
    return getattr(values, name) if species is None else getattr(values, name)[species - 1]


class _Displayed:
    def _repr_mimebundle_(self: Any, **_: object) -> dict[str, str]:
        """What a notebook shows."""
        from rpsfix.results.printing import notebook_display

        return notebook_display(self)


@dataclass(frozen=True, kw_only=True)
class SimulationResult(Observables, _Displayed):
    """Estimates from an ensemble. Errors and intervals of a mean of a single run are None."""

    parameters: Parameters
    seed: int
    runs: int
    edge_runs: tuple[int, ...]
    """How many runs reached each edge: the sample sizes of `absorption` and `mu`."""
    stderr: Observables
    low: Observables
    """The lower ends of 95% intervals: Wilson's for proportions, Student's for means."""
    high: Observables
    events: int
    """Births, deaths, replacements and switches."""
    seconds: float = field(compare=False)
    """Wall time spent simulating, without compiling."""
    records: np.ndarray | None = field(default=None, repr=False, compare=False)
    """One row per run, if asked for; docs/formats.md lists the fields."""


@dataclass(frozen=True, kw_only=True)
class ExactResult(Observables, _Displayed):
    """The solution of the master equation."""

    parameters: Parameters
    states: int
    """The number of states in which all three species coexist."""
    residual: float
    """The probability that the linear solves leave unaccounted for; it bounds their error."""
    cutoff: int | None
    """The size at which births are stopped; None where the size is fixed."""
    cutoff_weight: float
    """The fraction of the time to fixation that is spent at the cut-off."""
    error: float = 0.0
    """The estimated error: absolute in `survival` and `fixation`, and relative in the times."""
    method: str = "lattice"
    """Either "spectral" (in polynomials) or "lattice" (state by state)."""
    seconds: float = field(default=0.0, compare=False)
    """Wall time spent solving."""
