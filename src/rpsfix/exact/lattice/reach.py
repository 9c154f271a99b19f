"""How large a problem this solver takes, and roughly how long it needs."""

from collections.abc import Sequence

from rpsfix.errors import InputError
from rpsfix.exact.lattice.chain import EDGES, INTERIOR, Face, levels_of
from rpsfix.exact.lattice.stages import Present, cutoff_for
from rpsfix.model.parameters import BIRTH_DEATH, Parameters
from rpsfix.model.population import initial_size, peak_capacity, possible_starts

# The largest population, by whether its size fluctuates and by the species at the start. These need
# up to 8 GB. The tails of the times keep many laws at once, and stop earlier.
_LARGEST = {(True, 3): 120, (True, 2): 5000, (False, 3): 4000, (False, 2): 10**7}
_LARGEST_WITH_TAILS = {(True, 3): 60, (True, 2): 1000, (False, 3): 1500, (False, 2): 10**6}
_SHARE_IF_SWITCHING = 0.6  # for two species, where switching takes four times the memory


def starting_faces(parameters: Parameters) -> list[Present]:
    return [tuple(i for i, count in enumerate(start) if count) for start in possible_starts(parameters)]


def all_faces(parameters: Parameters) -> list[Present]:
    return [tuple(range(parameters.species_count))]


def refusal(parameters: Parameters, starts: list[Present], with_tails: bool = False) -> InputError | None:
    """Why the problem is out of reach, if it is."""
    if parameters.period is not None:
        return InputError("period", "the master equation is solved for constant and random environments only")
    fluctuating, species = parameters.model == BIRTH_DEATH, max(map(len, starts))
    if species == 1:
        return None
    limit = (_LARGEST_WITH_TAILS if with_tails else _LARGEST)[fluctuating, species]
    if species == 2 and len(levels_of(parameters)) > 1:
        limit = round(limit * _SHARE_IF_SWITCHING)
    for key, size in (("K", peak_capacity(parameters)), ("initial", initial_size(parameters))):
        if size > limit * (1 + 1e-12):
            return InputError(
                key,
                f"state by state, {'the tails of the times in ' * with_tails}this {parameters.model} model "
                f"with {species} species can be solved for populations up to {limit:,}, "
                f"and this one reaches {size:,.0f}",
            )
    return None


def solve_seconds(
    parameters: Parameters, tolerance: float = 1e-7, times: Sequence[float] | None = None
) -> float | None:
    """A rough estimate of the time on one core; None if the problem is out of reach."""
    starts = starting_faces(parameters)
    if refusal(parameters, starts, with_tails=bool(times)):
        return None
    species, cutoff = max(map(len, starts)), cutoff_for(parameters, tolerance)
    if species == 1:
        return 0.0
    edge, interior = (Face(parameters, present, cutoff) for present in (EDGES[0], INTERIOR))
    seconds = elimination_seconds(edge)
    if species == 3:
        seconds = 3 * seconds + (elimination_seconds if edge.fixed_size else _iteration_seconds)(interior)
    return seconds * (10 if times else 1)


def elimination_seconds(face: Face) -> float:
    """Bookkeeping grows with the states, and arithmetic with the cube of the widest cut."""
    width = len(face.levels)
    cut = width * face.cutoff ** (face.dimensions - 1) / max(1, 2 * (face.dimensions - 2))
    return 0.005 + len(face) * width * (2e-6, 7e-6, 2e-5)[face.dimensions - 1] + 6e-11 * cut**3


def _iteration_seconds(face: Face) -> float:
    return 0.02 + 1e-7 * len(face) * face.cutoff * len(face.levels)
