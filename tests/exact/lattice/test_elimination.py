"""The subtraction-free solver on chains of its own."""

from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import spsolve

from rpsfix.exact.lattice import dissection, elimination
from rpsfix.exact.lattice.elimination import Elimination


def random_chain(shape, orders_of_magnitude):
    """Random rates between the neighbours of a grid, and a way out from its first point alone."""
    places = np.indices(shape).reshape(len(shape), -1)
    neighbours = np.abs(places[:, :, None] - places[:, None, :]).sum(axis=0) == 1
    rates = neighbours * 10 ** (-orders_of_magnitude * np.random.default_rng(1).random(neighbours.shape))
    return sparse.csr_array(rates), np.eye(len(rates))[0], places


def exact_times(rates, exits):
    """The mean time to leave from each state, by Gauss-Jordan elimination in fractions."""
    rows = [[-Fraction(rate) for rate in row] + [Fraction(1)] for row in rates.toarray()]
    for i, row in enumerate(rows):
        row[i] = Fraction(exits[i]) - sum(row[:-1])
    for i in range(len(rows)):
        pivot = [entry / rows[i][i] for entry in rows[i]]
        rows = [[entry - row[i] * above for entry, above in zip(row, pivot, strict=True)] for row in rows]
        rows[i] = pivot
    return [float(row[-1]) for row in rows]


def test_no_digit_is_lost_where_rates_differ_by_sixty_orders():
    rates, exits, places = random_chain((4, 5), 60)
    ones = np.ones(len(exits))
    (times,), (totals,) = Elimination(rates, exits, places, lambda: None).solve([ones], [ones])
    expected = exact_times(rates, exits)
    assert max(expected) > 1e30
    np.testing.assert_allclose(totals, expected, rtol=1e-13)
    assert times.sum() == pytest.approx(sum(expected), rel=1e-13)


@pytest.mark.parametrize("shape", [(1,), (300,), (19, 23), (2, 90), (6, 7, 8)])
@pytest.mark.parametrize("bytes_kept", [0, 2**30])
def test_pieces_that_are_joined_or_forgotten_give_the_same(shape, bytes_kept, monkeypatch):
    monkeypatch.setattr(dissection, "_LARGEST_PIECE", dict.fromkeys((1, 2, 3), 100))
    monkeypatch.setattr(elimination, "_BYTES_KEPT", bytes_kept)
    rates, exits, places = random_chain(shape, 0.2)
    matrix = (sparse.diags_array(rates.sum(axis=1) + exits) - rates).tocsc()
    solver = Elimination(rates, exits, places, lambda: None)
    for given in np.random.default_rng(2).random((2, len(exits))):
        (times,), (totals,) = solver.solve([given], [given])
        np.testing.assert_allclose(times, spsolve(matrix.T, given), rtol=1e-8)
        np.testing.assert_allclose(totals, spsolve(matrix, given), rtol=1e-8)
