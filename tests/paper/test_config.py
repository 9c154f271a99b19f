"""The workflow's config and its overlays."""

import pytest

from rpsfix import InputError
from rpsfix.paper.config import Config
from rpsfix.paper.plan import paper_plan
from rpsfix.paper.point_sets import point_sets
from rpsfix.pipeline.settings import config_with


@pytest.mark.parametrize(
    ("overlay", "message"),
    [
        ({"rnus": 5}, "rnus: unknown key; did you mean 'runs'"),
        ({"switching": {"gama": 0.5}}, "switching.gama: unknown key; did you mean 'gamma'"),
        ({"switching": {"gamma": "1"}}, "switching.gamma: "),
        ({"selection": {"point": 3}}, "selection.point: unknown key; did you mean 'points'"),
        ({"selection": [0.1, 5]}, "selection.*birth rate, could be negative"),
        ({"games": {"r1": [1, -1, 1]}}, "games.r1: "),
        ({"fig9": {"K": [77]}}, "fig9.K: 77"),
        ({"fig7": 3}, "fig7: must hold the keys"),
        ({"folders": {"results": "a{b}"}}, "folders.results: "),
    ],
)
def test_bad_config(overlay, message):
    with pytest.raises(InputError, match=message):
        paper_plan(config_with(overlay))


def test_overrides_may_be_text():
    overlay = {"runs": "2e3", "switching": {"K": "1e2"}, "fig8": {"direct": "True"}, "games": {"r1": "1,2,3"}}
    config = Config.checked(config_with(overlay))
    assert (config.runs, config.switching.K, config.switching.gamma, config.fig8.direct) == (
        2000,
        100,
        0.8,
        True,
    )
    assert config.games.r1 == [1, 2, 3]


def test_selection_may_be_too_strong_for_the_games_that_only_the_residuals_add():
    sets = point_sets(Config.checked(config_with({"selection": [0.1, 1.5]})))
    shifted = [point for point in sets["residuals_solved"].points if point.epsilon > 0]
    assert sorted(point.s for point in shifted) == [0.1, 0.1, 1.5]
