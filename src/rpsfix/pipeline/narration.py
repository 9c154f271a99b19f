"""One short line for each job, with the time left, in place of Snakemake's account of the run."""

import logging
import sys
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from rpsfix.model.parameters import BIRTH_DEATH, Parameters
from rpsfix.results.printing import duration_text

# Events and messages of Snakemake that tell a person nothing here. Its own log file keeps them.
_ROUTINE_EVENTS = ("job_started", "group_info", "progress", "run_info", "resources_info", "workflow_started")
_ROUTINE_MESSAGES = (
    "Select jobs",
    "Using shell",
    "Conda environments: ignored",
    "Building DAG",
    "Assuming unrestricted",
)
# The estimates count as this many seconds of experience, until the run has more of its own.
_TRUST = 20


@dataclass(frozen=True)
class Task:
    words: str
    seconds: float  # expected, on one core


class Narrator(logging.Filter):
    """A filter for the handler that writes to the terminal. Warnings and errors pass untouched."""

    def __init__(self) -> None:
        super().__init__()
        self._tasks: Mapping[int, Task] = {}
        self._cores, self._started, self._done, self._total = 1, 0.0, 0.0, 0.0

    def start(self, tasks: Mapping[int, Task], cores: int | None) -> str:
        """`tasks` are by Snakemake's number, and a cluster has no `cores`. Returns the cost."""
        self._tasks, self._cores, self._started = tasks, cores or 1, time.monotonic()
        self._total = sum(task.seconds for task in tasks.values())
        where = "one core" if self._cores == 1 else f"{cores} cores"
        count = f"{len(tasks)} job{'s' * (len(tasks) != 1)}"
        return f"{count} to run: roughly {_roughly(self._total / self._cores)} on {where}."

    def filter(self, record: logging.LogRecord) -> bool:
        event = str(getattr(record, "event", ""))
        if event == "job_finished" and (task := self._tasks.get(vars(record)["job_id"])):
            self._done += task.seconds
        if event == "job_info" and (task := self._tasks.get(vars(record)["jobid"])):
            print(self._line(task), file=sys.stderr, flush=True)
        routine = event in (*_ROUTINE_EVENTS, "job_info", "job_finished")
        return record.levelno > logging.INFO or not (routine or str(record.msg).startswith(_ROUTINE_MESSAGES))

    def _line(self, task: Task) -> str:
        elapsed = time.monotonic() - self._started
        speed = (self._done + _TRUST * self._cores) / (elapsed + _TRUST)
        left = _roughly((self._total - self._done) / speed)
        return f"[{self._done / self._total:4.0%}, about {left} left]".ljust(27) + task.words


def _roughly(seconds: float) -> str:
    return f"{seconds / 60:.0f} min" if 100 < seconds < 7200 else duration_text(seconds)


def batch_words(verb: str, points: Sequence[Parameters]) -> str:
    """As in "simulating 13 points at K = 450"."""
    smallest, largest = min(point.K for point in points), max(point.K for point in points)
    sizes = f"{smallest:g}" if smallest == largest else f"{smallest:g} to {largest:g}"
    words = f"{verb} {len(points)} point{'s' * (len(points) > 1)} at K = {sizes}"
    if all(point.gamma for point in points):
        return f"{words}, switching"
    return words if points[0].model == BIRTH_DEATH else f"{words}, {points[0].model} model"
