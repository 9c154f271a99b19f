"""What a whole study costs, whatever is already stored."""

from typing import NamedTuple

from rpsfix.results.printing import duration_text
from rpsfix.simulation.cost import ensemble_seconds, events_per_run, grid_seconds, is_open_ended, total
from rpsfix.studies.study import Study


class Cost(NamedTuple):
    """Rough seconds on one core. If trial runs did not end, they are only lower bounds."""

    simulating: float
    solving: float
    paths: float
    open_ended: bool


def cost_of(study: Study) -> Cost:
    points, times = study.points, study.times or ()
    simulating = solving = paths = unfinished = 0.0
    if study.simulates:
        simulating = total(points, lambda point: ensemble_seconds(point, study.runs, study.has_tail))
        unfinished += total(points, is_open_ended)
    if study.solves:
        from rpsfix.exact.solve import solve_seconds

        solving = total(
            points, lambda point: solve_seconds(point, study.tolerance, study.times_at(point)) or 0
        )
    if "paths" in study.quantities:
        paths = total(points, lambda point: grid_seconds(point, study.runs, times))
        unfinished += total(points, lambda point: is_open_ended(point, times))
    return Cost(simulating, solving, paths, unfinished > 0)


def cost_text(study: Study) -> str:
    points, cost = f"{len(study.points):,} point{'s' * (len(study.points) > 1)}", cost_of(study)
    about = "more than" if cost.open_ended else "roughly"
    duration = f"{duration_text(cost.simulating + cost.solving + cost.paths)} on one core, plus start-up."
    duration += " Trial runs did not end, so it may be far more." * cost.open_ended
    if not study.simulates:
        return f"{points} {'to solve' if study.solves else f'of {study.runs:,} paths'}: {about} {duration}"
    events = study.runs * total(study.points, events_per_run)
    also = ", each also solved" if study.solves else ""
    return f"{points} of {study.runs:,} runs{also}: {about} {events:.1g} events, or {duration}"
