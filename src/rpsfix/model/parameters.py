"""One point of parameter space."""

import json
from dataclasses import asdict, dataclass
from typing import Any

BIRTH_DEATH, MORAN, CHEMICAL = MODELS = ("birth-death", "moran", "chemical")
SPECIES = (1, 2, 3)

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

    def as_dict(self) -> dict[str, Any]:
        """Keywords that give the same point again."""
        return asdict(self)


def restore_parameters(fields: dict[str, Any]) -> Parameters:
    """The inverse of `as_dict`, also after a trip through JSON. Nothing is validated."""
    initial = fields["initial"] and tuple(fields["initial"])
    return Parameters(**{**fields, "r": tuple(fields["r"]), "initial": initial})


def identity_of(parameters: Parameters) -> str:
    """Text that differs between any two different points."""
    return json.dumps(parameters.as_dict(), sort_keys=True)
