"""One point of parameter space, and what follows from it."""

import json
import math
from dataclasses import asdict, dataclass
from typing import Any

BIRTH_DEATH, MORAN, CHEMICAL = MODELS = ("birth-death", "moran", "chemical")

Triple = tuple[float, float, float]


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """A model and its parameters in canonical form: equal points compare, hash and seed alike.

    `r` sums to 1. `K` is the midpoint of K- and K+, or the fixed size of the Moran and chemical
    models. `period` is None unless the environment is periodic.
    """

    model: str
    s: float
    r: Triple
    K: float
    gamma: float = 0.0
    nu: float = 0.0
    delta: float = 0.0
    period: float | None = None
    epsilon: float = 0.0
    initial: tuple[int, int, int] | None = None

    @property
    def gains(self) -> Triple:
        """alpha_i = s r_i: what species i gains against species i+1, Eqs. (1) and (2)."""
        return self.s * self.r[0], self.s * self.r[1], self.s * self.r[2]

    @property
    def losses(self) -> Triple:
        """(1 + epsilon) alpha_i: what species i+1 loses against species i."""
        first, second, third = ((1 + self.epsilon) * gain for gain in self.gains)
        return first, second, third

    @property
    def capacities(self) -> tuple[float, float]:
        """(K-, K+), Eq. (4)."""
        return self.K * (1 - self.gamma), self.K * (1 + self.gamma)

    @property
    def abundant_share(self) -> float:
        """The fraction of time spent at K+, and the probability of starting there."""
        return (1 + self.delta) / 2

    @property
    def leaving_rates(self) -> tuple[float, float]:
        """The rates at which a random environment leaves K- and K+, Eq. (3) with a bias."""
        return self.nu * (1 + self.delta), self.nu * (1 - self.delta)

    @property
    def phase_lengths(self) -> tuple[float, float]:
        """How long a periodic environment stays at K- and at K+."""
        if self.period is None:
            return math.inf, math.inf
        return self.period * (1 - self.abundant_share), self.period * self.abundant_share

    @property
    def initial_size(self) -> int:
        """N(0): the harmonic mean of K- and K+ rounded half up, unless the counts are given."""
        if self.initial is not None:
            return sum(self.initial)
        # (1 - 0.9²) 250 is 47.5, but a hair less in floating point.
        return math.floor(round((1 - self.gamma**2) * self.K, 8) + 0.5)

    @property
    def starts(self) -> list[tuple[int, int, int]]:
        """Three equally likely initial counts: the remainder of an even split goes to any species."""
        if self.initial is not None:
            return [self.initial] * 3
        share, remainder = divmod(self.initial_size, 3)
        a, b, c = (share + (species < remainder) for species in range(3))
        return [(a, b, c), (c, a, b), (b, c, a)]

    @property
    def peak_capacity(self) -> float:
        """An upper bound on the size at which births and deaths balance, from Eq. (33)."""
        if self.model != BIRTH_DEATH:
            return self.K
        return self.capacities[1] * (1 + max(0.0, -self.epsilon) * max(self.gains) / 3)

    def as_dict(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_dict(cls, fields: dict[str, Any]) -> "Parameters":
        """The inverse of `as_dict`, also after a trip through JSON."""
        initial = fields["initial"] and tuple(fields["initial"])
        return cls(**{**fields, "r": tuple(fields["r"]), "initial": initial})

    def identity(self) -> str:
        """Text that differs between any two different points."""
        return json.dumps(self.as_dict(), sort_keys=True)
