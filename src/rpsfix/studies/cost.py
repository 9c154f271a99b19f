"""What a whole study costs, whatever is already stored."""

from typing import NamedTuple

from rpsfix.results.printing import duration_text
from rpsfix.simulation.cost import ensemble_seconds, events_per_run, grid_seconds
from rpsfix.studies.study import Study


class Cost(NamedTuple):
    """Rough seconds on one core."""

    simulating: float
    solving: float
    paths: float


def cost_of(study: Study) -> Cost:
    simulating = solving = paths = 0.0
    if study.simulates:
        simulating = sum(
            ensemble_seconds(point, study.runs, bool(study.tail_times)) for point in study.points
        )
    if study.solves:
        from rpsfix.exact.solve import solve_seconds

        solving = sum(solve_seconds(point, study.tolerance, study.tail_times) or 0 for point in study.points)
    if "paths" in study.quantities:
        paths = sum(grid_seconds(point, study.runs, study.times or ()) for point in study.points)
    return Cost(simulating, solving, paths)


def cost_text(study: Study) -> str:
    points, cost = f"{len(study.points):,} point{'s' * (len(study.points) > 1)}", cost_of(study)
    duration = f"{duration_text(sum(cost))} on one core, plus start-up."
    if not study.simulates:
        return f"{points} {'to solve' if study.solves else f'of {study.runs:,} paths'}: roughly {duration}"
    events = study.runs * sum(map(events_per_run, study.points))
    also = ", each also solved" if study.solves else ""
    return f"{points} of {study.runs:,} runs{also}: roughly {events:.1g} events, or {duration}"
