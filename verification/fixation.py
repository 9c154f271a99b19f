"""Every quantity of a large ensemble against the master equation."""

import rpsfix
from verification.periodic import TINY_MODEL, periodic_solution
from verification.scores import KERNELS, z_scores

# (runs, options)
FIXATION = [
    (2e7, {"s": 0.5, "r": "1,5,5", "K": 20}),
    (5e6, {"s": 1, "r": "3,1,1", "K": 50}),
    (1e7, {"s": 0.8, "r": "2,3,5", "K": 20, "gamma": 0.5, "nu": 2, "delta": 0.5, "epsilon": -0.2}),
    (1e7, {"s": 0.8, "r": "3,1,1", "K": 20, "gamma": 0.5, "nu": 1e-5, "epsilon": 0.2}),
    (2e6, {"s": 0.3, "r": "1,5,5", "K": 12.5, "gamma": 0.7, "nu": 500}),
    (5e6, {"model": "moran", "s": 0.1, "r": "1,5,5", "K": 50}),
    (1e6, {"model": "moran", "s": 0.3, "r": "3,1,1", "K": 300, "epsilon": 0.2}),
    (2e6, {"model": "chemical", "r": "2,3,5", "K": 100}),
    # The top of the float32 range, where rounding matters most.
    (1e6, {"model": "moran", "s": 0.002, "r": "1,5,5", "initial": "2,1496,2"}),
]
PERIODIC = [
    TINY_MODEL | {"period": period, "delta": delta} for period, delta in ((0.02, 0), (1, 0.5), (20, -0.4))
]
PERIODIC_RUNS = 5e6


def fixation_rows():
    for runs, options in FIXATION:
        expected = rpsfix.solve(**options).entries()
        for kernel, choose in KERNELS.items():
            with choose():
                result = rpsfix.simulate(runs=runs, **options)
            yield options, kernel, runs, z_scores(result, expected).values()
    for options in PERIODIC:
        result, expected = (
            rpsfix.simulate(runs=PERIODIC_RUNS, **options),
            periodic_solution(**options, cutoff=20),
        )
        yield options, "float64", PERIODIC_RUNS, z_scores(result, expected).values()
