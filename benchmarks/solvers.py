"""The time to a given error: both solvers, the simulator and Storm, each in a fresh process."""

import importlib.util
import json
import multiprocessing
import os
import statistics
import time

import numpy as np

import rpsfix
from benchmarks.processes import command
from rpsfix.results.printing import duration_text
from verification.markdown import described, floor_header, floor_row, header, row

PAPER = {"s": 0.05, "r": (1, 5, 5), "K": 250}
# name: (options, tolerance, runs of the simulator, repeats)
CASES = {
    "constant": (PAPER, 1e-5, 10_000, 5),
    "switching": (PAPER | {"gamma": 0.8, "nu": 0.1}, 1e-5, 10_000, 5),
    "small": (PAPER | {"s": 0.1, "K": 99}, 1e-6, 10_000, 3),
    "large": ({"s": 1, "r": (3, 1, 1), "K": 18_000}, 1e-5, 50, 1),
}
STATE_BY_STATE = [
    {"model": "moran", "s": 0.1, "r": (1, 5, 5), "K": 450},
    {"model": "moran", "s": 2, "r": (1, 1, 1), "epsilon": -0.9, "K": 600},
    {"model": "moran", "s": 0.001, "payoff": ((0, 3), (1, 2)), "K": 300_000},
    {"s": 0.1, "r": (1, 5, 5), "K": 50},
    {"s": 0.3, "r": (1, 5, 5), "K": 2000, "initial": (0, 1000, 1000)},
    {"s": 0.3, "r": (1, 5, 5), "K": 500, "gamma": 0.8, "nu": 0.1, "initial": (0, 90, 90)},
]


def measured(*arguments, repeats=1):
    """A command's JSON, with the median of its `seconds` and with its peak `megabytes`."""
    outputs, _, megabytes = zip(*(command(*arguments) for _ in range(repeats)), strict=True)
    results = [json.loads(output[output.index("{") :]) for output in outputs]
    seconds = statistics.median(result["seconds"] for result in results)
    return results[0] | {"seconds": seconds, "megabytes": max(megabytes)}


def flags(options):
    return [f"--{pair.replace(' ', '=')}" for pair in described(options).split(", ")] + ["--json"]


def peer(name, options, tolerance, repeats=1):
    return measured("benchmarks.peers", json.dumps([name, options, tolerance]), repeats=repeats)


def error_of(result, truth):
    """The largest over what the result holds: absolute in probabilities, and relative in times."""
    probabilities = [
        np.subtract(result[name], getattr(truth, name)[: len(result[name])])
        for name in ("survival", "fixation")
        if name in result
    ]
    times = [result[name] / getattr(truth, name) - 1 for name in ("T1", "T2") if name in result]
    return np.abs(np.concatenate([*probabilities, times])).max()


def solvers():
    header("Case", "Asked for", "Method", "Seconds", "Error", "Peak MB")
    found = {}
    for case, (options, tolerance, runs, repeats) in CASES.items():
        truth = rpsfix.solve(tolerance=tolerance / 30, **options)
        ours = measured("rpsfix", "exact", *flags(options | {"tolerance": tolerance}), repeats=repeats)
        found[case] = results = {"solver": ours}
        names = {"solver": f"`rpsfix exact` ({ours['method']})", "lattice": "state by state"}
        names["storm"] = "Storm, one probability"
        if case == "small":
            results["lattice"] = peer("lattice", options, tolerance)
            if importlib.util.find_spec("stormpy"):
                results["storm"] = peer("storm", options, tolerance)
        for key, result in results.items():
            cells = f"{result['seconds']:.3g}", f"{error_of(result, truth):.0e}", f"{result['megabytes']:.0f}"
            row(described(options), f"{tolerance:.0e}", names[key], *cells)

        settings = {"runs": runs, "threads": 1}
        results["runs"] = ensemble = measured(
            "rpsfix", "simulate", *flags(options | settings), repeats=repeats
        )
        error = max(np.sqrt(chance * (1 - chance) / runs) for chance in truth.survival + truth.fixation)
        needed = duration_text(ensemble["seconds"] * (error / tolerance) ** 2)
        row(
            described(options),
            f"{runs:,} runs",
            f"`rpsfix simulate` (would need {needed} for {tolerance:.0e})",
            f"{ensemble['seconds']:.3g}",
            f"{error:.0e}",
            f"{ensemble['megabytes']:.0f}",
        )
    return floors(found)


def floors(found):
    def lead(case, other):
        return (
            found[case][other]["seconds"] / found[case]["solver"]["seconds"] if other in found[case] else None
        )

    floor_header()
    met = [
        floor_row("K = 250, constant: times sooner than 10,000 runs", lead("constant", "runs"), least=5),
        floor_row("K = 250, switching: times sooner than 10,000 runs", lead("switching", "runs"), least=2),
        floor_row("K = 99: times sooner than Storm", lead("small", "storm"), least=200),
        floor_row("K = 18,000: times sooner than 50 runs", lead("large", "runs"), least=1),
        floor_row("K = 18,000: peak MB", found["large"]["solver"]["megabytes"], most=1000),
    ]
    return all(met)


def curves():
    """The first point pays for what does not depend on s. Its K is one that no other part has solved."""
    header("Curve of 12 values of s, tolerance 1e-5", "First point, seconds", "Later points, median seconds")
    for options in ({"r": (1, 5, 5), "K": 240}, {"r": (1, 5, 5), "K": 260, "gamma": 0.8, "nu": 0.1}):
        first, *later = (
            rpsfix.solve(s=s, tolerance=1e-5, **options).seconds for s in np.geomspace(0.03, 0.3, 12)
        )
        row(described(options), f"{first:.3f}", f"{statistics.median(later):.3f}")


def _timed_solve(s):
    return rpsfix.solve(**CASES["switching"][0] | {"s": s}).seconds


def busy_machine():
    """With the threads of linear algebra as users have them, which must not wait for each other."""
    cores, values = os.cpu_count(), np.geomspace(0.03, 0.3, 24).tolist()
    header("Processes", "Solves", "Median seconds", "Slowest", "Solves a second")
    medians = []
    for processes in (1, cores):
        with multiprocessing.get_context("spawn").Pool(processes) as pool:
            pool.map(_timed_solve, values[:1] * 2 * processes, chunksize=1)  # starts the processes
            started = time.perf_counter()
            seconds = pool.map(_timed_solve, values * processes, chunksize=1)
            rate = len(seconds) / (time.perf_counter() - started)
            pool.close()
            pool.join()  # a worker that is killed leaves its semaphores behind
        medians.append(statistics.median(seconds))
        row(processes, len(seconds), f"{medians[-1]:.3f}", f"{max(seconds):.3f}", f"{rate:.1f}")
    floor_header()
    return floor_row("a solve with all cores busy, over one alone", medians[1] / medians[0], most=2)


def state_by_state():
    header("State by state, tolerance 1e-7", "Seconds", "Peak MB", "Its error", "Rarest winner", "TF")
    for options in STATE_BY_STATE:
        result = peer("lattice", options, 1e-7)
        row(
            described(options),
            f"{result['seconds']:.2g}" if result["seconds"] < 10 else f"{result['seconds']:.0f}",
            f"{result['megabytes']:.0f}",
            f"{result['error']:.0e}",
            f"{min(chance for chance in result['fixation'] if chance):.3g}",
            f"{result['TF']:.3g}",
        )
