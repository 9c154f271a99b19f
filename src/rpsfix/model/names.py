"""The names in a formula that do not involve the counts, and formulas that hold no others."""

import math
from collections.abc import Iterable, Mapping

from rpsfix.errors import InputError, shown, suggestion
from rpsfix.model.formulas import Formula
from rpsfix.model.parameters import Parameters
from rpsfix.model.program import Builder
from rpsfix.model.switching import switching_of

Values = Mapping[str, tuple[float, ...]]  # one number, or one for each state of the environment

OF_THE_POPULATION = ("N", "N1", "N2", "N3", "x1", "x2", "x3")
OF_THE_INDIVIDUAL = ("payoff", "fitness", "mean_fitness", "other_payoff", "other_fitness")


def values_of(parameters: Parameters) -> Values:
    values: dict[str, tuple[float, ...]] = {"s": (parameters.s,)}
    values |= {name: (value,) for name, value in (parameters.constants or {}).items()}
    if parameters.K:
        values["K"] = switching_of(parameters).capacities if parameters.gamma else (parameters.K,)
    return values | (parameters.environment or {})


def unknown_name(key: str, tree: Formula, name: str, known: Iterable[str]) -> InputError:
    if name in ("K", "s", "nu") and (name == "nu") == (key == "transitions"):
        return InputError(name, f"is required, as {key} uses it: {shown(str(tree))}")
    meant_elsewhere = name in (*OF_THE_POPULATION, *OF_THE_INDIVIDUAL, "K", "s", "nu", "delta")
    what = "has no meaning here" if meant_elsewhere else "is not known, and no constant"
    advice = suggestion(name, [one for one in known if one != name]) if known else "give it in constants"
    return InputError(key, f"in the formula {shown(str(tree))}, the name {name} {what}; {advice}")


def evaluated(key: str, tree: Formula, values: Values) -> tuple[float, ...]:
    """One finite number, or one for each state if the formula depends on the environment."""
    builder = Builder()

    def look_up(name: str) -> int:
        if name not in values:
            raise unknown_name(key, tree, name, values)
        return builder.named(name, values[name])

    results = (builder.known[builder.formula(tree, look_up)] + 0.0).tolist()
    for state, result in enumerate(results, start=1):
        if not math.isfinite(result):
            where = f" in state {state} of the environment" * (len(results) > 1)
            raise InputError(key, f"the formula {shown(str(tree))} is undefined{where}")
    return tuple(results)
