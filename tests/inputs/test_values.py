"""Numbers, lists, matrices, times, seeds and paths, as people give them."""

import math
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rpsfix import InputError
from rpsfix.inputs.paths import path_text
from rpsfix.inputs.ranges import time_list
from rpsfix.inputs.seeds import seed_from
from rpsfix.inputs.values import choice, items, matrix, number, tolerance_value, whole_number


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1e4", 1e4),
        ("1e-3", 0.001),
        ("10_000", 1e4),
        ("1/3", 1 / 3),
        (" .5 ", 0.5),
        ("−0.2", -0.2),
        ("-10^2", -100),
    ]
    + [(text, 10**-0.25) for text in ("10^-0.25", "10**-0.25", "10^(-1/4)", "10^{-1/4}")],
)
def test_spellings(text, value):
    assert number("key", text) == value


@pytest.mark.parametrize(
    "value",
    [
        "nan",
        "inf",
        "1e999",
        "9^9^9",
        "10^400",
        "1/0",
        "0^-1",
        "0,5",
        "",
        "--1^2",
        "0x10",
        "__import__('os')",
        True,
        None,
        [1],
        10**400,
        math.nan,
    ],
    ids=lambda value: repr(value)[:20],
)
def test_non_numbers(value):
    with pytest.raises(InputError, match=r"^key: "):
        number("key", value)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_every_float_survives_its_own_spelling(value):
    assert number("key", repr(value)) == value


def outcome(read, text):
    """None for an InputError. Any other exception fails the test."""
    try:
        return read("key", text)
    except InputError as error:
        assert error.key.startswith(("key", "seed")) and error.cause
        return None


@given(st.text("0123456789_.eE+-/^*(){}[] ,;", max_size=14) | st.text("0123456789.-", max_size=5))
def test_any_text_is_read_as_python_reads_it_or_is_an_input_error(text):
    found = outcome(number, text)
    try:
        expected = float(text)
    except ValueError:
        assert found is None or (math.isfinite(found) and set(text) & set("/^*"))
    else:
        assert found == (expected if math.isfinite(expected) else None) or "e" in text.lower()
    for read in (items, matrix, time_list, lambda key, text: seed_from(text)):
        outcome(read, text)


@given(st.lists(st.floats(0, 1e9), min_size=4, max_size=4), st.sampled_from(["{!r}", "{:.3f}", "{:e}"]))
def test_what_a_script_prints_is_read(values, form):
    a, b, c, d = texts = [form.format(value) for value in values]
    values = list(map(float, texts))
    assert [number("nu", item) for item in items("r", f"{a},{b},{c}")] == values[:3]
    assert matrix("payoff", f"{a},{b};{c},{d}") == (tuple(values[:2]), tuple(values[2:]))
    assert time_list("times", ",".join(texts)) == tuple(sorted(set(values)))


@given(st.integers(0, 2**128 - 1))
def test_seeds_keep_every_digit(seed):
    assert seed_from(str(seed)) == seed


@pytest.mark.parametrize("seed", ["1e23", "10^23", "10**23", "2e23/2", Decimal("1e23"), Fraction(10**23)])
def test_large_seeds_in_any_spelling(seed):
    assert seed_from(seed) == 10**23


@pytest.mark.parametrize(
    ("key", "value", "cause"),
    [
        ("K", "1,000", "comma is ambiguous"),
        ("K", "1.000.000", "only thousands separator is _"),
        ("K", "10 000", "only thousands separator is _"),
        ("K", "10'000", "only thousands separator is _"),
        ("epsilon", "", "is empty"),
        ("s", np.array([0.1, 0.2]), "needs one number"),
        ("s", np.True_, "got the bool True"),
        ("s", 1j, "got the complex"),
    ],
    ids=str,
)
def test_refusals_name_their_cause(key, value, cause):
    with pytest.raises(InputError, match=cause):
        number(key, value)


@pytest.mark.parametrize(
    ("key", "text", "notices"),
    [
        *(("nu", "1.000", 1), ("nu", "2.500", 1), ("sweep.K.to", "2.048", 1), ("K_plus", "10.500", 1)),
        *(("s", "1.000", 0), ("nu", "3.162", 0), ("nu", "0.100", 0), ("K", "62.125", 0)),
    ],
)
def test_a_point_is_decimal_with_a_notice_where_it_could_mark_thousands(key, text, notices, capsys):
    assert number(key, text) == float(text)
    assert capsys.readouterr().err.count(f"{key}: {text} was read as {float(text):g};") == notices


def test_three_decimals_in_a_count(capsys):
    assert whole_number("initial", "10.000", 0, 10**6) == 10 and "read as 10;" in capsys.readouterr().err
    with pytest.raises(InputError, match="write 10000 if"):
        whole_number("runs", "10.000", 0, 10**6)


