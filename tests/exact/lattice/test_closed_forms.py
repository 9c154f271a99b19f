"""The classical results for the Moran model, down to tiny probabilities and up to huge times."""

import itertools
import math
from decimal import Decimal

import pytest

from rpsfix.exact.lattice.solve import fixation_by_start, solve
from rpsfix.model.validation import parameters_from

HAWK_DOVE = [[0, 3], [1, 2]]


def moran(times=None, **options):
    return solve(parameters_from({"model": "moran", **options}), times=times)


def two_type_formulas(s, payoff, size):
    """For one mutant of the first type: its chance, the mean time, that if it wins, and that if it loses."""
    (a, b), (c, d) = ([1 + Decimal(s) * entry for entry in row] for row in payoff)
    mutants = [Decimal(n) for n in range(1, size)]
    up = [(a * n + b * (size - n)) * n * (size - n) / size**2 for n in mutants]
    down = [(c * n + d * (size - n)) * n * (size - n) / size**2 for n in mutants]
    ratios = (loss / gain for loss, gain in zip(down, up, strict=True))
    products = list(itertools.accumulate(ratios, lambda left, right: left * right, initial=Decimal(1)))
    sums = list(itertools.accumulate(products))
    chances = [partial / sums[-1] for partial in sums[:-1]]
    risks = [rest / sums[-1] for rest in itertools.accumulate(products[:0:-1])][::-1]
    sojourn = [risk / (product * gain) for risk, product, gain in zip(risks, products[1:], up, strict=True)]
    if_won, if_lost = (
        sum(time * chance for time, chance in zip(sojourn, outcome, strict=True)) / outcome[0]
        for outcome in (chances, risks)
    )
    values = map(float, (chances[0], sum(sojourn), if_won, if_lost))
    return [value if math.isfinite(value) else None for value in values]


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
    [
        pytest.param(0.1, HAWK_DOVE, 50, id="hawk-dove"),
        pytest.param(1, [[4, 0], [1, 3]], 150, id="coordination"),
        pytest.param(8, [[0, 3], [3, 0]], 150, id="coexistence for 1e30"),
        pytest.param(0.1, [[-2, 2], [1, -2]], 300, id="a quick loss and a slow win"),
        pytest.param(1, [[3, 30], [9, 0]], 900, id="a way out that underflows"),
        pytest.param(1, [[0, 30], [20, 0]], 1200, id="coexistence near the end of the floats"),
        pytest.param(1, [[0, 30], [30, 0]], 5000, id="coexistence beyond a float"),
        pytest.param(1, [[0, 90], [20, 0]], 9000, id="a quick loss, and a win beyond a float"),
        pytest.param(0.1, HAWK_DOVE, 100_000, id="a chance of 7e-112", marks=pytest.mark.slow),
    ],
)
def test_the_two_type_product_formula(s, payoff, size):
    result = moran(s=s, payoff=payoff, initial=(1, size - 1))
    found = [result.fixation[0], result.TF, *result.TF_given_winner]
    assert result.error < 1e-9
    for value, true in zip(found, two_type_formulas(s, payoff, size), strict=True):
        assert value == (true and pytest.approx(true, rel=result.error, abs=0))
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


def test_every_start_keeps_the_digits_of_a_tiny_chance():
    options = {"model": "moran", "s": 0.1, "payoff": [[-1, -1], [0, 0]], "K": 1000}
    counts, fixation, error = fixation_by_start(parameters_from(options))
    expected = [math.expm1(-n * math.log(0.9)) / math.expm1(-1000 * math.log(0.9)) for n in counts[:, 0]]
    assert fixation[:, 0] == pytest.approx(expected, rel=error, abs=0)


def test_every_start_is_served_where_the_times_are_beyond_a_float():
    payoff = [[0, 30], [29, 0]]
    _, fixation, error = fixation_by_start(
        parameters_from({"model": "moran", "s": 1, "payoff": payoff, "K": 5000})
    )
    chance, time, *_ = two_type_formulas(1, payoff, 5000)
    assert time is None and fixation[1, 0] == pytest.approx(chance, rel=error, abs=0)
    assert 0 < fixation[2500, 1] < 1e-20
