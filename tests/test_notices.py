"""Every way in says what a long job will cost, before it starts."""

import json

import pytest
from click.testing import CliRunner

import rpsfix
from rpsfix.cli import main

pytestmark = pytest.mark.slow  # trial runs need the kernels

ENDLESS = {"s": 1, "r": "1,1,1", "epsilon": -0.5, "K": 10_000}
PAPER = {"s": 0.1, "r": "1,5,5", "K": 250}


class Started(Exception):
    pass


@pytest.fixture
def said(monkeypatch, capsys):
    """What a call prints before its work begins."""

    def stop(*arguments):
        raise Started

    def call(function, *arguments, **options):
        monkeypatch.setattr(f"{function.__module__}.progress_bar", stop)
        with pytest.raises(Started):
            function(*arguments, **options)
        printed = capsys.readouterr()
        assert printed.out == ""
        return printed.err

    return call


def test_work_that_never_ends(said):
    calls = [
        said(rpsfix.simulate, **ENDLESS, runs=1),
        said(rpsfix.sample_path, **ENDLESS),
        said(rpsfix.sweep, {"initial": ["9,9,9", "3333,3333,3333"]}, **ENDLESS, threads=2),
        said(rpsfix.sample_paths, **ENDLESS, times=1e9),
    ]
    assert all("more than" in text and "did not end" in text for text in calls)
    assert "on one core" in calls[0] and "on 2 cores" in calls[2]


def test_paths_of_a_population_that_soon_dies_out_are_no_long_work(said):
    assert said(rpsfix.sample_paths, s=0.1, r="1,1,1", K=2, times=1e12) == ""


def test_the_solver_is_named_only_where_it_can_help(said):
    assert "`rpsfix exact`" in said(rpsfix.simulate, **PAPER, runs=1e8, threads=1)
    assert "`method: exact`" in said(rpsfix.sweep, {"epsilon": [0, 0.1]}, **PAPER, runs=1e8, threads=1)
    periodic = said(rpsfix.simulate, **PAPER, gamma=0.5, period=3, runs=1e8, threads=1)
    assert "This will take" in periodic and "exact" not in periodic


def test_long_solving(said):
    over = {"nu": {"from": 0.01, "to": 1, "points": 1000}}
    assert "on one core" in said(rpsfix.sweep, over, **PAPER, gamma=0.8, method="exact", times=30)


def test_short_work_starts_without_a_word(said):
    calls = rpsfix.simulate, rpsfix.solve, rpsfix.sample_path, rpsfix.fixation_by_start
    assert [said(call, **PAPER) for call in calls] == [""] * 4
    assert said(rpsfix.sample_paths, **ENDLESS, times=10) == ""


@pytest.mark.parametrize("command", ["simulate", "exact"])
def test_json_stays_clean(monkeypatch, command):
    monkeypatch.setattr("rpsfix.notices._LONG_SECONDS", 0)
    result = CliRunner().invoke(main, [command, "--s", "1", "--r", "1,1,1", "--K", "5", "--json"])
    assert "fixation" in json.loads(result.stdout) and "This will take" in result.stderr


def test_a_long_study_points_to_the_solver(tmp_path):
    (tmp_path / "long.yaml").write_text("fixed: {s: 0.1, r: [1, 5, 5]}\nsweep: {K: [250, 300]}\nruns: 1e8\n")
    result = CliRunner().invoke(main, ["study", str(tmp_path / "long.yaml"), "--estimate"])
    assert "on one core" in result.stdout and "`method: exact`" in result.stderr
