"""The examples in the docs run, and give what the pages say."""

import re
import shlex

import matplotlib.pyplot as plt
import numpy as np
import pytest
from click.testing import CliRunner

import rpsfix
from rpsfix.cli import main
from rpsfix.studies.definition import load_study
from tests.project import ROOT

TUTORIAL = ROOT / "docs/tutorial.md"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


def run(page):
    """The names that the page's Python leaves behind."""
    names = {}
    exec("\n".join(blocks(page, "python")), names)
    plt.close("all")
    return names


@pytest.mark.slow
@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if page != TUTORIAL and blocks(page, "python")],
    ids=lambda page: page.name,
)
def test_the_python_examples_run(page, monkeypatch):
    monkeypatch.chdir(ROOT / "tests/release/stored")  # it has results to load
    assert "rpsfix" in run(page)


def test_the_reference_has_an_example_of_every_call():
    examples = "".join(blocks(ROOT / "docs/api.md", "python"))
    assert [name for name in rpsfix.__all__ if name.islower() and f"rpsfix.{name}(" not in examples] == []


@pytest.mark.slow
def test_the_commands_of_the_reference_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (commands,) = blocks(ROOT / "docs/api.md", "sh")
    for command in commands.splitlines():
        assert CliRunner().invoke(main, shlex.split(command)[1:]).exit_code == 0, command


@pytest.mark.parametrize(("page", "points"), [("studies.md", 27), ("tutorial.md", 126)])
def test_the_study_examples_are_valid(tmp_path, page, points):
    (example,) = blocks(ROOT / "docs" / page, "yaml")
    (tmp_path / "study.yaml").write_text(example)
    assert len(load_study(tmp_path / "study.yaml").points) == points


@pytest.mark.slow
def test_the_tutorial_prints_draws_and_finds_what_it_says(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names = run(TUTORIAL)
    assert capsys.readouterr().out == "".join(blocks(TUTORIAL, "text"))
    shown = re.findall(r"\(pictures/(.*?)\)", TUTORIAL.read_text())
    assert sorted(path.name for path in tmp_path.iterdir()) == sorted(shown)

    for panel, (s, nu) in zip(names["panels"], names["papers_points"].values(), strict=True):
        lines = [one for one in panel.collections if not one.filled]
        line = np.concatenate([path.vertices for one in lines for path in one.get_paths()])
        line = line[line[:, 1].argsort()]
        assert 10 ** np.interp(np.log10(nu), line[:, 1], line[:, 0]) == pytest.approx(250 * s, rel=0.1)
    assert (round(names["steady"].fixation[0], 2), round(names["exact"].value.max(), 2)) == (0.08, 0.30)
    assert np.less(names["changing"].tail.TF[1:], names["steady"].tail.TF[1:]).all()
