"""Numbers, ranges and files, as people type and save them."""

import contextlib
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rpsfix import InputError
from rpsfix.inputs.files import read_yaml
from rpsfix.inputs.ranges import listed
from rpsfix.inputs.values import number, seed_value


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


@given(st.text("0123456789_.eE+-/^*(){} ,", max_size=14))
def test_any_text_is_a_finite_number_or_an_input_error(text):
    with contextlib.suppress(InputError):
        assert math.isfinite(number("key", text))


@given(st.integers(0, 2**128 - 1))
def test_seeds_keep_every_digit(seed):
    assert seed_value(str(seed)) == seed


def test_ranges_hit_the_values_that_people_type():
    assert listed("s", {"from": "1e-3", "to": 1, "points": 13, "scale": "log"}) == [
        10 ** (k / 4) for k in range(-12, 1)
    ]
    assert listed("delta", {"from": -0.6, "to": 0.6, "points": 5}) == [-0.6, -0.3, 0, 0.3, 0.6]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends_change_nothing(tmp_path, encoding, newline):
    path = tmp_path / "file.yaml"
    path.write_bytes("runs: 1e4  # ± 1%\nname: no\nr: [010, 5]\n".replace("\n", newline).encode(encoding))
    assert read_yaml(path) == {"runs": "1e4", "name": "no", "r": ["010", "5"]}


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("a: 1\ntitle: Größe".encode("cp1252"), "line 2: is not UTF-8"),
        (b"a:\n  b: 1\n  b: 2", "line 3: duplicate key 'b'"),
        (b"a: [1", "not valid YAML"),
        (b"", "key: value"),
        (b"a: &x [*x]", "nested too deeply"),
        (b"a: " + b"[" * 600, "nested too deeply"),
        (b"#" * 1_000_001, "larger than"),
    ],
    ids=lambda value: repr(value)[:20],
)
def test_bad_files(tmp_path, data, message):
    (tmp_path / "file.yaml").write_bytes(data)
    with pytest.raises(InputError, match=message):
        read_yaml(tmp_path / "file.yaml")
