"""How many events a run takes, from a few runs that are cut off if they go on for long.

The outcome is the same on every machine, so all the jobs of a workflow plan alike. It is kept on
disk, as a workflow is planned many times.
"""

import contextlib
import functools
import json
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from rpsfix.model.parameters import Parameters, identity_of
from rpsfix.support.digests import digest_of, source_digest
from rpsfix.support.folders import cache_folder

_RUNS = 16  # no processor has fewer lanes, so they all get as far
MOST_EVENTS = 2**22  # for each run: a few tenths of a second
_FURTHEST = 1000  # how many times the part seen is trusted to repeat


class Pilot(NamedTuple):
    events: float
    """For each run."""
    open_ended: bool
    """The runs did not end, so `events` is a lower bound."""


def pilot(parameters: Parameters, sampled_times: bool = False) -> Pilot:
    """`sampled_times` changes no run. It only saves compiling a kernel that the real runs will not use."""

    def measure() -> Pilot:
        from rpsfix.simulation.ensemble import Simulator

        simulator = Simulator(parameters, 0, sampled_times=sampled_times, most_events=MOST_EVENTS)
        simulator.records(range(_RUNS))
        if simulator.given_up and parameters.until:
            return pilot_paths(parameters, parameters.until)
        # Some quick runs say nothing of the others: they may have missed a trap that the rest fell into.
        return Pilot(simulator.events / _RUNS, simulator.given_up > 0)

    return _remembered(digest_of(identity_of(parameters)), measure)


def pilot_paths(parameters: Parameters, last_time: float) -> Pilot:
    def measure() -> Pilot:
        from rpsfix.simulation.paths import first_stretch

        events, reached = first_stretch(parameters, _RUNS, last_time, MOST_EVENTS // 4)
        factors = [last_time / time if time < last_time else 1.0 for time in reached]
        total = sum(count * min(factor, _FURTHEST) for count, factor in zip(events, factors, strict=True))
        return Pilot(total / _RUNS, False) if max(factors) <= _FURTHEST else Pilot(sum(events) / _RUNS, True)

    return _remembered(digest_of(identity_of(parameters), last_time), measure)


def _remembered(key: str, measure: Callable[[], Pilot]) -> Pilot:
    path, known = _memory()
    if key not in known:
        known[key] = measure()
        if path:
            with contextlib.suppress(OSError), path.open("a") as file:
                file.write(f"\n{json.dumps([key, *known[key]])}")
    return known[key]


@functools.cache
def _memory() -> tuple[Path | None, dict[str, Pilot]]:
    """A file with a line for each pilot. It only saves time, so no fault in it is fatal."""
    folder, known = cache_folder("pilots"), {}
    path = folder and folder / f"{source_digest(__name__)}.jsonl"
    with contextlib.suppress(OSError):
        for line in path.read_bytes().splitlines() if path else ():
            with contextlib.suppress(ValueError, TypeError):
                key, events, open_ended = json.loads(line)
                known[key] = Pilot(float(events), bool(open_ended))
    return path, known
