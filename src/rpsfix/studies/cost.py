"""What a whole study costs, whatever is already stored."""

from rpsfix.model.parameters import Parameters
from rpsfix.results.printing import duration_text
from rpsfix.simulation.cost import ensemble_cost, grid_cost
from rpsfix.studies.study import Study
from rpsfix.support.cost import Cost, total, unless_refused


def cost_of_ensembles(study: Study) -> Cost:
    points = study.points * study.simulates
    return total(points, lambda point: ensemble_cost(point, study.runs, study.has_tail))


def costs_of(study: Study) -> tuple[Cost, Cost, Cost]:
    """Of its ensembles, its paths and its solutions."""

    def solving(point: Parameters) -> Cost:
        from rpsfix.exact.solve import solve_cost

        return unless_refused(solve_cost, point, study.tolerance, study.times_at(point))

    points, runs, times = study.points, study.runs, study.times or ()
    return (
        cost_of_ensembles(study),
        total(points * ("paths" in study.quantities), lambda point: grid_cost(point, runs, times)),
        total(points * study.solves, solving),
    )


def cost_text(study: Study) -> str:
    points, costs = f"{len(study.points):,} point{'s' * (len(study.points) > 1)}", costs_of(study)
    cost = sum(costs, Cost())
    about = "more than" if cost.open_ended else "roughly"
    duration = f"{duration_text(cost.seconds)} on one core, plus start-up."
    duration += " Trial runs did not end, so it may be far more." * cost.open_ended
    if not study.simulates:
        return f"{points} {'to solve' if study.solves else f'of {study.runs:,} paths'}: {about} {duration}"
    also = ", each also solved" if study.solves else ""
    return f"{points} of {study.runs:,} runs{also}: {about} {costs[0].events:.1g} events, or {duration}"
