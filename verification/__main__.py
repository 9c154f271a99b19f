"""Millions of runs against the master equation. Prints Markdown, and fails if any score is too large."""

import itertools
import sys

from verification.fixation import fixation_rows
from verification.scores import threshold_for
from verification.sizes import size_rows


def text(options):
    return ", ".join(f"{key} {value}" for key, value in options.items())


def section(header, rows, limits):
    """Prints a table, and returns whether each column of scores stays within its limit."""
    print(f"| Case | Simulator | Runs | {' | '.join(header)} |\n" + "|---" * (3 + len(header)) + "|")
    columns = [[] for _ in header]
    for options, simulator, runs, *scores in rows:
        largest = " | ".join(f"{max(part):.2f}" for part in scores)
        print(f"| {text(options)} | {simulator} | {runs:,.0f} | {largest} |", flush=True)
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
