"""Numbers, parameters and files, as people type and save them."""

import contextlib
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rpsfix
from rpsfix import InputError
from rpsfix.inputs.files import read_yaml
from rpsfix.inputs.ranges import listed
from rpsfix.inputs.values import number, seed_value
from rpsfix.model.rates import reaction_rates, rules_of
from rpsfix.model.validation import OPTIONS, parameters_from
from rpsfix.pipeline.config import load_config
from rpsfix.pipeline.plan import Plan

VALID = {"s": 0.1, "r": "1,5,5", "K": 250}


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


def test_equal_points_are_one_ensemble_and_near_ones_are_not():
    def identity(**options):
        return parameters_from(VALID | options).identity()

    assert len({identity(K=K) for K in (250, 250.0, "2.5e2", np.int64(250))}) == 1
    assert (
        len({identity(r=r) for r in ("1,5,5", "1/11,5/11,5/11", (0.1, 0.5, 0.5), np.array([2, 10, 10]))}) == 1
    )
    assert identity(**parameters_from(VALID).as_dict()) == identity()
    assert identity(epsilon=-0.0) == identity()
    assert identity(K=None, K_minus=50, K_plus=450, nu=1) == identity(gamma=0.8, nu=1)
    assert identity(gamma=0.8, nu=0.1, switching="periodic") == identity(gamma=0.8, period=20)
    assert identity(K=math.nextafter(250, 300)) != identity() != identity(s=math.nextafter(0.1, 1))


def test_ranges_hit_the_values_that_people_type():
    assert listed("s", {"from": "1e-3", "to": 1, "points": 13, "scale": "log"}) == [
        10 ** (k / 4) for k in range(-12, 1)
    ]
    assert listed("delta", {"from": -0.6, "to": 0.6, "points": 5}) == [-0.6, -0.3, 0, 0.3, 0.6]


@pytest.mark.parametrize(
    ("gamma", "size"), [(0.1, 248), (0.3, 228), (0.5, 188), (0.7, 128), (0.8, 90), (0.9, 48)]
)
def test_the_initial_size_rounds_half_up(gamma, size):
    assert parameters_from(VALID | {"gamma": gamma, "nu": 1}).initial_size == size


@pytest.mark.parametrize(
    ("options", "key"),
    [
        ({"s": -1}, "s"),
        ({"s": None}, "s"),
        ({"s": 2.3}, "s"),
        ({"s": 1e9, "epsilon": -1 + 1e-10}, "s"),
        ({"epsilon": -1}, "epsilon"),
        ({"r": "1,0,5"}, "r"),
        ({"r": "1,5"}, "r"),
        ({"r": {1, 2, 3}}, "r"),
        ({"K": 0.2}, "K"),
        ({"K": 1e12}, "K"),
        ({"gamma": 1, "nu": 1}, "gamma"),
        ({"gamma": 0.5}, "nu"),
        ({"gamma": 0.5, "nu": -1}, "nu"),
        ({"gamma": 0.5, "nu": 1e12}, "nu"),
        ({"gamma": 0.5, "nu": 1, "delta": 1}, "delta"),
        ({"gamma": 0.5, "nu": 1, "period": 1}, "period"),
        ({"gamma": 0.5, "period": 0}, "period"),
        ({"nu": 1}, "nu"),
        ({"K_minus": 5, "K_plus": 9, "nu": 1}, "K"),
        ({"K": None, "K_minus": 9, "K_plus": 5, "nu": 1}, "K_minus"),
        ({"K": None, "K_minus": 9, "nu": 1}, "K_plus"),
        ({"initial": "0,0,0"}, "initial"),
        ({"initial": "1,-1,3"}, "initial"),
        ({"initial": "1,1.5,3"}, "initial"),
        ({"model": "moran", "K": 50.5}, "K"),
        ({"model": "moran", "initial": "1,2,3"}, "initial"),
        ({"model": "moran", "gamma": 0.5}, "gamma"),
        ({"model": "chemical"}, "s"),
        ({"model": "morna"}, "model"),
        ({"gama": 0.5}, "gama"),
        ({"runs": 0}, "runs"),
        ({"runs": 1e15}, "runs"),
        ({"runs": 10.5}, "runs"),
        ({"seed": -1}, "seed"),
        ({"threads": 0}, "threads"),
    ],
)
def test_bad_parameters_name_their_key(options, key):
    with pytest.raises(InputError) as error:
        rpsfix.simulate(**VALID | options)
    assert error.value.key == key


@given(
    st.dictionaries(
        st.sampled_from(OPTIONS),
        st.floats() | st.text(max_size=3) | st.lists(st.floats(), max_size=4),
        max_size=3,
    )
)
def test_any_options_give_parameters_or_an_input_error(options):
    with contextlib.suppress(InputError):
        assert parameters_from(VALID | options).initial_size > 0


@st.composite
def small_models(draw):
    r = draw(st.tuples(*[st.floats(0.01, 1)] * 3))
    epsilon = draw(st.floats(-0.5, 2))
    s = draw(st.floats(0, 1)) * sum(r) / max(r) / (1 + epsilon)
    initial = draw(st.tuples(st.integers(1, 6), st.integers(0, 6), st.integers(0, 6)))
    options = {"s": s, "r": r, "epsilon": epsilon, "initial": initial}
    if draw(st.booleans()):
        return options | {"model": "moran"}
    return options | {
        "K": draw(st.floats(0.5, 10)),
        "gamma": draw(st.floats(0, 0.9)),
        "nu": draw(st.floats(0, 10)),
    }


@given(small_models())
def test_invariants_of_any_run(options):
    result = rpsfix.simulate(runs=40, records=True, threads=1, **options)
    assert min(reaction_rates(rules_of(result.parameters), *options["initial"], result.parameters.K)) >= 0
    assert sum(result.fixation) == pytest.approx(1)
    records = result.records[result.records["edge"] > 0]
    assert np.isin((records["winner"] - records["edge"]) % 3, (0, 1)).all()
    assert (records["predators"] > 0).all() and (records["prey"] > 0).all()
    assert (records["expected_time2"] > 0).all() and np.isfinite(result.TF)
    assert all(result.fixation[i] == 0 for i in range(3) if options["initial"][i] == 0)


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


@pytest.mark.parametrize(
    ("overlay", "message"),
    [
        ({"rnus": 5}, "rnus: unknown key; did you mean 'runs'"),
        ({"switching": {"gama": 0.5}}, "switching.gama: unknown key; did you mean 'gamma'"),
        ({"switching": {"gamma": "1"}}, "switching.gamma: "),
        ({"selection": {"point": 3}}, "selection.point: unknown key; did you mean 'points'"),
        ({"selection": [0.1, 5]}, "selection.*birth rate could be negative"),
        ({"games": {"r1": [1, -1, 1]}}, "games.r1: "),
        ({"fig9": {"K": [77]}}, "fig9.K: 77"),
        ({"fig7": 3}, "fig7: must hold the keys"),
        ({"folders": {"results": "a{b}"}}, "folders.results: "),
    ],
)
def test_bad_config(overlay, message):
    with pytest.raises(InputError, match=message):
        Plan(load_config(overlay))


def test_overrides_may_be_text():
    config = load_config(
        {"runs": "2e3", "switching": {"K": "1e2"}, "fig8": {"direct": "True"}, "games": {"r1": "1,2,3"}}
    )
    assert (config.runs, config.switching.K, config.switching.gamma, config.fig8.direct) == (
        2000,
        100,
        0.8,
        True,
    )
    assert config.games.r1 == [1, 2, 3]
