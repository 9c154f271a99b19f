"""From a user's options to `Parameters`, or to an error that names the option."""

import math
from collections.abc import Mapping

from rpsfix.errors import InputError, suggestion
from rpsfix.inputs.values import choice, items, number, whole_number
from rpsfix.model.checks import in_full, require, within
from rpsfix.model.parameters import BIRTH_DEATH, MODELS, Parameters
from rpsfix.model.process import process_of
from rpsfix.model.selection import game_from, intensities_from, refuse_a_standstill

_MIN_CAPACITY, _MAX_CAPACITY = 1e-6, 1e7
_MAX_NU = 1e7
_MIN_PERIOD, _MAX_PERIOD = 1e-7, 1e15

_ENVIRONMENT = ("gamma", "nu", "delta", "period", "switching", "K_minus", "K_plus")
OPTIONS = ("model", "s", "r", "payoff", "K", "epsilon", "initial", *_ENVIRONMENT)
_NUMBERS = ("s", "K", "epsilon", "gamma", "nu", "delta", "period", "K_minus", "K_plus")
_SELECTION = ("s", "epsilon", "payoff")
_OFF_AT_ZERO = ("s", "epsilon", "gamma", "nu", "delta")


def parameters_from(options: Mapping[str, object]) -> Parameters:
    """Validate model options. A value of None counts as not given."""
    for key in options:
        if key not in OPTIONS:
            raise InputError(str(key), f"unknown parameter; {suggestion(key, OPTIONS)}")
    given = {key: value for key, value in options.items() if value is not None}
    model = choice("model", given.get("model", BIRTH_DEATH), list(MODELS))
    kind = MODELS[model]
    values = {key: number(key, given[key]) for key in _NUMBERS if key in given}
    for key in _SELECTION * (not kind.has_fitness) + _ENVIRONMENT * kind.fixed_size:
        if key in given and not (key in _OFF_AT_ZERO and values[key] == 0):
            raise InputError(key, f"does not apply to the {model} model")

    r, payoff = game_from(kind, given)
    initial = _initial_counts(given["initial"], len(payoff) if payoff else 3) if "initial" in given else None
    K, gamma = (_fixed_size(model, values, initial), 0.0) if kind.fixed_size else _capacity(values)
    nu, delta, period = _switching(values, given.get("switching"), gamma)
    s, epsilon = intensities_from(values, r, payoff) if kind.has_fitness else (0.0, 0.0)
    parameters = Parameters(
        model=model,
        s=s,
        r=r,
        K=K,
        gamma=gamma,
        nu=nu,
        delta=delta,
        period=period,
        epsilon=epsilon,
        initial=initial,
        payoff=payoff,
    )
    process = process_of(parameters)
    require(process.initial_size > 0, "K", "the population starts empty: (1 - gamma²) K rounds to 0")
    peak, cause = process.peak, "this payoff" if payoff else f"epsilon = {in_full(epsilon)}"
    require(
        peak <= 4 * _MAX_CAPACITY,
        "s",
        f"with {cause} the population could grow to {in_full(round(peak, 0))}, "
        f"beyond the limit of {4 * _MAX_CAPACITY:g}",
    )
    if payoff and kind.fixed_size:
        refuse_a_standstill(process, s)
    return parameters


def _initial_counts(given: object, species: int) -> tuple[int, ...]:
    listed = items("initial", given, (2, 3))
    require(len(listed) == species, "initial", f"needs {species} counts, one per species, got {len(listed)}")
    counts = tuple(whole_number("initial", item, 0, int(_MAX_CAPACITY)) for item in listed)
    require(sum(counts) > 0, "initial", "the population is empty")
    return counts


def _fixed_size(model: str, values: Mapping[str, float], initial: tuple[int, ...] | None) -> float:
    require("K" in values or initial is not None, "K", "is required: the population size")
    total = float(sum(initial or ()))
    given = values.get("K", total)
    size = float(round(given))
    require(
        math.isclose(given, size, rel_tol=1e-12),  # a computed size, such as 0.1 * 3 * 100, may miss
        "K",
        f"the {model} model needs a whole number of individuals, got {in_full(given)}",
    )
    within("K", size, 1, _MAX_CAPACITY)
    require(
        initial is None or total == size, "initial", f"the counts add up to {total:.0f}, but K is {size:.0f}"
    )
    return size


def _capacity(values: Mapping[str, float]) -> tuple[float, float]:
    if "K_minus" not in values and "K_plus" not in values:
        require("K" in values, "K", "is required: the carrying capacity, e.g. 250")
        K, gamma = within("K", values["K"], _MIN_CAPACITY, _MAX_CAPACITY), values.get("gamma", 0.0)
        require(0 <= gamma < 1, "gamma", f"must be at least 0 and less than 1, got {in_full(gamma)}")
        require(
            K * (1 - gamma) >= _MIN_CAPACITY, "gamma", f"K (1 - gamma) must be at least {_MIN_CAPACITY:g}"
        )
        return K, gamma
    for key in ("K", "gamma"):
        require(key not in values, key, "give either K and gamma, or K_minus and K_plus")
    for key in ("K_minus", "K_plus"):
        require(key in values, key, "is missing: K_minus and K_plus go together")
        within(key, values[key], _MIN_CAPACITY, _MAX_CAPACITY)
    low, high = values["K_minus"], values["K_plus"]
    require(low <= high, "K_minus", f"must not exceed K_plus, got {in_full(low)} and {in_full(high)}")
    return (low + high) / 2, (high - low) / (high + low)


def _switching(values: Mapping[str, float], kind: object, gamma: float) -> tuple[float, float, float | None]:
    nu, delta = within("nu", values.get("nu", 0.0), 0, _MAX_NU), values.get("delta", 0.0)
    require(-1 < delta < 1, "delta", f"must lie strictly between -1 and 1, got {in_full(delta)}")
    kind = None if kind is None else choice("switching", kind, ("random", "periodic"))
    period = values.get("period")
    if period is not None:
        within("period", period, _MIN_PERIOD, _MAX_PERIOD)
        require(nu == 0, "period", "give either nu or period, not both")
        require(kind != "random", "period", "does not apply to random switching")
    if "gamma" not in values and "K_plus" not in values:
        for key, value in (("nu", nu), ("delta", delta), ("period", period), ("switching", kind)):
            require(not value, key, "has no effect without gamma (or K_minus and K_plus)")
    require(
        gamma == 0 or "nu" in values or period is not None,
        "nu",
        "is required when gamma > 0, unless period is given (nu = 0 keeps the first state for ever)",
    )
    if kind == "periodic" and period is None:
        # One period lasts as long as the random environment's mean cycle.
        cycles = nu * (1 - delta**2) / 2
        require(cycles >= 1 / _MAX_PERIOD, "nu", "must be positive for periodic switching")
        return 0.0, delta, 1 / cycles
    return nu, delta, period
