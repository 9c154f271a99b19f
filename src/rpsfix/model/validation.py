"""From a user's options to `Parameters`, or to an error that names the option."""

from collections.abc import Mapping
from fractions import Fraction

from rpsfix.errors import InputError, suggestion
from rpsfix.inputs.values import choice, number, three_items, whole_number
from rpsfix.model.parameters import BIRTH_DEATH, CHEMICAL, MODELS, MORAN, Parameters, Triple
from rpsfix.model.population import initial_size, peak_capacity

_MIN_CAPACITY, _MAX_CAPACITY = 1e-6, 1e7
_MAX_NU = 1e7
_MIN_PERIOD, _MAX_PERIOD = 1e-7, 1e15
_MAX_WEIGHT_RATIO = 1e12

_ENVIRONMENT = ("gamma", "nu", "delta", "period", "switching", "K_minus", "K_plus")
OPTIONS = ("model", "s", "r", "K", "epsilon", "initial", *_ENVIRONMENT)
_NUMBERS = ("s", "K", "epsilon", "gamma", "nu", "delta", "period", "K_minus", "K_plus")
_STRAY = {BIRTH_DEATH: (), MORAN: _ENVIRONMENT, CHEMICAL: ("s", "epsilon", *_ENVIRONMENT)}
_OFF_AT_ZERO = ("s", "epsilon", "gamma", "nu", "delta")


def parameters_from(options: Mapping[str, object]) -> Parameters:
    """Validate model options. A value of None counts as not given."""
    for key in options:
        if key not in OPTIONS:
            raise InputError(str(key), f"unknown parameter; {suggestion(key, OPTIONS)}")
    given = {key: value for key, value in options.items() if value is not None}
    model = choice("model", given.get("model", BIRTH_DEATH), MODELS)
    values = {key: number(key, given[key]) for key in _NUMBERS if key in given}
    for key in _STRAY[model]:
        if key in given and not (key in _OFF_AT_ZERO and values[key] == 0):
            raise InputError(key, f"does not apply to the {model} model")

    initial = _initial_counts(given["initial"]) if "initial" in given else None
    K, gamma = _capacity(values) if model == BIRTH_DEATH else (_fixed_size(model, values, initial), 0.0)
    nu, delta, period = _switching(values, given.get("switching"), gamma)
    r = _weights(given.get("r"))
    s, epsilon = (0.0, 0.0) if model == CHEMICAL else _selection(values, r)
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
    )
    _require(initial_size(parameters) > 0, "K", "the population starts empty: (1 - gamma²) K rounds to 0")
    _require(
        peak_capacity(parameters) <= 4 * _MAX_CAPACITY,
        "s",
        f"with epsilon = {epsilon:g} the population could grow to {peak_capacity(parameters):.3g}, "
        f"beyond the limit of {4 * _MAX_CAPACITY:g}",
    )
    return parameters


def _require(condition: bool, key: str, cause: str) -> None:
    if not condition:
        raise InputError(key, cause)


def _within(key: str, value: float, least: float, most: float) -> float:
    _require(least <= value <= most, key, f"must be between {least:g} and {most:g}, got {value:.12g}")
    return value


def _weights(given: object) -> Triple:
    _require(given is not None, "r", "is required: three positive weights, e.g. 1,5,5")
    weights = [number("r", item) for item in three_items("r", given)]
    _require(min(weights) > 0, "r", f"all three weights must be positive, got {min(weights):g}")
    _require(
        max(weights) / min(weights) <= _MAX_WEIGHT_RATIO,
        "r",
        f"the weights may differ by a factor of at most {_MAX_WEIGHT_RATIO:g}",
    )
    # 14 digits absorb the rounding in 1/11,5/11,5/11, which must be the same point as 1,5,5.
    total = sum(map(Fraction, weights))
    if abs(float(total) - 1) < 1e-13:
        total = Fraction(1)  # so that the weights of a result can be passed back in
    first, second, third = (float(f"{float(Fraction(weight) / total):.14g}") for weight in weights)
    return first, second, third


