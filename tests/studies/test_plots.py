"""What the plot of a study shows."""

import itertools

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.text import Text

import rpsfix
from rpsfix.studies.labels import value_texts

QUANTITIES = ["survival", "TF", "switches", "winner", "tail", "paths"]


@pytest.fixture
def drawn():
    """Gives the table of a sweep, and its figure."""
    yield lambda over, kind="auto", **options: (rpsfix.sweep(over, plot=kind, **options), plt.gcf())
    plt.close("all")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("over", "fixed", "kind", "panels"),
    [
        ({"K": [5, 9], "r": ["1,5,5", "3,1,1"]}, {}, "curves", 12),
        ({"model": ["moran", "birth-death"], "K": [5, 9]}, {"r": "1,5,5"}, "map", 25),
    ],
)
def test_every_kind_of_quantity_has_its_panels(drawn, over, fixed, kind, panels):
    _, figure = drawn(over, kind, s=0.5, **fixed, quantities=QUANTITIES, times=[1, 4], runs=3, method="both")
    assert len(figure.axes) == panels and all(panel.has_data() for panel in figure.axes)


@pytest.mark.slow
def test_both_draws_curves_through_symbols(drawn):
    table, figure = drawn({"K": [9, 4, 6]}, s=0.5, payoff="0,3;1,2", method="both", runs=50, seed=7)
    symbols, curve = figure.axes[0].lines[:2]
    assert (symbols.get_linestyle(), symbols.get_marker()) == ("None", "o")
    assert (curve.get_linestyle(), curve.get_marker(), curve.get_color()) == ("-", "", symbols.get_color())
    solved = table.query("method == 'exact' and species == 1").sort_values("K")
    np.testing.assert_allclose(curve.get_xydata(), solved[["K", "value"]])
    assert [text.get_text() for text in figure.subfigs[0].legends[0].texts] == ["species 1", "species 2"]
    assert "payoff = (0, 3; 1, 2)" in figure.get_supxlabel() and "seed 7" in figure.get_supxlabel()


@pytest.mark.slow
@pytest.mark.parametrize("second", [{}, {"K": [5, 6]}], ids=["one panel", "three panels"])
def test_the_ticks_of_swept_weights_do_not_collide(drawn, second):
    weights = [np.array([1, 5, n]) / (6 + n) for n in np.linspace(1, 9, 14)]
    _, figure = drawn({"r": weights} | second, model="chemical", method="exact", **{} if second else {"K": 5})
    figure.draw_without_rendering()
    labels = figure.axes[0].get_xticklabels()
    assert labels[0].get_text() == "(1, 5, 1)/7" and max(len(one.get_text()) for one in labels) < 25
    # Turned labels are parallel strips, which are apart if their anchors are.
    anchors = [figure.axes[0].transData.transform((one.get_position()[0], 0))[0] for one in labels]
    height = labels[0].get_fontsize() * figure.dpi / 72
    needed = (
        height / np.sin(np.radians(45)) if labels[0].get_rotation() else labels[1].get_window_extent().width
    )
    assert all(right - left > needed for left, right in itertools.pairwise(anchors))


@pytest.mark.parametrize(
    ("values", "texts"),
    [
        ([f"{1 / 11},{5 / 11},{5 / 11}", "0.6,0.2,0.2"], ["(1, 5, 5)/11", "(0.6, 0.2, 0.2)"]),
        ([f"{10**-0.25},1,1", "1000,20,0"], ["(0.562, 1, 1)", "(1000, 20, 0)"]),
        (["0,3;1,2", "-0.5,3;1,2"], ["(0, 3; 1, 2)", "(-0.5, 3; 1, 2)"]),
        ([0.10001, 0.10002], ["0.10001", "0.10002"]),
        ([1000.0, 10**-2.5], ["1000", "0.00316"]),
    ],
)
def test_values_are_short_and_distinct(values, texts):
    assert value_texts(values) == texts


def texts_of(figure):
    figure.draw_without_rendering()
    return [text.get_text() for text in figure.findobj(Text) if text.get_visible()]


def test_the_map_of_the_winner_has_a_key_for_each_shade(drawn):
    over = {"r": ["1,5,5", "5,1,5", "1,1,1"], "K": {"from": 3, "to": 96, "points": 6, "scale": "log"}}
    names = ["rock", "paper", "scissors"]
    table, figure = drawn(over, "map", model="chemical", method="exact", quantities="winner", species=names)
    panel = figure.axes[0]
    for species, image in zip((1, 2), panel.images[1:], strict=True):
        leads = table.value[(table.species == species) & (table.low > 0)]
        np.testing.assert_array_equal(image.get_array().compressed(), leads)
        assert list(image.colorbar.norm.boundaries) == [0, 0.1, 0.2, 0.4, 1]
    assert {"rock wins most often", "paper wins most often", "lead over the runner-up"} <= set(
        texts_of(figure)
    )
    ticks = {tick.get_text(): tick.get_position()[1] for tick in panel.get_yticklabels()}
    assert ticks["10"] == pytest.approx(np.log2(10 / 3))


@pytest.mark.slow
def test_names_and_formulas_stay_text(drawn):
    over = {"a_b": [0.1, 0.2], "fitness": [["2^a_b", "min(1, 2)"], "1 + a_b*x1^2"]}
    _, figure = drawn(over, K=4, initial=[2, 2], runs=5, species=[r"$\no$", "_wild"])
    texts = texts_of(figure)
    assert {"a_b", "fitness = [2^a_b, min(1, 2)]", "fitness = 1 + a_b*x1^2", r"\$\no\$"} <= set(texts)


@pytest.mark.slow
def test_a_single_time_is_drawn_along_the_sweep_or_as_a_map(drawn):
    options = {"payoff": "0,3;1,2", "s": 0.5, "until": 4, "runs": 50}
    table, figure = drawn({"K": [4, 8]}, **options)
    remaining = table[table.quantity == "tail.TF"]
    np.testing.assert_array_equal(figure.axes[0].lines[0].get_xydata(), remaining[["K", "value"]])
    assert "T_F>4" in figure.axes[0].get_ylabel()
    table, figure = drawn({"K": [4, 8], "nu": [0, 1, 2]}, "map", gamma=0.5, **options)
    cells = table[table.quantity == "tail.TF"].pivot(index="nu", columns="K", values="value")
    np.testing.assert_array_equal(figure.axes[0].images[0].get_array(), cells)


def test_a_rare_mutant_gets_its_own_scale_and_a_file_leaves_pyplot_alone(drawn, tmp_path):
    options = {"model": "moran", "payoff": "0,0;1,1", "initial": [1, 29], "method": "exact"}
    _, figure = drawn({"s": [0, 0.1]}, True, **options)
    assert figure.axes[0].get_ylim()[1] < 0.05 < 0.95 < figure.axes[1].get_ylim()[0]
    settings = dict(plt.rcParams)
    assert drawn({"s": [0, 0.1]}, tmp_path / "a.svg", **options)[1] is figure and plt.rcParams == settings
    assert "<svg" in (tmp_path / "a.svg").read_text()
