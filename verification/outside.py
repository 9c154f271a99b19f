"""Other people's programs, run where their models coincide with ours."""

import functools
import importlib.metadata
import importlib.util

import numpy as np

import rpsfix
from rpsfix.exact.lattice import solve as lattice
from rpsfix.exact.lattice.cutoff import first_cutoff
from rpsfix.exact.spectral import solve as spectral
from rpsfix.exact.terms import silent
from rpsfix.model.process import process_of
from rpsfix.model.validation import parameters_from
from verification.markdown import described, header, row
from verification.scores import proportion_score, within_limit
from verification.storm_model import answers

MIXED = [[0.2, 0.6, -0.4], [0, -0.3, 0.5], [0.4, -0.2, 0.1]]
HAWK_DOVE, STAG_HUNT = [[0, 3], [1, 2]], [[4, 0], [3, 2]]
SOLVERS = {"polynomials": spectral.solve, "state by state": lattice.solve}
ALLOWED = 1e-7  # the default tolerance: absolute in probabilities, and relative in times

# (times, options)
STORM = [
    ((3, 12), {"s": 0.5, "r": (1, 5, 5), "K": 21, "initial": (7, 7, 7)}),
    (
        (1, 4),
        {"s": 0.5, "payoff": MIXED, "K": 10, "gamma": 0.5, "nu": 0.3, "delta": 0.4, "initial": (4, 3, 5)},
    ),
    ((5, 20), {"s": 0.1, "payoff": STAG_HUNT, "K": 40, "gamma": 0.5, "nu": 2, "initial": (20, 10)}),
    ((20, 90), {"model": "moran", "s": 0.6, "r": (3, 1, 1), "epsilon": -0.5, "initial": (50, 30, 20)}),
    ((5, 20), {"model": "moran", "s": 0.8, "payoff": MIXED, "initial": (15, 15, 15)}),
    ((0.1, 50), {"model": "moran", "s": 0.1, "payoff": HAWK_DOVE, "initial": (1, 49)}),
    ((20, 60), {"model": "chemical", "r": (2, 3, 5), "initial": (20, 20, 20)}),
]
# (runs, Nashpy's matrix, counts)
NASHPY = [
    (6000, [[1, 8], [2, 3]], (2, 4)),
    (6000, [[3, 1, 3], [5, 1, 1], [3, 2, 3]], (2, 2, 2)),
    (6000, [[2, 9, 1], [1, 2, 3], [5, 1, 2]], (1, 3, 2)),
]
# (s, payoff, size)
EGTTOOLS = [(0.1, [[1, 1], [0, 0]], 100), (0.3, HAWK_DOVE, 40), (0.2, STAG_HUNT, 60)]


def needs(package):
    """The check names the version that it ran; without the package it says so and returns None."""

    def decorate(check):
        @functools.wraps(check)
        def guarded():
            if importlib.util.find_spec(package) is None:
                print(f'\nNot run: {package} is missing. Install it with `pip install ".[verify]"`.')
                return None
            print(f"\nRun with {package} {importlib.metadata.version(package)}.")
            return check()

        return guarded

    return decorate


def agree(differences, name="difference", limit=ALLOWED):
    print(f"\nThe largest {name} is {np.max(differences):.1e}; the limit is {limit:g}.")
    return bool(np.max(differences) < limit)


@needs("stormpy")
def storm():
    header("Case", "Our solver", "Probabilities", "Mean times", "Tails")
    differences, of_tails = [], []
    for times, options in STORM:
        parameters, theirs = parameters_from(options), None
        for name, solve in SOLVERS.items():
            try:
                chances, means, tails = as_queries(solve(parameters, ALLOWED, times, silent))
            except rpsfix.InputError as refusal:
                row(described(options), name, f"refused ({refusal})", "-", "-")
                continue
            theirs = theirs or storm_values(options, [*chances, *means, *tails])
            largest = [
                np.max([abs(value - theirs[query]) for query, value in chances.items()]),
                np.max([abs(value / theirs[query] - 1) for query, value in means.items()]),
                np.max([abs(value - theirs[query]) for query, value in tails.items()]),
            ]
            row(described(options), name, *(f"{difference:.0e}" for difference in largest))
            differences += largest[:2]
            of_tails.append(largest[2])
    return agree(differences) & agree(of_tails, "difference in the tails", spectral.TAIL_TOLERANCE)


def as_queries(result):
    """Our probabilities, mean times and tails, each keyed by the query that asks Storm for the same."""
    chances = {f"P=? [F alive=1 & n{i + 1}>0]": value for i, value in enumerate(result.fixation)}
    chances |= {f"P=? [alive=3 U n{(i + 2) % 3 + 1}=0]": value for i, value in enumerate(result.survival)}
    means, tails = {}, {}
    for name, left in (("TF", 1), ("T1", 2))[: len(result.fixation) - 1]:
        means[f"R=? [F alive<={left}]"] = getattr(result, name)
        for time, tail in zip(result.tail.times, getattr(result.tail, name), strict=True):
            tails[f"P=? [F<={time} alive<={left}]"] = 1 - tail
    return chances, means, tails


