"""How large a problem this solver takes, and roughly how much time and memory it needs."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from rpsfix.errors import InputError
from rpsfix.exact.lattice.cutoff import first_cutoff, usual_size
from rpsfix.exact.lattice.elimination import THRIFTY_PIECE
from rpsfix.exact.lattice.faces import INTERIOR, Face, Present
from rpsfix.exact.lattice.region import pruned
from rpsfix.exact.terms import EDGES
from rpsfix.model.parameters import Parameters
from rpsfix.model.process import Process, process_of
from rpsfix.support.cost import Cost

# The largest population, by whether its size is fixed and by the species at the start.
_LARGEST = {(False, 3): 120, (False, 2): 5000, (True, 3): 4000, (True, 2): 10**7}
_SHARE_IF_SWITCHING = 0.6  # for two species, where switching takes four times the memory
_LARGEST_WITH_UNTIL = 10**5  # for two species, where memory decides
MOST_BYTES, _MOST_KEPT, _BYTES_AT_REST = 9e9, 4e9, 2e8


class Task(NamedTuple):
    """To find the tails up to `last_time`, or else what needs the end."""

    process: Process
    starts: list[Present]
    tolerance: float
    last_time: float | None = None

    @property
    def tails(self) -> bool:
        return self.last_time is not None

    @property
    def species(self) -> int:
        return max(map(len, self.starts))

    @property
    def limit(self) -> int:
        switching = self.species == 2 and len(self.process.environment) > 1 and not self.process.fixed_size
        largest = _LARGEST[self.process.fixed_size, max(self.species, 2)]
        return round(largest * _SHARE_IF_SWITCHING) if switching else largest


class Method(NamedTuple):
    cutoff: int
    iterate: bool
    """In the interior, in place of elimination."""
    in_logarithms: bool = False
    budget: float = math.inf
    """What is harder to reach than exp(-budget) is left out."""


def tasks_of(parameters: Parameters, tolerance: float, times: Sequence[float] | None) -> list[Task]:
    process = process_of(parameters)
    starts = [tuple(i for i, count in enumerate(start.counts) if count) for start in process.starts]
    last_times = [None, max(times)] if times else [None]
    return [Task(process, starts, tolerance, last) for last in last_times[process.until is not None :]]


def largest_face(task: Task, method: Method) -> Face:
    return pruned(Face(task.process, max(task.starts, key=len), method.cutoff), method.budget)


def first_method(task: Task) -> Method:
    """An InputError says why, if the task is out of reach."""
    process, limit = task.process, task.limit
    if process.environment.phase_lengths:
        raise InputError("period", "the master equation is solved for constant and random environments only")
    if task.species == 1:
        return Method(process.initial_size, iterate=False)
    if (usual := usual_size(process, limit)) == math.inf:
        advice = "" if process.until else ", or give `until` to ask who has won by a certain time"
        cause = "births outweigh deaths at any size, so the population can grow without bound"
        raise InputError("birth", f"{cause}; let the deaths rise with N, as in N/K{advice}")
    if process.until is not None and task.species == 2:
        limit = max(limit, _LARGEST_WITH_UNTIL)
    kind = f"{task.species} species in a population of {'fixed' if process.fixed_size else 'changing'} size"
    if levels := len(process.environment) * (len(process.environment) > 2):
        kind += f", in {levels} states of the environment,"
    for key, size in (("K", usual), ("initial", process.initial_size)):
        if size > limit * (1 + 1e-12 if process.game else 1.02):  # the peak of own rates comes from a grid
            cause = f"can be solved for populations up to {limit:,}, and this one reaches {size:,.0f}"
            raise InputError(key, f"state by state, {kind} {cause}")
    budget = math.inf if task.last_time is None else math.log1p(task.last_time) - math.log(task.tolerance) + 5
    iterate = task.species == 3 and not process.fixed_size
    method = Method(first_cutoff(process, task.tolerance, usual), iterate, budget=budget)
    if (needed := cost_of(task, method).bytes) > MOST_BYTES:
        kind = "the tails of the times for " * task.tails + kind
        cause = f"would need {needed / 1e9:.3g} GB at this size, and the limit is {MOST_BYTES / 1e9:g} GB"
        raise InputError("K", f"state by state, {kind} {cause}; try a smaller K")
    return method


def cost_of(task: Task, method: Method) -> Cost:
    """The time is rough, and the memory generous."""
    if task.species == 1:
        return Cost(0.0, _BYTES_AT_REST)
    face = largest_face(task, method)
    seconds = _iteration_seconds(face) if method.iterate else _elimination_seconds(face)
    if face.present == INTERIOR:
        seconds += 3 * _elimination_seconds(Face(task.process, EDGES[0], face.cutoff))
    if not task.tails:
        return Cost(seconds, _solver_bytes(face, method.iterate, may_forget=True))
    laws = 8 * most_laws(task, method) * face.sites * face.levels
    return Cost(seconds * (10 if method.iterate else 3), _solver_bytes(face, method.iterate) + laws)


def most_laws(task: Task, method: Method) -> int:
    """How many may be kept for the tails. Most need some 30, and a sharply timed fixation over 100."""
    face = largest_face(task, method)
    left = MOST_BYTES - _solver_bytes(face, method.iterate)
    return int(min(max(left // (8 * max(face.sites, 1) * face.levels), 64), 160))


def _solver_bytes(face: Face, iterate: bool, may_forget: bool = False) -> float:
    states = face.sites * face.levels
    if iterate:
        return _BYTES_AT_REST + states * (500 + 150 * face.levels)
    kept = _factor_bytes(face, THRIFTY_PIECE[face.dimensions] if may_forget and is_thrifty(face) else 1)
    return _BYTES_AT_REST + 150 * states + kept + 32 * _widest_cut(face) ** 2


def is_thrifty(face: Face) -> bool:
    return _factor_bytes(face) > _MOST_KEPT


def _elimination_seconds(face: Face) -> float:
    """Bookkeeping grows with the states, and arithmetic with the cube of the widest cut."""
    per_state = face.levels * (1e-6, 3e-6, 2e-5)[face.dimensions - 1]
    once = 0.005 + face.sites * face.levels * per_state + 6e-11 * _widest_cut(face) ** 3
    return once * (1 + is_thrifty(face))


def _iteration_seconds(face: Face) -> float:
    return 0.02 + 1e-7 * face.sites * face.cutoff * face.levels**2


def _widest_cut(face: Face) -> float:
    """The states in a cut across a cube of as many sites."""
    return float(face.levels * face.sites ** (1 - 1 / face.dimensions))


def _factor_bytes(face: Face, smallest_box: int = 1) -> float:
    """What elimination keeps of the boxes that hold more states than that."""
    sites, least = face.sites, max(smallest_box / face.levels, 4)
    if sites <= least:
        return 0.0
    per_site = (30 / least, 4 * math.log2(sites / least), 20 * sites ** (1 / 3))[face.dimensions - 1]
    return float(8 * face.levels**2 * sites * per_site)
