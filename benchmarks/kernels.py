"""The kernels, timed inside this process."""

import importlib.util
import statistics

from benchmarks.baseline import scalar_speed
from benchmarks.markdown import header, row
from benchmarks.rivals import RIVALS
from rpsfix.model.validation import parameters_from
from rpsfix.simulation.ensemble import Simulator
from rpsfix.simulation.precision import precision_of

COMMON = {"s": 0.05, "r": "1,5,5", "K": 250}
# name: (runs, options)
CASES = {
    "K = 50": (50_000, {"K": 50}),
    "K = 250": (5000, {}),
    "K = 1000": (1000, {"K": 1000}),
    "K = 3000": (200, {"K": 3000}),
    "gamma = 0.8, nu = 0.001": (5000, {"gamma": 0.8, "nu": 0.001}),
    "gamma = 0.8, nu = 0.1": (5000, {"gamma": 0.8, "nu": 0.1}),
    "gamma = 0.8, nu = 10": (20_000, {"gamma": 0.8, "nu": 10}),
    "gamma = 0.8, period = 20": (2000, {"gamma": 0.8, "period": 20}),
    "epsilon = 0.2": (5000, {"epsilon": 0.2}),
    "Moran": (10_000, {"model": "moran"}),
}


def simulated(options, runs, threads=1):
    simulator = Simulator(parameters_from(COMMON | options), seed=0, threads=threads)
    return simulator, simulator.records(range(runs))


def kernel_speed(options, runs, threads=1, repeats=3):
    """The median over whole ensembles: seeding, refills and stragglers included."""
    simulators = [simulated(options, runs, threads)[0] for _ in range(repeats)]
    return statistics.median(simulator.events / simulator.seconds for simulator in simulators)


def throughput():
    header("Million events a second, one core", "Lanes", "rpsfix", "Scalar baseline", "Ratio", *RIVALS)
    for name, (runs, options) in CASES.items():
        parameters = parameters_from(COMMON | options)
        sample, records = simulated(options, 100)
        duration, events = (records["expected_time1"] + records["expected_time2"]).mean(), sample.events / 100
        ours, scalar = kernel_speed(options, runs), scalar_speed(parameters, max(2, int(2e7 / events)))
        rivals = [
            f"{speed(parameters, duration, max(2, int(5e6 / events))) / 1e6:.1f}"
            if parameters.period is None and importlib.util.find_spec(package)
            else "-"
            for package, speed in RIVALS.items()
        ]
        row(
            name,
            precision_of(parameters).__name__,
            f"{ours / 1e6:.0f}",
            f"{scalar / 1e6:.1f}",
            f"{ours / scalar:.0f}",
            *rivals,
        )


def parallelism():
    header("Measurement", "Result")
    # In pairs, so that a change in the machine's pace hits both sides alike.
    gains = [
        kernel_speed({}, 20_000, threads=2, repeats=1) / kernel_speed({}, 20_000, repeats=1) for _ in range(9)
    ]
    spread = f"{statistics.median(gains):.2f} ({min(gains):.2f} to {max(gains):.2f})"
    row("two threads over one, 20,000 runs, median of 9 pairs", spread)
    for runs in (32, 100):
        simulator, _ = simulated({"K": 10_000, "s": 1, "r": "3,1,1"}, runs)
        row(f"busy lanes, {runs} runs at K = 10,000, s = 1", f"{simulator.events / simulator.lane_steps:.0%}")
