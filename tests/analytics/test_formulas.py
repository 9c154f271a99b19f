"""The public formulas: their names, their values against the master equation, and what they refuse."""

import inspect
import re

import numpy as np
import pytest

import rpsfix
from rpsfix import InputError, analytics
from rpsfix.analytics.mean_field import conserved_quantity
from tests.project import ROOT

# A name is added here on purpose, and none is ever taken out.
SURFACE = {
    "mean_field_trajectory": "times options",
    "coexistence_point": "r",
    "law_of_the_weakest": "r",
    "law_of_stay_out": "r",
    "approximate_absorption": "share options",
    "approximate_fixation": "options",
    "quasi_neutral_fixation": "as_printed options",
    "approximate_T2": "options",
    "approximate_size_density": "size options",
    "approximate_mean_size": "options",
}
MORAN = {"model": "moran", "s": 0.01, "r": (3, 1, 1), "K": 120}
SWITCHING = {"K": 250, "gamma": 0.8}
TIMES = np.linspace(0, 100, 101)


def test_the_surface():
    assert set(analytics.__all__) == set(SURFACE)
    page = (ROOT / "docs/analytics.md").read_text()
    for name, arguments in SURFACE.items():
        function = getattr(analytics, name)
        assert list(inspect.signature(function).parameters) == arguments.split()
        assert re.search(r"Eqs?\. \(\d+\)", function.__doc__) and f"`{name}(" in page


def test_the_approximations_are_close_to_the_master_equation_under_weak_selection():
    solved = rpsfix.solve(**MORAN)
    assert analytics.approximate_absorption(**MORAN) == pytest.approx(solved.absorption, abs=0.02)
    # Without selection the formula gives K/2, and the true value is ln(27/16) K = 0.523 K.
    assert analytics.approximate_T2(**MORAN) == pytest.approx(0.5 / np.log(27 / 16) * solved.T2, rel=0.01)
    on_an_edge = rpsfix.solve(**MORAN, epsilon=0.2, initial=(30, 90, 0)).fixation[0]
    from_shares = analytics.approximate_absorption(**MORAN, epsilon=0.2, share=[0, "1/4", 1])
    assert from_shares[:, 0] == pytest.approx([0, on_an_edge, 1], abs=0.002)


def test_the_corrected_slope_is_the_true_one_and_the_papers_is_half():
    options = MORAN | {"s": 1e-4}
    true = rpsfix.solve(**options).fixation[0] - 1 / 3
    assert analytics.quasi_neutral_fixation(**options)[0] - 1 / 3 == pytest.approx(true, rel=0.01)
    printed = analytics.quasi_neutral_fixation(**options, as_printed=True)
    for halved in (printed, analytics.approximate_fixation(**options)):
        assert halved[0] - 1 / 3 == pytest.approx(true / 2, rel=0.01)


@pytest.mark.parametrize("s", [0, 0.1])
@pytest.mark.parametrize("formula", ["approximate_absorption", "approximate_fixation", "approximate_T2"])
def test_switching_has_the_two_limits(formula, s):
    def at(**environment):
        return getattr(analytics, formula)(s=s, r="1,5,5", **environment)

    assert at(**SWITCHING, nu=1e7) == pytest.approx(at(K=90))
    assert at(K_minus=50, K_plus=450, nu=0) == pytest.approx((at(K=50) + at(K=450)) / 2)


def test_the_size_against_its_exact_law():
    law, sizes = rpsfix.size_distribution(**SWITCHING, nu=0.1), np.arange(150, 350)
    density = analytics.approximate_size_density(size=sizes, **SWITCHING, nu=0.1)
    assert density == pytest.approx(law[sizes], rel=0.1)
    mean = law @ np.arange(len(law))
    assert analytics.approximate_mean_size(**SWITCHING, nu=0.1) == pytest.approx(mean, rel=0.01)


def test_the_laws():
    assert analytics.law_of_the_weakest(r="(1,5,5)/11") == {1}
    assert analytics.law_of_stay_out(r=np.array([3, 1, 1])) == {3}


