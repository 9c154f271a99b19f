"""Ranges give the values that people would type, and the same ones on every processor."""

import decimal
import math
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from rpsfix.inputs.ranges import listed
from rpsfix.inputs.values import number


def log_range(first, last, points):
    return listed("key", {"from": first, "to": last, "points": points, "scale": "log"})


def test_ranges_hit_the_values_that_people_type():
    assert log_range("1e-3", 1, 13) == [number("s", f"10^({k}/4)") for k in range(-12, 1)]
    assert listed("delta", {"from": -0.6, "to": 0.6, "points": 5}) == [-0.6, -0.3, 0, 0.3, 0.6]
    assert log_range(0.16, 0.01, 5) == [0.16, 0.08, 0.04, 0.02, 0.01]
    assert log_range("1/3", 27, 5) == [1 / 3, 1, 3, 9, 27]


@given(st.integers(1, 999), st.integers(2, 10), st.integers(2, 8))
def test_a_whole_ratio_gives_whole_sizes(first, ratio, points):
    sizes = [first * ratio**step for step in range(points)]
    assert log_range(first, sizes[-1], points) == sizes


@given(st.integers(-200, 200))
def test_powers_are_correctly_rounded(sixteenths):
    value = number("key", f"10^({sixteenths}/16)")
    below, above = ((Fraction(value) + Fraction(math.nextafter(value, end))) / 2 for end in (0, math.inf))
    assert below**16 < Fraction(10) ** sixteenths < above**16


def test_a_users_decimal_context_changes_nothing():
    expected = log_range(3, 700, 6)
    with decimal.localcontext(prec=3, rounding=decimal.ROUND_UP, traps=[decimal.Inexact]):
        assert log_range(3, 700, 6) == expected
