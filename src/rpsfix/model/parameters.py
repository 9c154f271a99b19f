"""One point of parameter space."""

import json
from dataclasses import dataclass
from typing import Any, NamedTuple


class Model(NamedTuple):
    """All that the name of a model stands for."""

    fixed_size: bool
    has_fitness: bool
    """Without one, species i replaces i+1 at the rate r_i."""


BIRTH_DEATH, MORAN, CHEMICAL = "birth-death", "moran", "chemical"
MODELS = {
    BIRTH_DEATH: Model(fixed_size=False, has_fitness=True),
    MORAN: Model(fixed_size=True, has_fitness=True),
    CHEMICAL: Model(fixed_size=True, has_fitness=False),
}
SPECIES = (1, 2, 3)

Triple = tuple[float, float, float]
Matrix = tuple[tuple[float, ...], ...]


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """A model and its parameters in canonical form: equal points compare, hash and seed alike.

    The game is either `r`, which sums to 1, with `epsilon`, or else the rows of `payoff`. `K` is the
    midpoint of K- and K+, or the fixed size of the Moran and chemical models. `period` is None unless
    the environment is periodic. `initial` has one count per species.
    """

    model: str
    s: float
    r: Triple | None
    K: float
    gamma: float = 0.0
    nu: float = 0.0
    delta: float = 0.0
    period: float | None = None
    epsilon: float = 0.0
    initial: tuple[int, ...] | None = None
    payoff: Matrix | None = None

    @property
    def species_count(self) -> int:
        return 3 if self.payoff is None else len(self.payoff)

    @property
    def gains(self) -> Triple:
        """alpha_i = s r_i: what species i gains against species i+1, Eqs. (1) and (2)."""
        first, second, third = (self.s * weight for weight in weights_of(self))
        return first, second, third

    @property
    def losses(self) -> Triple:
        """(1 + epsilon) alpha_i: what species i+1 loses against species i."""
        first, second, third = ((1 + self.epsilon) * gain for gain in self.gains)
        return first, second, third

    def as_dict(self) -> dict[str, Any]:
        """Keywords that give the same point again."""
        fields = dict(vars(self))
        if self.payoff is None:
            del fields["payoff"]  # seeds derive from these keywords, so a point has only those it needs
        return fields


def weights_of(parameters: Parameters) -> Triple:
    """`r`, for what holds in the paper's cycle alone."""
    if parameters.r is None:
        raise AttributeError("a game given by `payoff` has no weights r, and so no gains or losses")
    return parameters.r


def restore_parameters(fields: dict[str, Any]) -> Parameters:
    """The inverse of `as_dict`, also after a trip through JSON. Nothing is validated."""

    def frozen(value: Any) -> Any:
        return tuple(map(frozen, value)) if isinstance(value, list | tuple) else value

    return Parameters(**{key: frozen(value) for key, value in fields.items()})


def identity_of(parameters: Parameters) -> str:
    """Text that differs between any two different points."""
    return json.dumps(parameters.as_dict(), sort_keys=True)
