"""Millions of runs against the master equation. Prints Markdown, and fails if any score is too large."""

import contextlib
import itertools
import sys

import numpy as np
from scipy.sparse.linalg import expm_multiply

import rpsfix
from rpsfix.exact.chain import Environments
from rpsfix.exact.size import size_generator
from rpsfix.model.validation import parameters_from
from rpsfix.simulation.reference import Run
from rpsfix.simulation.snapshots import size_snapshots
from verification.periodic import periodic_solution
from verification.scores import threshold_for, wide_kernel, z_scores

KERNELS = {"float32": contextlib.nullcontext, "float64": wide_kernel}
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
    {
        "s": 1,
        "r": (3, 1, 1),
        "K_minus": 1.5,
        "K_plus": 4,
        "initial": (2, 2, 2),
        "period": period,
        "delta": delta,
    }
    for period, delta in ((0.02, 0), (1, 0.5), (20, -0.4))
]
SIZES = [
    {"K": 100, "initial": "5,5,5"},
    {"K": 60, "gamma": 0.5, "nu": 0.5, "delta": 0.3},
    {"K": 1000, "gamma": 0.8, "nu": 5},
]
TIMES = np.linspace(0.1, 5, 50)


def text(options):
    return ", ".join(f"{key} {value}" for key, value in options.items())


def fixation_rows():
    for runs, options in FIXATION:
        expected = rpsfix.solve(**options).entries()
        for kernel, choose in KERNELS.items():
            with choose():
                yield (
                    options,
                    kernel,
                    runs,
                    z_scores(rpsfix.simulate(runs=runs, **options), expected).values(),
                )
    for options in PERIODIC:
        yield (
            options,
            "float64",
            5e6,
            z_scores(rpsfix.simulate(runs=5e6, **options), periodic_solution(**options, cutoff=20)).values(),
        )


def exact_moments(parameters):
    """The mean and the variance of N(t). Extinct populations have left the chain, and count as 0."""
    generator, shares = size_generator(parameters), Environments.of(parameters).shares
    sizes = np.repeat(np.arange(1, generator.shape[0] // len(shares) + 1), len(shares))
    start = (sizes == parameters.initial_size) * np.resize(shares, len(sizes))
    laws = expm_multiply(generator, start, start=TIMES[0], stop=TIMES[-1], num=len(TIMES))
    return laws @ sizes, laws @ sizes**2 - (laws @ sizes) ** 2


def reference_sizes(parameters, runs):
    for index in range(runs):
        run, sizes = Run(parameters, 0, index), []
        for time in TIMES:
            run.advance(species_left=0, until=time)
            sizes.append(run.state["counts"].sum())
        yield np.array([sizes])


def size_rows():
    for options in SIZES:
        parameters = parameters_from({"s": 0.5, "r": "1,5,5", **options})
        mean, variance = exact_moments(parameters)
        for simulator, runs in (("float32", 200_000), ("float64", 200_000), ("reference", 5000)):
            with KERNELS.get(simulator, contextlib.nullcontext)():
                groups = (
                    reference_sizes(parameters, runs)
                    if simulator == "reference"
                    else size_snapshots(parameters, 0, runs, TIMES)
                )
                deviations = np.concatenate(list(groups)) - mean
            # The two statistics of the Discrete Stochastic Models Test Suite
            Z = np.sqrt(runs) * deviations.mean(axis=0) / np.sqrt(variance)
            Y = np.sqrt(runs / 2) * ((deviations**2).mean(axis=0) / variance - 1)
            yield options, simulator, runs, np.abs(Z), np.abs(Y)


def section(header, rows, limits):
    """Prints a table, and returns whether each column of scores stays within its limit."""
    print(f"| Case | Simulator | Runs | {' | '.join(header)} |\n" + "|---" * (3 + len(header)) + "|")
    columns = [[] for _ in header]
    for options, simulator, runs, *scores in rows:
        print(
            f"| {text(options)} | {simulator} | {runs:,.0f} | "
            + " | ".join(f"{max(part):.2f}" for part in scores)
            + " |",
            flush=True,
        )
        for column, part in zip(columns, scores, strict=True):
            column.extend(part)
    passed = True
    for name, column, limit in zip(header, columns, limits, strict=True):
        threshold = threshold_for(len(column), limit)
        beyond = sum(score >= limit for score in column)
        print(
            f"\n{name}: {max(column):.2f} in {len(column)} tests, {beyond} beyond {limit}; "
            f"the limit for so many is {threshold:.2f}."
        )
        passed &= all(score < threshold for score in column)
    print()
    return passed


def main():
    sections = (["Largest z"], fixation_rows(), [3]), (["Largest Z", "Largest Y"], size_rows(), [3, 5])
    passed = list(itertools.starmap(section, sections))
    print("PASSED" if all(passed) else "FAILED")
    sys.exit(not all(passed))


if __name__ == "__main__":
    main()
