"""What a job asks of a scheduler: a generous first guess, doubled with every retry."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

_LONGEST = 365 * 86400  # seconds; a scheduler cannot even parse the time of a run that never ends
_OPEN_ENDED_FACTOR, _OPEN_ENDED_SECONDS = 100, 4 * 3600


class Needs(NamedTuple):
    seconds: float  # on one core
    megabytes: float = 0
    open_ended: bool = False  # trial runs did not end, so `seconds` is only a lower bound

    @property
    def planned_seconds(self) -> float:
        return self.seconds * (_OPEN_ENDED_FACTOR if self.open_ended else 1)


def needing(needs: Callable[[Any], Needs]) -> dict[str, Any]:
    """The `resources` of a rule, from a function of the wildcards that is called only for jobs to be run."""

    def runtime(wildcards: Any, attempt: int) -> int:
        job = needs(wildcards)
        seconds = max(120 + 3 * job.planned_seconds, _OPEN_ENDED_SECONDS * job.open_ended)
        return min(math.ceil(seconds / 60) * 2 ** (attempt - 1), _LONGEST // 60)

    def mem_mb(wildcards: Any, attempt: int) -> int:
        return math.ceil(1000 + 1.5 * needs(wildcards).megabytes) * 2 ** (attempt - 1)

    return {
        "expected_seconds": lambda wildcards: math.ceil(min(needs(wildcards).seconds, _LONGEST)),
        "open_ended": lambda wildcards: int(needs(wildcards).open_ended),
        "runtime": runtime,
        "mem_mb": mem_mb,
    }


def expected(seconds: float, megabytes: float = 0) -> dict[str, Any]:
    """The `resources` of a rule whose needs are known."""
    return needing(lambda wildcards: Needs(seconds, megabytes))


def light(seconds: int = 3) -> dict[str, int]:
    """The `resources` of a rule that stays on the submitting machine, where few may run at once."""
    return {"expected_seconds": seconds, "local_jobs": 1}
