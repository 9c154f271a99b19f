"""The three models in the language of the model checker Storm, written without the package's rates."""

import functools
import itertools
import tempfile

import numpy as np


def payoff_matrix(options):
    if "payoff" in options:
        return np.array(options["payoff"], float)
    r1, r2, r3 = np.array(options["r"]) / sum(options["r"])
    gains = np.array([[0, r1, 0], [0, 0, r2], [r3, 0, 0]])
    return gains - (1 + options.get("epsilon", 0)) * gains.T


def program(options, cutoff):
    """A continuous-time Markov chain in the PRISM language. Births stop at `cutoff`."""
    model, payoff = options.get("model", "birth-death"), payoff_matrix(options)
    n = [f"n{i + 1}" for i in range(len(payoff))]
    lines = ["ctmc", f"formula N = {' + '.join(n)};"]
    lines.append(f"formula alive = {' + '.join(f'min({count}, 1)' for count in n)};")
    for i, row in enumerate(options.get("s", 0) * payoff):
        terms = " + ".join(f"({entry:.17f}) * {count}" for entry, count in zip(row, n, strict=True))
        lines.append(f"formula f{i} = 1 + ({terms}) / N;")
    lines.append("module population")
    lines += [f"{n[i]} : [0..{cutoff}] init {count};" for i, count in enumerate(options["initial"])]

    if model == "birth-death":
        K, gamma, nu, delta = (options.get(key, 0) for key in ("K", "gamma", "nu", "delta"))
        # Storm wants one first state. `xi` says which, and the caller averages over both.
        lines.append(f"xi : [-1..1] init {options.get('xi', 1)};")
        if gamma:
            lines.append(f"[] alive > 1 -> {nu:.17f} * (1 - ({delta:.17f}) * xi) : (xi' = -xi);")
        for i, count in enumerate(n):
            guard, capacity = f"[] alive > 1 & {count} > 0", f"({K:.17f} * (1 + {gamma:.17f} * xi))"
            lines.append(f"{guard} & N < {cutoff} -> f{i} * {count} : ({count}' = {count} + 1);")
            lines.append(f"{guard} -> {count} * N / {capacity} : ({count}' = {count} - 1);")
    else:
        for i, j in itertools.permutations(range(len(n)), 2):
            if model == "moran" or j == (i + 1) % 3:
                rate = f"{f'f{i}' if model == 'moran' else f'{payoff[i, j]:.17f}'} * {n[i]} * {n[j]} / N"
                change = f"({n[i]}' = {n[i]} + 1) & ({n[j]}' = {n[j]} - 1)"
                lines.append(f"[] {n[i]} > 0 & {n[j]} > 0 -> {rate} : {change};")
    return "\n".join([*lines, "endmodule", 'rewards "time" true : 1; endrewards', ""])


def answers(options, cutoff, queries, precision):
    """Storm's answers to these queries, from its sparse engine and the iterative solver of gmm++."""
    import stormpy

    environment = _environment(precision)
    with tempfile.NamedTemporaryFile("w", suffix=".sm") as file:
        file.write(program(options, cutoff))
        file.flush()
        parsed = stormpy.parse_prism_program(file.name, prism_compatibility=True)
    properties = stormpy.parse_properties(";".join(queries), parsed)
    chain = stormpy.build_model(parsed, properties)
    results = (
        stormpy.model_checking(chain, query, only_initial_states=True, environment=environment)
        for query in properties
    )
    return [float(result[chain.initial_states[0]]) for result in results]


@functools.cache
def _environment(precision):
    """Storm accepts its settings once in a process."""
    from stormpy import developer

    # At a tight precision it warns of a possible underflow, in the middle of our table.
    developer.set_log_level(developer.LogLevel.FATAL)
    developer.set_from_exploded_string(
        f"--eqsolver gmm++ --gmm++:precision {precision} --timebounded:precision {precision}".split()
    )
    return developer.EnvironmentBuilder.build_environment()
