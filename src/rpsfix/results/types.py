"""What a simulation or an exact solution returns."""

from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from rpsfix.model.parameters import Parameters

Maybe = float | None


@dataclass(frozen=True, kw_only=True)
class Observables:
    """The paper's quantities. Entry i of a triple is species i+1, or the edge from it to its prey.

    A quantity that is conditional on an edge is None if the edge is never reached.
    """

    survival: tuple[float, ...]
    """φ_{i,i+1}: Stage 1 ends on this edge."""
    absorption: tuple[Maybe, ...]
    """φ_i: species i wins Stage 2, given its edge."""
    fixation: tuple[float, ...]
    """φ̃_i: species i is the last one left."""
    mu: tuple[Maybe, ...]
    """The mean share of species i on reaching its edge."""
    T1: float
    """The mean duration of Stage 1."""
    T2: float
    """The mean duration of Stage 2."""
    TF: float
    """The mean fixation time, T1 + T2."""
    switches: tuple[float, ...]
    """The mean numbers of switches in Stages 1 and 2."""

    def as_dict(self) -> dict[str, Any]:
        """Every attribute but the per-run records, in types that `json` accepts."""
        values = {item.name: getattr(self, item.name) for item in fields(self) if item.name != "records"}
        return {
            name: value.as_dict() if hasattr(value, "as_dict") else value for name, value in values.items()
        }

    def entries(self) -> dict[tuple[str, int | None], Maybe]:
        """The quantities one by one, keyed by name and by species, edge or stage (from 1)."""
        flat: dict[tuple[str, int | None], Maybe] = {}
        for name in QUANTITIES:
            value = getattr(self, name)
            if isinstance(value, tuple):
                flat.update({(name, index): entry for index, entry in enumerate(value, start=1)})
            else:
                flat[name, None] = value
        return flat


QUANTITIES = tuple(item.name for item in fields(Observables))
PROBABILITIES = ("survival", "absorption", "fixation")
GIVEN_THE_EDGE = ("absorption", "mu")


@dataclass(frozen=True, kw_only=True)
class SimulationResult(Observables):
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
    """One row per run, if asked for; docs/api.md lists the fields."""


@dataclass(frozen=True, kw_only=True)
class ExactResult(Observables):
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