def storm_values(options, queries):
    """Averaged over the first state of the environment."""
    cutoff, delta = first_cutoff(process_of(parameters_from(options)), 1e-7), options.get("delta", 0)
    firsts = {xi: (1 + xi * delta) / 2 for xi in (-1, 1)} if "gamma" in options else {1: 1.0}
    values = sum(
        share * np.array(answers(options | {"xi": xi}, cutoff, queries, precision=1e-12))
        for xi, share in firsts.items()
    )
    return dict(zip(queries, values, strict=True))


@needs("nashpy")
def nashpy():
    """Nashpy simulates the Moran model in steps, and nobody plays against themselves.

    An individual scores Σ_j B_ij n_j - B_ii, which is N times our fitness for 1 + s P_ij = B_ij - B_ii / N.
    """
    from nashpy import Game

    header("Nashpy's matrix and start", "Runs", "Nashpy", "rpsfix", "Largest z", "The same without selection")
    np.random.seed(0)  # Nashpy draws from NumPy's global generator
    scores, powerful = [], True
    for runs, matrix, counts in NASHPY:
        size, types = sum(counts), range(len(counts))
        payoff = np.array(matrix) - np.diag(matrix)[:, None] / size
        ours = rpsfix.solve(model="moran", s=1, payoff=(payoff - 1).tolist(), initial=counts).fixation
        ends = Game(np.array(matrix)).fixation_probabilities(np.repeat(types, counts), runs)
        theirs = [ends.get((winner,) * size, 0) for winner in types]
        found, neutral = (
            [proportion_score(share, runs, truth) for share, truth in zip(theirs, expected, strict=True)]
            for expected in (ours, np.array(counts) / size)
        )
        row(
            described({"matrix": matrix, "initial": counts}),
            f"{runs:,}",
            *(", ".join(f"{share:.3f}" for share in shares) for shares in (theirs, ours)),
            f"{max(found):.2f}",
            f"{max(neutral):.1f}" if max(neutral) < 30 else "over 30",
        )
        scores, powerful = scores + found, powerful and max(neutral) > 5
    return within_limit("z", scores, 3) and powerful


@needs("egttools")
def egttools():
    header("Case", "Quantity", "EGTtools", "rpsfix", "Relative difference")
    differences = []
    for options, quantity, theirs, ours in (*egttools_invasions(), *egttools_neutral_drift()):
        differences.append(abs(theirs / ours - 1))
        row(described(options), quantity, f"{theirs:.9g}", f"{ours:.9g}", f"{differences[-1]:.0e}")
    return agree(differences)


def egttools_invasions():
    """In EGTtools' pairwise comparison, the odds of a step up are exp(beta × the difference in payoff).

    Ours are f_1 / f_2. So with beta = 1, payoffs log f_i, and the whole population as one group, the
    two have the same fixation probabilities.
    """
    from egttools import sample_simplex
    from egttools.analytical import PairwiseComparison
    from egttools.games import MatrixNPlayerGameHolder

    for s, payoff, size in EGTTOOLS:
        groups = np.transpose([sample_simplex(index, size, 2) for index in range(size + 1)])
        game = MatrixNPlayerGameHolder(2, size, np.log(1 + s * np.array(payoff) @ groups / size))
        theirs = PairwiseComparison(size, game).calculate_fixation_probability(0, 1, 1.0)
        options = {"model": "moran", "s": s, "payoff": payoff, "initial": (1, size - 1)}
        yield options, "fixation 1", theirs, rpsfix.solve(**options).fixation[0]


def egttools_neutral_drift(counts=(3, 7, 10)):
    """Without selection its chain of three types is ours, with 2 (N - 1) steps in a unit of time."""
    from egttools import calculate_nb_states, sample_simplex
    from egttools.analytical import PairwiseComparison
    from egttools.games import Matrix2PlayerGameHolder

    size, game = sum(counts), Matrix2PlayerGameHolder(3, np.zeros((3, 3)))
    steps = PairwiseComparison(size, game).calculate_transition_matrix(0.0, 0.0).toarray()
    states = np.array([sample_simplex(index, size, 3) for index in range(calculate_nb_states(size, 3))])
    options = {"model": "moran", "s": 0, "r": (1, 1, 1), "initial": counts}
    ours = rpsfix.solve(**options)
    for name, left in (("T1", 2), ("TF", 1)):
        going = np.count_nonzero(states, axis=1) > left
        remaining = np.linalg.solve(np.eye(going.sum()) - steps[going][:, going], np.ones(going.sum()))
        (mean,) = remaining[(states[going] == counts).all(axis=1)]
        yield options, name, mean / (2 * (size - 1)), getattr(ours, name)
