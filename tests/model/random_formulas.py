"""Seeded random formulas, and their values by Python's own arithmetic."""

import math

FUNCTIONS = {"exp": math.exp, "log": math.log, "sqrt": math.sqrt, "abs": abs, "min": min, "max": max}
_SMOOTH = [
    "({} + {})/2",
    "{}*{}",
    "{}/{}",
    "exp(-{}/4 + {}/9)",
    "sqrt({})",
    "log(2 + {})",
    "{}^(c - {}/9)",
    "{}**2",
]
_KINKED = [
    "min({}, {})",
    "max({}, 1, {})",
    "0.5 + abs({} - {})/3",
    "0.8 + 0.4*({} < {})",
    "1 - 0.3*(x1 >= 0.4)",
]


def positive_formula(generator, names, smooth, depth=2):
    """Of order 1. `names` must be so too."""
    if depth == 0:
        return str(generator.choice([*names, "(0.5 + x1)", "(1.3 - x2)", "(1 + N1/(N + 20))", "0.9", "c"]))
    form = generator.choice(_SMOOTH if smooth or generator.random() < 0.4 else _KINKED)
    return "(" + form.format(*(positive_formula(generator, names, smooth, depth - 1) for _ in range(2))) + ")"


def random_model(generator, species, model, smooth, states):
    def formula(*names, depth=2):
        return positive_formula(generator, ["light", *names], smooth, depth)

    options = {
        "model": model,
        "payoff": generator.uniform(0.7, 1.3, (species, species)).round(2).tolist(),
        "constants": {"c": 0.7},
        "environment": {"light": generator.uniform(0.7, 1.3, states).round(2).tolist()},
        "transitions": [[float(a != b) * (1 + a) / (4 + b) for b in range(states)] for a in range(states)],
        "fitness": [formula("payoff", depth=1) for _ in range(species)],
        "initial": [4, 5, 3][:species],
    }
    if model == "moran":
        return options | {"replacement": formula("fitness", "other_fitness", "other_payoff")}
    return options | {
        "K": 9,
        "birth": f"fitness/mean_fitness*{formula()}",
        "death": f"{formula('fitness', depth=1)}*N/K",
    }


def rates_by_python(options, counts, state):
    """The six rates of a `random_model`, in the order of `Process.changes`."""
    size, species = sum(counts), range(len(options["fitness"]))
    names = FUNCTIONS | options["constants"] | {"K": options.get("K"), "N": size}
    names |= {"light": options["environment"]["light"][state]}
    names |= {f"N{i + 1}": n for i, n in enumerate(counts)} | {
        f"x{i + 1}": n / size for i, n in enumerate(counts)
    }

    def value(text, **own):
        return eval(text.replace("^", "**"), names | own)

    payoffs = [sum(options["payoff"][i][j] * counts[j] for j in species) / size for i in species]
    fitness = [value(options["fitness"][i], payoff=payoffs[i]) for i in species]
    names["mean_fitness"] = sum(fitness[i] * counts[i] for i in species) / size

    def rate(key, i, j):
        if not counts[i] * counts[j]:
            return 0
        each = value(options[key], fitness=fitness[i], other_fitness=fitness[j], other_payoff=payoffs[j])
        return each * counts[i] * (1 if i == j else counts[j] / size)

    if options["model"] == "moran":
        return [rate("replacement", i, j) for i, j in [(0, 1), (1, 2), (2, 0), (1, 0), (2, 1), (0, 2)]]
    return [rate(key, i, i) for key in ("birth", "death") for i in range(3)]
