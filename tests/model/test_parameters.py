"""What makes a point, and what is refused."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rpsfix
from rpsfix import InputError
from rpsfix.model.game import reaction_rates
from rpsfix.model.options import OPTIONS
from rpsfix.model.parameters import identity_of
from rpsfix.model.process import process_of
from rpsfix.model.validation import parameters_from

VALID = {"s": 0.1, "r": "1,5,5", "K": 250}


def test_equal_points_are_one_ensemble_and_near_ones_are_not():
    def identity(**options):
        return identity_of(parameters_from(VALID | options))

    assert len({identity(K=K) for K in (250, 250.0, "2.5e2", np.int64(250))}) == 1
    assert (
        len({identity(r=r) for r in ("1,5,5", "1/11,5/11,5/11", (0.1, 0.5, 0.5), np.array([2, 10, 10]))}) == 1
    )
    assert identity(**parameters_from(VALID).as_dict()) == identity()
    assert identity(epsilon=-0.0) == identity()
    assert identity(K=None, K_minus=50, K_plus=450, nu=1) == identity(gamma=0.8, nu=1)
    assert identity(gamma=0.8, nu=0.1, switching="periodic") == identity(gamma=0.8, period=20)
    assert identity(K=math.nextafter(250, 300)) != identity() != identity(s=math.nextafter(0.1, 1))


@pytest.mark.parametrize(
    ("gamma", "size"), [(0.1, 248), (0.3, 228), (0.5, 188), (0.7, 128), (0.8, 90), (0.9, 48)]
)
def test_the_initial_size_rounds_half_up(gamma, size):
    assert process_of(parameters_from(VALID | {"gamma": gamma, "nu": 1})).initial_size == size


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
        st.sampled_from(list(OPTIONS)),
        st.floats() | st.text(max_size=3) | st.lists(st.floats(), max_size=4),
        max_size=3,
    )
)
def test_any_options_give_parameters_or_an_input_error(options):
    try:
        point = parameters_from(VALID | options)
    except InputError as error:
        assert options and error.key in OPTIONS
    else:
        assert process_of(point).initial_size > 0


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


@pytest.mark.slow
@given(small_models())
def test_invariants_of_any_run(options):
    result = rpsfix.simulate(runs=40, records=True, threads=1, **options)
    process = process_of(result.parameters)
    assert (
        min(reaction_rates(process.game.rules(process.fixed_size), *options["initial"], result.parameters.K))
        >= 0
    )
    assert sum(result.fixation) == pytest.approx(1)
    records = result.records[result.records["edge"] > 0]
    assert np.isin((records["winner"] - records["edge"]) % 3, (0, 1)).all()
    assert (records["predators"] > 0).all() and (records["prey"] > 0).all()
    assert (records["expected_time2"] > 0).all() and np.isfinite(result.TF)
    assert all(result.fixation[i] == 0 for i in range(3) if options["initial"][i] == 0)


@pytest.mark.parametrize(
    "options",
    [
        {"gamma": 0.3, "nu": 0, "delta": 0.2, "epsilon": -0.1},
        {"gamma": 0.3, "nu": 0.7, "switching": "periodic"},
        {"model": "moran", "K": None, "initial": "1,2,3"},
        {"model": "chemical", "s": None},
    ],
    ids=str,
)
def test_the_parameters_of_a_result_can_be_passed_back(options):
    parameters = parameters_from(VALID | options)
    assert parameters_from(parameters.as_dict()) == parameters
