"""Labelled input means what its labels say."""

import itertools

import numpy as np
import pandas as pd
import pytest

from rpsfix import InputError
from rpsfix.inputs.labels import aligned
from rpsfix.studies.definition import study_from

ROWS = [[-1, 4], [0, 2]]
GAME = pd.DataFrame(ROWS, index=["hawk", "dove"], columns=["hawk", "dove"])
SWAPPED = GAME[["dove", "hawk"]]
NUMBERED = pd.DataFrame(ROWS, index=[1, 2], columns=[1, 2])


@pytest.mark.parametrize(
    "payoff",
    [
        GAME,
        SWAPPED,
        SWAPPED.rename(columns=lambda name: f"vs {name.title()}"),
        pd.concat({"value": SWAPPED}, axis=1),  # as from `pivot` without `values`
        [GAME.loc["hawk"], SWAPPED.loc["dove"]],
        [{"hawk": -1, "dove": 4}, {"dove": 2, "hawk": 0}],
        GAME.reset_index(drop=True),
        GAME.set_axis([0, 1], axis=1),
        pd.DataFrame(ROWS)[[1, 0]],
        NUMBERED[[2, 1]].rename(columns=str),  # as from `read_csv`
    ],
)
def test_columns_follow_the_rows(payoff, capsys):
    assert aligned({"payoff": payoff}) == {"payoff": ROWS} and capsys.readouterr().err == ""


@pytest.mark.parametrize(
    ("payoff", "initial"),
    [
        (SWAPPED, pd.Series({"dove": 9, "hawk": 1})),
        (SWAPPED, {"dove": 9, "hawk": 1}),
        (SWAPPED, pd.Series([1, 9])),
        (ROWS, pd.Series({"N2": 9, "N1": 1})),
        (ROWS, {2: 9, 1: 1}),
        (NUMBERED.loc[[2, 1], [2, 1]], {"N1": 9, "N2": 1}),
    ],
)
def test_counts_follow_the_game(payoff, initial):
    assert aligned({"initial": initial, "payoff": payoff})["initial"] == [1, 9]


def test_any_order_of_three_labels():
    names, matrix = ["rock", "paper", "scissors"], np.arange(9).reshape(3, 3)
    game, counts = pd.DataFrame(matrix, names, names), pd.Series([1, 2, 3], names)
    for order in map(list, itertools.permutations(names)):
        assert aligned({"payoff": game[order]})["payoff"] == matrix.tolist()
        assert aligned({"r": 5 * counts, "initial": counts[order]}) == {
            "r": [5, 10, 15],
            "initial": [1, 2, 3],
        }


@pytest.mark.parametrize(
    "options",
    [
        {"payoff": GAME.rename(columns={"dove": "crow"})},
        {"payoff": GAME, "initial": pd.Series({"crow": 9, "hawk": 1})},
        {"payoff": ROWS, "initial": {"dove": 9, "hawk": 1}},
    ],
)
def test_labels_that_cannot_be_aligned_are_refused(options):
    with pytest.raises(InputError, match="do not match"):
        aligned(options)


def test_unrelated_labels_keep_their_places_with_a_notice(capsys):
    assert aligned({"payoff": GAME.set_axis(["left", "right"], axis=1)})["payoff"] == ROWS
    assert capsys.readouterr().err.count("read in the order given") == 1


def test_a_sweep_keeps_one_order_of_species():
    starts = pd.DataFrame({"dove": [9, 8], "hawk": [1, 2]})
    over = {"payoff": [SWAPPED, 2 * GAME.iloc[::-1]], "initial": starts}
    study = study_from({"model": "moran", "fixed": {"s": 0.1}, "sweep": over})
    assert study.axes == {"payoff": ["-1,4;0,2", "-2,8;0,4"], "initial": ["1,9", "2,8"]}


def test_the_environment_follows_the_rows_of_the_transitions():
    rates = pd.DataFrame([[2, 0], [0, 5]], index=["wet", "dry"], columns=["dry", "wet"])
    states = pd.DataFrame({"K": [20, 80]}, index=["dry", "wet"])
    found = aligned(
        {"payoff": GAME, "fitness": {"dove": 1, "hawk": "s"}, "transitions": rates, "environment": states}
    )
    assert (found["transitions"], found["environment"]) == ([[0, 2], [5, 0]], {"K": [80, 20]})
    assert found["fitness"] == ["s", 1]