@pytest.mark.parametrize(
    "value", ["020", "20.0", "2e1", np.int8(20), np.float32(20), np.array(20), 19.999999999999996], ids=repr
)
def test_whole_numbers(value):
    result = whole_number("runs", value, 1, 100)
    assert result == 20 and type(result) is int


@pytest.mark.parametrize(
    ("value", "cause"),
    [("10.500", "thousands"), (20.000001, "got 20.000001"), (1e15 + 0.5, "whole"), (1e23, "lost its last")],
)
def test_what_is_not_a_whole_number(value, cause):
    with pytest.raises(InputError, match=cause):
        whole_number("seed", value, 0, 10**30)


def test_words_from_numpy():
    assert choice("model", np.array("moran"), ["moran"]) == "moran"


@pytest.mark.parametrize(
    "value",
    ["1,5,5", "(1, 5, 5)", "[1 5 5]", "(2,10,10) / 2", np.array([1, 5, 5]), pd.Series([1, 5, 5])],
    ids=lambda value: str(value)[:12],
)
def test_items(value):
    assert [number("r", item) for item in items("r", value)] == [1, 5, 5]


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("1,000,5", "separator"),
        ("0,2, 0,3, 0,5", "comma is ambiguous"),
        ("(1,5,5)/0", "divides by zero"),
        ("1", "two or three values"),
        (np.array(3), "two or three values"),
        ({1, 2, 3}, "two or three values"),
    ],
    ids=str,
)
def test_bad_items(value, cause):
    with pytest.raises(InputError, match=cause):
        items("initial", value, (2, 3))


@pytest.mark.parametrize(
    "value",
    [
        *("0,3;1,2", "[[0, 3], [1, 2]]", "[0 3; 1 2]", "(0,3);(1,2)", "(0,6;2,4)/2", ["[0,3]", ["1", "2"]]),
        *(np.array([[0, 3], [1, 2]]), pd.DataFrame([[0, 3], [1, 2]]), str(np.array([[0, 3], [1, 2]]))),
    ],
    ids=lambda value: repr(value)[:16],
)
def test_matrices(value):
    assert matrix("payoff", value) == ((0, 3), (1, 2))


@pytest.mark.parametrize(
    "value",
    ["0,3,1,2", "0,5,3;1,2", "1,2,3;4,5,6", "0,x;1,2", np.eye(4), np.zeros((2, 2, 2)), 3, []],
    ids=repr,
)
def test_bad_matrices(value):
    with pytest.raises(InputError, match=r"^payoff: "):
        matrix("payoff", value)


@pytest.mark.parametrize(
    "value",
    ["2,8,32", "[32, 8, 2, 8]", np.array([2, 8, 32]), "{from: 2, to: 32, points: 3, scale: log}"],
    ids=str,
)
def test_times(value):
    assert time_list("times", value) == (2, 8, 32)


@pytest.mark.parametrize("value", ["0,05", "1,000", "2;8", "", -1, [], [math.inf]], ids=repr)
def test_bad_times(value):
    with pytest.raises(InputError, match=r"^times: "):
        time_list("times", value)


@pytest.mark.parametrize(
    "kind", [np.random.default_rng, np.random.RandomState, np.random.PCG64, random.Random]
)
def test_a_generator_gives_its_next_draw(kind):
    generator = kind(1)
    first, second = seed_from(generator), seed_from(generator)
    assert seed_from(kind(1)) == first != second and first != seed_from(kind(2))


def test_seed_sequences_and_fresh_seeds():
    sequence = np.random.SeedSequence([1, 2])
    assert seed_from(sequence) == seed_from(sequence) == seed_from([1, 2]) == seed_from(np.array([1, 2]))
    seeds = [seed_from(given) for given in (sequence, *sequence.spawn(2), None, None)]
    assert len(set(seeds)) == 5
    assert [seed_from(float(seed)) for seed in seeds] == seeds
    assert seed_from(np.uint64(2**64 - 1)) == 2**64 - 1


def test_paths(monkeypatch):
    monkeypatch.setenv("HOME", "/home/ada")
    monkeypatch.delenv("SCRATCH", raising=False)
    assert {path_text("folder", text) for text in ("~/out", "$HOME/out", "${HOME}/out")} == {"/home/ada/out"}
    assert path_text("folder", "out/~/$HOME") == "out/~/$HOME"
    with pytest.raises(InputError, match="SCRATCH, which is not set"):
        path_text("folder", "$SCRATCH/out")


def test_tolerances():
    assert tolerance_value("tolerance", "10^-4") == 1e-4
    for value in (1e-13, 0.02):
        with pytest.raises(InputError, match="between 1e-12 and"):
            tolerance_value("tolerance", value)
