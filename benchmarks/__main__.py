"""Prints the tables of docs/performance.md."""

import importlib.util
import json
import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time

from llvmlite import binding

from benchmarks.baseline import scalar_speed
from benchmarks.rivals import RIVALS
from rpsfix.folders import project_root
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


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells):
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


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


def command(*arguments):
    """The output, the wall time and the peak memory in MB of a Python module."""
    started = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, "-m", *arguments], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"{' '.join(arguments)} failed")
    return (
        output,
        time.perf_counter() - started,
        usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10),
    )


def simulate_command(K, runs):
    return command(
        "rpsfix", "simulate", "--s=0.05", "--r=1,5,5", f"--K={K}", f"--runs={runs}", "--threads=1", "--json"
    )


def scaling():
    header("K", "Runs", "Events", "Seconds", "ns an event", "Peak MB")
    simulate_command(250, 1)
    for K, runs in ((250, 10_000), (250, 100_000), (800, 10_000), (20, 10_000), (20, 10_000_000)):
        output, _, megabytes = simulate_command(K, runs)
        events, seconds = (json.loads(output)[key] for key in ("events", "seconds"))
        row(
            K,
            f"{runs:,}",
            f"{events:.2g}",
            f"{seconds:.3g}",
            f"{1e9 * seconds / events:.2f}",
            f"{megabytes:.0f}",
        )


def latencies():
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
    row(
        "warm `rpsfix simulate`, K = 20, 100 runs",
        f"{statistics.median(simulate_command(20, 100)[1] for _ in range(5)):.2f} s",
    )
    with tempfile.TemporaryDirectory() as folder:
        dry_run = (
            "snakemake",
            "--snakefile",
            str(project_root() / "Snakefile"),
            "--directory",
            folder,
            "--dry-run",
        )
        row(
            "dry run of the whole workflow",
            f"{statistics.median(command(*dry_run)[1] for _ in range(3)):.1f} s",
        )


if __name__ == "__main__":
    target = os.environ.get("NUMBA_CPU_NAME") or binding.get_host_cpu_name()
    print(
        f"{target}, {os.cpu_count()} cores, Python {platform.python_version()}; s = "
        "0.05, r = (1,5,5), K = 250 unless stated"
    )
    for section in (scaling, throughput, latencies):
        if len(sys.argv) == 1 or section.__name__ in sys.argv:
            section()