def test_a_zero_sum_game_keeps_to_its_orbit_and_grows_logistically():
    path = analytics.mean_field_trajectory(times=TIMES, s=1, r=(3, 1, 1), K=100, initial=(5, 3, 2))
    assert list(path) == ["time", "N1", "N2", "N3", "N", "x1", "x2", "x3"]
    assert path.N.to_numpy() == pytest.approx(100 / (1 + 9 * np.exp(-TIMES)), rel=1e-9)
    assert np.ptp(conserved_quantity(path[["x1", "x2", "x3"]].to_numpy(), (0.6, 0.2, 0.2))) < 1e-9
    assert path.x1[1] > 0.5 and np.ptp(path.x1) > 0.3
    chemical = analytics.mean_field_trajectory(times=TIMES, model="chemical", r=(3, 1, 1), initial=(5, 3, 2))
    assert chemical.N1.to_numpy() == pytest.approx(10 * path.x1.to_numpy(), rel=1e-8)


def test_the_coexistence_point_stays():
    assert analytics.coexistence_point(r=(2, 3, 5)) == pytest.approx([0.3, 0.5, 0.2])
    path = analytics.mean_field_trajectory(times=50, s=1, r=(2, 3, 5), K=100, initial=(30, 50, 20))
    assert path[["N1", "N2", "N3"]].to_numpy()[0] == pytest.approx([30, 50, 20])


@pytest.mark.slow
def test_epsilon_decides_between_coexistence_and_a_heteroclinic_cycle():
    def last_shares(epsilon):
        options = {"s": 1, "r": (1, 1, 1), "K": 100, "initial": (5, 3, 2), "epsilon": epsilon}
        return analytics.mean_field_trajectory(times=2000, **options)[["x1", "x2", "x3"]].to_numpy()[0]

    assert last_shares(-0.5) == pytest.approx([1 / 3] * 3)
    assert 0 < last_shares(0.5).min() < 1e-30


def test_two_species_against_closed_forms():
    fitter = analytics.mean_field_trajectory(
        times=TIMES, model="moran", s=0.1, payoff="1,1;0,0", initial=(1, 99)
    )
    assert list(fitter) == ["time", "N1", "N2", "N", "x1", "x2"]
    assert fitter.x1.to_numpy() == pytest.approx(1 / (1 + 99 * np.exp(-0.1 * TIMES)), rel=1e-9)
    hawk_dove = analytics.mean_field_trajectory(times=[0, 1e3], s=0.2, payoff="0,3;1,2", K=50, initial=(1, 9))
    assert hawk_dove[["x1", "N"]].to_numpy().ravel() == pytest.approx([0.1, 10, 0.5, 50 * (1 + 0.2 * 1.5)])


def test_an_absent_species_stays_absent():
    path = analytics.mean_field_trajectory(times=[0, 500], s=1, r=(1, 1, 1), K=9, initial=(0, 1, 8))
    assert path.N1.tolist() == [0, 0] and path.x2.tolist() == pytest.approx([1 / 9, 1])


@pytest.mark.parametrize(
    ("formula", "options", "key"),
    [
        ("approximate_fixation", {"s": -1}, "s"),
        ("approximate_fixation", {"gama": 0.5}, "gama"),
        ("approximate_fixation", {"r": None, "payoff": "0,3;1,2"}, "payoff"),
        ("approximate_fixation", {"initial": (1, 2, 3)}, "initial"),
        ("approximate_T2", {"model": "chemical", "s": None}, "model"),
        ("approximate_T2", {"gamma": 0.5, "period": 1}, "period"),
        ("approximate_T2", {"K": 1e6, "gamma": 0.999999, "nu": 1}, "gamma"),
        ("approximate_absorption", {"share": [0.5, 50]}, "share"),
        ("quasi_neutral_fixation", {"s": 1}, "s"),
        ("quasi_neutral_fixation", {"gamma": 0.5, "nu": 1}, "gamma"),
        ("approximate_size_density", {"size": 100}, "gamma"),
        ("approximate_size_density", {"size": np.array([np.nan]), "gamma": 0.5, "nu": 1}, "size"),
        ("approximate_mean_size", {"epsilon": 0.1}, "epsilon"),
        ("mean_field_trajectory", {"times": 1, "gamma": 0.5, "nu": 1}, "gamma"),
        ("mean_field_trajectory", {"times": 1e12}, "times"),
    ],
)
def test_refusals(formula, options, key):
    with pytest.raises(InputError) as error:
        getattr(analytics, formula)(**{"s": 0.001, "r": (1, 5, 5), "K": 250} | options)
    assert error.value.key == key
