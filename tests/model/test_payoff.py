"""Games given by a payoff matrix: what is accepted, what is refused, and their rates."""

import json
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rpsfix import InputError
from rpsfix.model.game import reaction_rates
from rpsfix.model.parameters import identity_of, restore_parameters
from rpsfix.model.process import process_of
from rpsfix.model.validation import parameters_from

HAWK_DOVE = {"s": 0.1, "payoff": "0,3;1,2", "K": 51}


def test_every_spelling_is_one_point_that_can_be_passed_back():
    spellings = (
        "0,3;1,2",
        "[[0, 3], [1, 2]]",
        [[0, 3], [1, 2]],
        ("-0.0,3", "1,4/2"),
        np.array([[0, 3], [1, 2]]),
    )
    (point,) = {parameters_from(HAWK_DOVE | {"payoff": payoff, "initial": "1,9"}) for payoff in spellings}
    assert (point.payoff, point.r, point.species_count, point.initial) == (((0, 3), (1, 2)), None, 2, (1, 9))
    assert parameters_from(point.as_dict()) == restore_parameters(json.loads(identity_of(point))) == point


def test_a_cycle_keeps_the_identity_that_its_seeds_come_from():
    assert identity_of(parameters_from({"s": 0.5, "r": "1,1,2", "K": 9})) == (
        '{"K": 9.0, "delta": 0.0, "epsilon": 0.0, "gamma": 0.0, "initial": null, "model": "birth-death", '
        '"nu": 0.0, "period": null, "r": [0.25, 0.25, 0.5], "s": 0.5}'
    )


@pytest.mark.parametrize(
    ("options", "key"),
    [
        ({"payoff": "0,3;1"}, "payoff"),
        ({"payoff": np.eye(4)}, "payoff"),
        ({"payoff": [[0, np.nan], [1, 2]]}, "payoff"),
        ({"r": "1,5,5"}, "payoff"),
        ({"epsilon": 0.1}, "epsilon"),
        ({"model": "chemical", "s": None}, "payoff"),
        ({"s": None}, "s"),
        ({"s": 1e7}, "s"),
        ({"s": 1e300, "model": "moran"}, "s"),
        ({"initial": "1,2,3"}, "initial"),
        ({"payoff": np.eye(3), "initial": "1,2"}, "initial"),
        ({"model": "moran", "s": 1, "payoff": "-1,-1,0;-1,-1,0;0,0,0"}, "s"),
    ],
    ids=str,
)
def test_a_bad_game_names_its_key(options, key):
    with pytest.raises(InputError) as error:
        parameters_from(HAWK_DOVE | options)
    assert error.value.key == key


@pytest.mark.parametrize(
    ("game", "largest"),
    [({"payoff": "0,3;-1.5,2"}, "0.666666"), ({"payoff": "-4,0;0,0"}, "0.25"), ({"r": "1,5,5"}, "2.2")],
)
def test_the_largest_s_of_the_message_is_valid(game, largest):
    with pytest.raises(InputError, match=f"negative.*at most {largest} here"):
        parameters_from({"K": 9, "s": float(largest) * 1.00001, **game})
    assert parameters_from({"K": 9, "s": largest, **game}).s == float(largest)


def test_a_size_is_whole_within_rounding_and_a_refusal_shows_why_not():
    moran = HAWK_DOVE | {"model": "moran"}
    assert parameters_from(moran | {"K": 19.999999999999996}) == parameters_from(moran | {"K": 20})
    for options in (moran | {"K": 20.0000000001}, HAWK_DOVE | {"gamma": 1.0000000000000002, "nu": 1}):
        with pytest.raises(InputError) as error:
            parameters_from(options)
        assert float(re.search(r"got (\S+)$", error.value.cause)[1]) == options[error.value.key]


def test_either_of_two_species_may_get_the_odd_individual():
    assert process_of(parameters_from(HAWK_DOVE)).starts == (((25, 26, 0), 0, 0.5), ((26, 25, 0), 0, 0.5))


@pytest.mark.parametrize("model", ["birth-death", "moran"])
def test_r_and_epsilon_are_one_way_to_write_a_payoff(model):
    common = {"model": model, "s": 0.7, "K": 20}
    cycle = parameters_from(common | {"r": (0.2, 0.3, 0.5), "epsilon": 1})
    written_out = parameters_from(common | {"payoff": "0,0.2,-1;-0.4,0,0.3;0.5,-0.6,0"})
    np.testing.assert_allclose(process_of(cycle).game.selection, process_of(written_out).game.selection)
    np.testing.assert_allclose(*(reaction_rates(rules_of(p), 3, 7, 10, 20) for p in (cycle, written_out)))


def test_rates_by_hand():
    # At x = (1/4, 3/4) the fitnesses are 1 + 0.1 (9/4) and 1 + 0.1 (7/4).
    rates = reaction_rates(rules_of(parameters_from(HAWK_DOVE)), 1, 3, 0, 8)
    assert rates == pytest.approx((1.225, 3 * 1.175, 0, 0.5, 1.5, 0))


def rules_of(point):
    return process_of(point).game.rules(process_of(point).fixed_size)


@st.composite
def games(draw, entries):
    size = draw(st.sampled_from([2, 3]))
    return draw(st.lists(st.lists(entries, min_size=size, max_size=size), min_size=size, max_size=size))


@given(games(st.integers(-3, 9)))
def test_no_rate_is_negative_and_the_mean_fitness_has_its_range(payoff):
    point = parameters_from({"s": 1 / 3, "payoff": payoff, "K": 10})
    n1, first_two = np.triu_indices(61) if len(payoff) == 3 else (np.arange(61), 60)
    rates = np.array(reaction_rates(rules_of(point), n1, first_two - n1, 60 - first_two + 0 * n1, 10))
    mean = rates[:3].sum(axis=0) / 60
    largest = process_of(point).game.largest_mean_fitness(point.species_count)
    assert rates.min() >= 0 and process_of(point).peak == pytest.approx(10 * largest, rel=1e-15)
    assert -1e-12 <= largest - mean.max() < 2e-3


@given(games(st.floats(-1, 1e3)), st.floats(0, 0.99), st.sampled_from(["birth-death", "moran"]))
def test_any_matrix_within_the_limits_gives_finite_rates(payoff, s, model):
    process = process_of(parameters_from({"model": model, "s": s, "payoff": payoff, "K": 10}))
    assert np.isfinite([*process.rates([[5, 5, 0]], 0)[:, 0], process.peak]).all()


@given(games(st.floats()), st.floats(0, 1e300), st.sampled_from(["birth-death", "moran"]))
def test_any_matrix_gives_finite_rates_or_an_error_that_names_it(payoff, s, model):
    try:
        process = process_of(parameters_from({"model": model, "s": s, "payoff": payoff, "K": 10}))
    except InputError as error:
        assert error.key in ("s", "payoff")
        entries = np.ravel(payoff)
        assert not (np.abs(entries) < 1e3).all() or s * -entries.min() > 0.99 or s * entries.max() > 1e6
    else:
        assert np.isfinite([*process.rates([[5, 5, 0]], 0)[:, 0], process.peak]).all()
