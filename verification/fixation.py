"""Every quantity of a large ensemble against the master equation."""

from dataclasses import replace

import rpsfix
from verification.markdown import described, header, row
from verification.periodic import TINY_MODEL, periodic_solution
from verification.scores import KERNELS, time_scores, within_limit, z_scores

# (runs, options)
FIXATION = [
    (1e7, {"s": 0.5, "r": "1,5,5", "K": 20}),
    (2e6, {"s": 1, "r": "3,1,1", "K": 50}),
    (2e5, {"s": 0.05, "r": "1,5,5", "K": 250, "gamma": 0.8, "nu": 0.1}),
    (4e6, {"s": 0.8, "r": "2,3,5", "K": 20, "gamma": 0.5, "nu": 2, "delta": 0.5, "epsilon": -0.2}),
    (4e6, {"s": 0.8, "r": "3,1,1", "K": 20, "gamma": 0.5, "nu": 1e-5, "epsilon": 0.2}),
    (1e6, {"s": 0.3, "r": "1,5,5", "K": 12.5, "gamma": 0.7, "nu": 500}),
    (2e6, {"model": "moran", "s": 0.1, "r": "1,5,5", "K": 50}),
    (4e5, {"model": "moran", "s": 0.3, "r": "3,1,1", "K": 300, "epsilon": 0.2}),
    (1e6, {"model": "chemical", "r": "2,3,5", "K": 100}),
    # The top of the float32 range, where rounding matters most.
    (5e5, {"model": "moran", "s": 0.002, "r": "1,5,5", "initial": "2,1496,2"}),
]
PERIODIC = [
    TINY_MODEL | {"period": period, "delta": delta} for period, delta in ((0.02, 0), (1, 0.5), (20, -0.4))
]
PERIODIC_RUNS = 2e6

MIXED = "0.2,0.6,-0.4;0,-0.3,0.5;0.4,-0.2,0.1"
# (runs, times, options)
GAMES = [
    (2e6, "0.5,2,8,30", {"s": 0.5, "payoff": MIXED, "K": 14, "gamma": 0.5, "nu": 0.3}),
    (5e4, "30,100,300,600", {"s": 0.3, "payoff": MIXED, "K": 300}),
    (1e6, "2,5,20,60", {"model": "moran", "s": 0.2, "payoff": "3,0,3;5,1,1;2.8,0.8,2.8", "K": 45}),
    (4e6, "0.05,1,10,100", {"model": "moran", "s": 0.1, "payoff": "0,3;1,2", "initial": "1,49"}),
    (5e5, "3,10,30,100", {"s": 0.1, "payoff": "4,0;3,2", "K": 61, "gamma": 0.6, "nu": 1, "delta": -0.3}),
    (1e5, "10,50,150,400", {"s": 0.05, "r": "1,5,5", "K": 250, "gamma": 0.8, "nu": 0.1}),
    (5e5, "10,30,100,200", {"model": "chemical", "r": "2,3,5", "K": 60}),
]


def fixation():
    header("Case", "Runs", *KERNELS)
    scores = []
    for runs, options in FIXATION:
        expected = rpsfix.solve(**options).entries()
        scores += scored_row(
            runs, options, lambda result, expected=expected: z_scores(result, expected).values()
        )
    for options in PERIODIC:
        result = rpsfix.simulate(runs=PERIODIC_RUNS, **options)
        found = z_scores(result, periodic_solution(**options, cutoff=20)).values()
        row(described(options), f"{PERIODIC_RUNS:,.0f}", "-", f"{max(found):.2f}")
        scores += found
    return within_limit("z", scores, 3)


def games():
    header("Case", "Runs", *KERNELS)
    scores = []
    for runs, times, options in GAMES:
        # Millions of runs see events that are rarer than the 2e-5 to which a tail is solved without `until`.
        tail = rpsfix.solve(times=times, until=times.split(",")[-1], **options).tail
        solution = replace(rpsfix.solve(tolerance=1e-6, **options), tail=tail)

        def scores_of(result, solution=solution):
            return [*z_scores(result, solution.entries()).values(), *time_scores(result, solution)]

        scores += scored_row(runs, options | {"times": times}, scores_of)
    return within_limit("z", scores, 3)


def scored_row(runs, options, scores_of):
    """Simulates with each kernel, prints the largest scores, and returns them all."""
    by_kernel = []
    for choose in KERNELS.values():
        with choose():
            by_kernel.append(scores_of(rpsfix.simulate(runs=runs, **options)))
    row(described(options), f"{runs:,.0f}", *(f"{max(scores):.2f}" for scores in by_kernel))
    return [score for scores in by_kernel for score in scores]
