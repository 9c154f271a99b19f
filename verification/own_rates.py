"""The scan of the corners, for models with their own rates and environments.

Its truth shares nothing with the library: Python itself evaluates the formulas that are drawn here.
"""

import itertools
import math
import sys

import numpy as np

from verification.corners import _log_uniform, _start, scan
from verification.truth import Truth

_POINTS = 300
_FUNCTIONS = {
    "exp": np.exp,
    "log": np.log,
    "sqrt": np.sqrt,
    "abs": np.abs,
    "min": np.minimum,
    "max": np.maximum,
}
_PAIRS = ((0, 1), (1, 2), (2, 0), (1, 0), (2, 1), (0, 2))

# Each is positive for s < 1, a weight `a` from -1 to 1 that the environment may change, and a share c.
SMOOTH = (
    *("1", "1 - s", "1 + s*a", "exp(s*a*(x1 - c))", "1 + s*x2^2", "1 + s*sqrt(x1)", "1 + s*N1/(N1 + w)"),
    *("1 + s/(1 + exp(w*(x1 - c)))", "1 + s*exp(-(w*(x2 - c))^2)", "1 + s*a*log(N)/(1 + log(N))"),
    *("1 + s/(1 + (N/w)^8)", "1 + s*exp(-(N - w)^2)"),
)
ROUGH = ("1 - s*(x1 < c)", "1 + s*a*(x2 >= c)", "1 - s*(N1 <= w)", "1 + s*abs(x1 - c)", "1 + s*a*min(x2, c)")
_OF_A_GAME = ("1 + s*payoff/3", "exp(s*payoff)")
_BIRTHS = (
    *("fitness / 2", "fitness / mean_fitness", "(1 + 2*x1)/3 * fitness / mean_fitness"),
    *("(0.1 + 3*x1*x2) * fitness", "fitness * N^2/(N^2 + c*K)", "2*fitness / (1 + N/K)"),
)
_DEATHS = ("N/K", "N/K", "(N/K)^2", "0.2 + N/K", "N/K / fitness", "(N + c*N1)/K", "N^2/K/(N + 1)")
_REPLACEMENTS = ("fitness", "fitness / mean_fitness", "1 / (1 + exp(3*(other_fitness - fitness)))")


def _environment(rng, states, capacity):
    """Any graph of switches, with traps if the first state is given. Some K are below 1."""
    lists = {"a": rng.uniform(-1, 1, states).round(2).tolist()}
    if capacity:
        capacities = [round(capacity * _log_uniform(rng, 0.01, 1), 3) for _ in range(states - 1)]
        lists["K"] = rng.permutation([capacity, *capacities]).tolist()
    options = {"environment": lists}
    if states > 1 and rng.random() < 0.4:
        options["first_state"] = int(rng.integers(states)) + 1
    if states == 2 and rng.random() < 0.5:
        options |= {"nu": _log_uniform(rng, 1e-4, 100), "delta": float(rng.choice([-0.999, -0.5, 0, 0.9]))}
    elif states > 1:
        ring = np.roll(np.eye(states), 1, axis=1) * ("first_state" not in options)
        linked = (rng.random((states, states)) + ring > 0.4) & ~np.eye(states, dtype=bool)
        options["transitions"] = [
            [_log_uniform(rng, 1e-4, 30) * bool(link) for link in row] for row in linked
        ]
    return options


def own_model(rng, scale, kind=None):
    """The options of one point. `kind` is whether the size is fixed, the species, and the fitnesses."""
    fixed_size, species, fitnesses = kind or (
        rng.random() < 0.4,
        int(rng.choice([2, 2, 3])),
        SMOOTH + ROUGH * 2 * (rng.random() < 0.5),
    )
    states = int(rng.choice([1, 2, 2, 3, 5] if fixed_size or species == 2 else [1, 2]))
    constants = {"c": float(rng.choice([0.2, 0.25, 0.5, 0.6, 0.63])), "w": round(_log_uniform(rng, 2, 60))}
    options = {"s": _log_uniform(rng, 0.01, 0.95), "constants": constants}
    options["fitness"] = [str(rng.choice(fitnesses)) for _ in range(species)]
    if rng.random() < 0.35:
        options["payoff"] = rng.integers(-2, 4, (species, species)).tolist()
        options["payoff"][0][1] = str(rng.choice(["2*a", "1 + c", "-1"]))
        options |= {"fitness": str(rng.choice(_OF_A_GAME)), "self_play": bool(rng.random() < 0.5)}
    if fixed_size:
        size = round(_log_uniform(rng, 5, scale * (1000 if species == 2 else 100 / math.sqrt(states))))
        replacement = str(rng.choice(_REPLACEMENTS))
        if rng.random() < 0.25:  # a cycle in which nobody strikes back
            replacement = np.where(np.roll(np.eye(species), 1, axis=1), replacement, "0").tolist()
        options |= {"model": "moran", "replacement": replacement, "initial": _start(rng, species, size)}
        return options | _environment(rng, states, None)
    capacity = _log_uniform(rng, 1, max(1.5, scale * (50 if species == 2 else 3) / states))
    options |= {"birth": str(rng.choice(_BIRTHS)), "death": str(rng.choice(_DEATHS))}
    if "payoff" in options:  # so that the size stays within the truth's reach
        options |= {"birth": "fitness / mean_fitness", "death": str(rng.choice(_DEATHS[:4]))}
    options["initial"] = _start(rng, species, max(4, round(capacity * _log_uniform(rng, 0.05, 2))))
    if rng.random() < 0.3:
        options["initial"] = rng.permutation(["1", "K + 1", "1 + K/2"][:species]).tolist()
    return options | _environment(rng, states, capacity)


