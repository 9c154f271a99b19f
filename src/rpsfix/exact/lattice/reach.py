"""How large a problem this solver takes, and roughly how much time and memory it needs."""

import math
from collections.abc import Sequence

from rpsfix.errors import InputError
from rpsfix.exact.lattice.cutoff import first_cutoff
from rpsfix.exact.lattice.elimination import THRIFTY_PIECE
from rpsfix.exact.lattice.faces import EDGES, INTERIOR, Face, Present
from rpsfix.model.parameters import Parameters
from rpsfix.model.process import Process, process_of

# The largest population, by whether its size is fixed and by the species at the start.
_LARGEST = {(False, 3): 120, (False, 2): 5000, (True, 3): 4000, (True, 2): 10**7}
_SHARE_IF_SWITCHING = 0.6  # for two species, where switching takes four times the memory
MOST_BYTES, _MOST_KEPT = 9e9, 4e9
MOST_VECTORS = 160  # for the tails


def starting_faces(process: Process) -> list[Present]:
    return [tuple(i for i, count in enumerate(start.counts) if count) for start in process.starts]


def largest_face(process: Process, starts: list[Present], cutoff: int) -> Face:
    return Face(process, max(starts, key=len), cutoff)


def is_iterated(face: Face) -> bool:
    return face.dimensions == 3


def refusal(
    process: Process, starts: list[Present], tolerance: float, tails: bool = False
) -> InputError | None:
    """Why the problem is out of reach, if it is."""
    if process.environment.phase_lengths:
        return InputError("period", "the master equation is solved for constant and random environments only")
    species, levels = max(map(len, starts)), len(process.environment)
    if species == 1:
        return None
    limit = round(
        _LARGEST[process.fixed_size, species] * (_SHARE_IF_SWITCHING if species == 2 < levels + 1 else 1)
    )
    kind = f"{species} species in a population of {'fixed' if process.fixed_size else 'changing'} size"
    for key, size in (("K", process.peak), ("initial", process.initial_size)):
        if size > limit * (1 + 1e-12):
            cause = f"can be solved for populations up to {limit:,}, and this one reaches {size:,.0f}"
            return InputError(key, f"state by state, {kind} {cause}")
    needed = bytes_for(largest_face(process, starts, first_cutoff(process, tolerance)), tails)
    if needed > MOST_BYTES:
        return InputError(
            "K",
            f"state by state, {'the tails of the times for ' * tails}{kind} would need {needed / 1e9:.0f} GB "
            f"at this size, and the limit is {MOST_BYTES / 1e9:.0f} GB; try a smaller K",
        )
    return None


def solve_seconds(
    parameters: Parameters, tolerance: float = 1e-7, times: Sequence[float] | None = None
) -> float | None:
    """A rough estimate of the time on one core; None if the problem is out of reach."""
    process = process_of(parameters)
    if refusal(process, starts := starting_faces(process), tolerance, bool(times)):
        return None
    if max(map(len, starts)) == 1:
        return 0.0
    face = largest_face(process, starts, first_cutoff(process, tolerance))
    seconds = _iteration_seconds(face) if is_iterated(face) else elimination_seconds(face)
    if face.present == INTERIOR:
        seconds += 3 * elimination_seconds(Face(process, EDGES[0], face.cutoff))
    return seconds * (10 if times else 1)


def solve_bytes(
    parameters: Parameters, tolerance: float = 1e-7, times: Sequence[float] | None = None
) -> float:
    """A generous estimate of the peak memory."""
    process = process_of(parameters)
    face = largest_face(process, starting_faces(process), first_cutoff(process, tolerance))
    return bytes_for(face, bool(times))


def bytes_for(face: Face, tails: bool = False, iterate: bool = True) -> float:
    states = face.sites * face.levels
    total = 2e8 + states * (150 + 8 * MOST_VECTORS * tails)
    if face.dimensions == 0:
        return 2e8
    if iterate and is_iterated(face):
        return total + states * (350 + 150 * face.levels)
    kept = _factor_bytes(face, THRIFTY_PIECE[face.dimensions] if is_thrifty(face) and not tails else 1)
    return total + kept + 8 * 4 * _widest_cut(face) ** 2


def is_thrifty(face: Face) -> bool:
    return _factor_bytes(face) > _MOST_KEPT


def elimination_seconds(face: Face) -> float:
    """Bookkeeping grows with the states, and arithmetic with the cube of the widest cut."""
    per_state = face.levels * (1e-6, 3e-6, 2e-5)[face.dimensions - 1]
    return (0.005 + face.sites * face.levels * per_state + 6e-11 * _widest_cut(face) ** 3) * (
        1 + is_thrifty(face)
    )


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
