"""What a job asks of a scheduler: a generous first guess, doubled with every retry."""

import math
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Resources:
    """The expected cost. The methods have the signature of Snakemake's resource functions."""

    seconds: float = 30
    megabytes: float = 0

    def runtime(self, wildcards: Any, attempt: int) -> int:
        return int(math.ceil(2 + 3 * self.seconds / 60) * 2 ** (attempt - 1))

    def mem_mb(self, wildcards: Any, attempt: int) -> int:
        return int(math.ceil(1000 + 1.5 * self.megabytes) * 2 ** (attempt - 1))
