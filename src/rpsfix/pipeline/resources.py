"""What a job asks of a scheduler: a generous first guess, doubled with every retry."""

import math
from collections.abc import Callable
from typing import Any

_LONGEST = 365 * 86400  # seconds; a scheduler cannot even parse the time of a run that never ends


Estimate = float | Callable[[Any], float]  # a number, or a function of a job's wildcards


def expected(seconds: Estimate, megabytes: Estimate = 0) -> dict[str, Any]:
    """The `resources` of a rule."""

    def expected_seconds(wildcards: Any) -> int:
        return math.ceil(min(seconds(wildcards) if callable(seconds) else seconds, _LONGEST))

    def runtime(wildcards: Any, attempt: int) -> int:
        minutes = math.ceil(2 + 3 * expected_seconds(wildcards) / 60) * 2 ** (attempt - 1)
        return int(min(minutes, _LONGEST // 60))

    def mem_mb(wildcards: Any, attempt: int) -> int:
        data = megabytes(wildcards) if callable(megabytes) else megabytes
        return int(math.ceil(1000 + 1.5 * data) * 2 ** (attempt - 1))

    return {"expected_seconds": expected_seconds, "runtime": runtime, "mem_mb": mem_mb}


def light(seconds: int = 3) -> dict[str, int]:
    """The `resources` of a rule that stays on the submitting machine, where few may run at once."""
    return {"expected_seconds": seconds, "local_jobs": 1}