def _selection(values: Mapping[str, float], r: Triple) -> tuple[float, float]:
    _require("s" in values, "s", "is required: the selection intensity, e.g. 0.1")
    s, epsilon = values["s"], values.get("epsilon", 0.0)
    _require(s >= 0, "s", f"must not be negative, got {s:g}")
    _require(epsilon > -1, "epsilon", f"must be greater than -1, got {epsilon:g}")
    largest = 1 / ((1 + epsilon) * max(r))
    _require(
        s <= largest * (1 + 1e-13),
        "s",
        f"a birth rate could be negative: s (1 + epsilon) max(r) must not exceed 1, "
        f"so s is at most {largest:.6g} here, got {s:.12g}",
    )
    return s, epsilon


def _initial_counts(given: object) -> tuple[int, int, int]:
    items = three_items("initial", given)
    first, second, third = (whole_number("initial", item, 0, int(_MAX_CAPACITY)) for item in items)
    _require(first + second + third > 0, "initial", "the population is empty")
    return first, second, third


def _fixed_size(model: str, values: Mapping[str, float], initial: tuple[int, int, int] | None) -> float:
    _require("K" in values or initial is not None, "K", "is required: the population size")
    total = float(sum(initial or ()))
    size = _within("K", values.get("K", total), 1, _MAX_CAPACITY)
    _require(
        size.is_integer(), "K", f"the {model} model needs a whole number of individuals, got {size:.12g}"
    )
    _require(
        initial is None or total == size, "initial", f"the counts add up to {total:.0f}, but K is {size:.0f}"
    )
    return size


def _capacity(values: Mapping[str, float]) -> tuple[float, float]:
    if "K_minus" not in values and "K_plus" not in values:
        _require("K" in values, "K", "is required: the carrying capacity, e.g. 250")
        K, gamma = _within("K", values["K"], _MIN_CAPACITY, _MAX_CAPACITY), values.get("gamma", 0.0)
        _require(0 <= gamma < 1, "gamma", f"must be at least 0 and less than 1, got {gamma:.12g}")
        _require(
            K * (1 - gamma) >= _MIN_CAPACITY, "gamma", f"K (1 - gamma) must be at least {_MIN_CAPACITY:g}"
        )
        return K, gamma
    for key in ("K", "gamma"):
        _require(key not in values, key, "give either K and gamma, or K_minus and K_plus")
    for key in ("K_minus", "K_plus"):
        _require(key in values, key, "is missing: K_minus and K_plus go together")
        _within(key, values[key], _MIN_CAPACITY, _MAX_CAPACITY)
    low, high = values["K_minus"], values["K_plus"]
    _require(low <= high, "K_minus", f"must not exceed K_plus, got {low:g} and {high:g}")
    return (low + high) / 2, (high - low) / (high + low)


def _switching(values: Mapping[str, float], kind: object, gamma: float) -> tuple[float, float, float | None]:
    nu, delta = _within("nu", values.get("nu", 0.0), 0, _MAX_NU), values.get("delta", 0.0)
    _require(-1 < delta < 1, "delta", f"must lie strictly between -1 and 1, got {delta:.12g}")
    kind = None if kind is None else choice("switching", kind, ("random", "periodic"))
    period = values.get("period")
    if period is not None:
        _within("period", period, _MIN_PERIOD, _MAX_PERIOD)
        _require(nu == 0, "period", "give either nu or period, not both")
        _require(kind != "random", "period", "does not apply to random switching")
    if "gamma" not in values and "K_plus" not in values:
        for key, value in (("nu", nu), ("delta", delta), ("period", period), ("switching", kind)):
            _require(not value, key, "has no effect without gamma (or K_minus and K_plus)")
    _require(
        gamma == 0 or "nu" in values or period is not None,
        "nu",
        "is required when gamma > 0, unless period is given (nu = 0 keeps the first state for ever)",
    )
    if kind == "periodic" and period is None:
        # One period lasts as long as the random environment's mean cycle.
        cycles = nu * (1 - delta**2) / 2
        _require(cycles >= 1 / _MAX_PERIOD, "nu", "must be positive for periodic switching")
        return 0.0, delta, 1 / cycles
    return nu, delta, period
