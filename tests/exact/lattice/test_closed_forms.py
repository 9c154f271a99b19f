"""The classical results for the Moran model, down to tiny probabilities and up to huge times."""

import itertools
import math
from fractions import Fraction

import pytest

from rpsfix.exact.lattice.solve import solve
from rpsfix.model.validation import parameters_from

HAWK_DOVE = [[0, 3], [1, 2]]


def moran(times=None, **options):
    return solve(parameters_from({"model": "moran", **options}), times=times)


def two_type_formulas(s, payoff, size):
    """For one mutant of the first type, in fractions: its chance, the mean time, and that if it wins."""
    (a, b), (c, d) = ([1 + s * entry for entry in row] for row in payoff)
    mutants = [Fraction(n) for n in range(1, size)]
    up = [(a * n + b * (size - n)) * n * (size - n) / size**2 for n in mutants]
    down = [(c * n + d * (size - n)) * n * (size - n) / size**2 for n in mutants]
    ratios = (loss / gain for loss, gain in zip(down, up, strict=True))
    products = list(itertools.accumulate(ratios, lambda left, right: left * right, initial=Fraction(1)))
    sums = list(itertools.accumulate(products))
    chances = [partial / sums[-1] for partial in sums[:-1]]
    sojourn = [
        (1 - chance) / (product * gain)
        for chance, product, gain in zip(chances, products[1:], up, strict=True)
    ]
    time_if_won = sum(time * chance for time, chance in zip(sojourn, chances, strict=True)) / chances[0]
    return float(chances[0]), float(sum(sojourn)), float(time_if_won)


@pytest.mark.parametrize(
    ("fitness", "mutants", "size"), [(1.1, 1, 50), (0.9, 3, 100), (0.5, 1, 900), (0.999, 10, 100_000)]
)
def test_morans_constant_fitness(fitness, mutants, size):
    result = moran(s=1, payoff=[[fitness - 1] * 2, [0, 0]], initial=(mutants, size - mutants))
    expected = math.expm1(-mutants * math.log(fitness)) / math.expm1(-size * math.log(fitness))
    assert result.fixation[0] == pytest.approx(expected, rel=result.error, abs=0)
    assert result.error < 1e-9


@pytest.mark.parametrize(
    ("s", "payoff", "size"),
    [(Fraction(1, 10), HAWK_DOVE, 50), (1, [[4, 0], [1, 3]], 150), (8, [[0, 3], [3, 0]], 150)],
    ids=["hawk-dove", "coordination", "coexistence for 1e30"],
)
def test_the_two_type_product_formula(s, payoff, size):
    result = moran(s=float(s), payoff=payoff, initial=(1, size - 1))
    found = result.fixation[0], result.TF, result.TF_given_winner[0]
    assert found == pytest.approx(two_type_formulas(s, payoff, size), rel=result.error, abs=0)
    assert (result.survival, result.absorption, result.mu, result.T1) == ((), (), (), 0)


@pytest.mark.parametrize("counts", [(1, 1, 1), (2, 3, 5), (1, 10, 49)])
def test_littlers_order_of_loss(counts):
    """He found it for large populations, but in the Moran model it holds at any size."""
    result = moran(s=0, r=(1, 1, 1), initial=counts)
    shares = [count / sum(counts) for count in counts]
    pairs = zip(shares, shares[1:] + shares[:1], strict=True)
    assert result.survival == pytest.approx(
        [x * y * (1 / (1 - x) + 1 / (1 - y)) for x, y in pairs], rel=1e-12
    )
    assert result.fixation == pytest.approx(shares, rel=1e-12)


def test_escape_from_long_coexistence_is_exponential():
    options = {"s": 8, "payoff": [[0, 3], [3, 0]], "initial": (75, 75)}
    mean = moran(**options).TF
    assert mean > 1e30
    multiples = [1e-25, 0.01, 1, 5, 1e9]
    result = moran(times=[mean * multiple for multiple in multiples], **options)
    expected = [math.exp(-multiple) for multiple in multiples]
    assert pytest.approx(expected, abs=result.error, rel=0) == result.tail.TF