class WrittenOut:
    """The process of such options, as far as `Truth` needs it."""

    def __init__(self, options):
        self._options, self.species = options, len(options["initial"])
        self.fixed_size, lists = options.get("model") == "moran", options["environment"]
        shared = _FUNCTIONS | options["constants"] | {"s": options["s"]}
        self._names = [
            shared | dict(zip(lists, own, strict=True)) for own in zip(*lists.values(), strict=True)
        ]
        self.environment = _Environment(options, len(self._names))
        self.starts = [
            ((*(math.floor(_value(own, names) + 0.5) for own in options["initial"]), 0)[:3], state, chance)
            for state, (names, chance) in enumerate(zip(self._names, self.environment.first, strict=True))
            if chance
        ]
        self.initial_size = max(sum(counts) for counts, _, _ in self.starts)
        unit = np.eye(3, dtype=int)
        self.changes = [unit[i] - unit[j] for i, j in _PAIRS] if self.fixed_size else [*unit, *-unit]

    def rates(self, counts, state):
        options, counts, kinds = self._options, counts.T + 0.0, range(self.species)
        N = counts.sum(axis=0)
        names = self._names[state] | {"N": N}
        names |= {f"N{i + 1}": counts[i] for i in kinds} | {f"x{i + 1}": counts[i] / N for i in kinds}
        own = [dict(names) for _ in kinds]
        for i in kinds:
            if "payoff" in options:
                row, itself = (
                    [_value(entry, names) for entry in options["payoff"][i]],
                    not options["self_play"],
                )
                own[i]["payoff"] = (row @ counts[kinds] - itself * row[i]) / (N - itself)
            own[i]["fitness"] = _value(options["fitness"], own[i], i)
        mean = {"mean_fitness": sum(counts[i] / N * own[i]["fitness"] for i in kinds)}
        rates = np.zeros((6, len(N)))
        for reaction, (i, j) in enumerate(_PAIRS):
            if self.fixed_size and max(i, j) in kinds:
                both = own[i] | mean | {"other_fitness": own[j]["fitness"]}
                rates[reaction] = _value(options["replacement"], both, i, j) * counts[i] * counts[j] / N
            elif not self.fixed_size and (i := reaction % 3) in kinds:
                rates[reaction] = (
                    _value(options["birth" if reaction < 3 else "death"], own[i] | mean) * counts[i]
                )
        return rates

    def cutoff(self):
        """Where even the composition and the state that favour growth most have a weight of 1e-15."""
        size, weight = self.initial_size, 1.0
        while weight > 1e-15 and not self.fixed_size:
            size += 1
            rows = itertools.product(range(size + 1), repeat=self.species - 1)
            counts = np.array([(size - sum(row), *row, 0)[:3] for row in rows if sum(row) <= size])
            rates = np.hstack([self.rates(counts, state) for state in range(len(self._names))])
            weight = min(1, weight * (rates[:3].sum(axis=0) / rates[3:].sum(axis=0)).max())
        return size


class _Environment:
    def __init__(self, options, states):
        nu, delta = options.get("nu", 0), options.get("delta", 0)
        by_nu = np.array([[0, nu * (1 + delta)], [nu * (1 - delta), 0]])[:states, :states]
        self.transitions = rates = np.array(options.get("transitions", by_nu), float)
        self.leaving_rates = rates.sum(axis=1)
        if "first_state" in options:
            self.first = np.eye(states)[options["first_state"] - 1]
        else:  # the tree theorem: each state's share is in proportion to a minor of the generator
            others = [np.delete(np.arange(states), state) for state in range(states)]
            minors = np.array(
                [np.linalg.det((np.diag(self.leaving_rates) - rates)[np.ix_(k, k)]) for k in others]
            )
            self.first = minors / minors.sum()

    def __len__(self):
        return len(self.first)


def _value(formulas, names, *place):
    """Of one formula, or of the one at this place in a list or matrix. All are from this file."""
    for index in place:
        formulas = formulas[index] if isinstance(formulas, list) else formulas
    with np.errstate(over="ignore"):
        return eval(str(formulas).replace("^", "**"), {"__builtins__": {}}, names)


def truth_of(options):
    process = WrittenOut(options)
    return Truth(process, process.cutoff())


def own_rates():
    return scan(own_model, range(_POINTS), truth_of=truth_of)


if __name__ == "__main__":
    sys.exit(not scan(own_model, range(*map(int, sys.argv[1:])), truth_of=truth_of))
