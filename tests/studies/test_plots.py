"""What the plot of a study shows."""

import itertools

import matplotlib.pyplot as plt
import numpy as np
import pytest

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
