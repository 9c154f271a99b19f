"""The docs' links and figures, and the environments."""

import json
import re

import pandas as pd
import pytest
import yaml
from packaging.requirements import Requirement

from tests.project import ROOT

PAGES = [
    ROOT / "README.md",
    ROOT / "figures/README.md",
    ROOT / "config/README.md",
    *sorted((ROOT / "docs").glob("*.md")),
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_quotes_the_gallerys_tally():
    tally = json.loads((ROOT / "figures/claims.json").read_text())["tally"]
    text = " ".join((ROOT / "README.md").read_text().split())
    assert all(f"{count} {verdict}" in text for verdict, count in tally.items())


def test_the_conda_environment_is_in_step_with_the_lock_file():
    locked = map(Requirement, (ROOT / "envs/requirements.lock").read_text().splitlines())
    pins = {
        f"{one.name}{one.specifier}"
        for one in locked
        if not one.marker or one.marker.evaluate({"python_full_version": "3.11.0"})
    }
    conda = yaml.safe_load((ROOT / "envs/environment.yaml").read_text())["dependencies"][-1]["pip"]
    needed = re.search(r"\ndependencies = (\[.*?\n\])", (ROOT / "pyproject.toml").read_text(), re.DOTALL)[1]
    assert set(conda) <= pins
    assert {Requirement(line).name for line in conda} == set(re.findall(r'"([\w-]+)', needed))


def test_the_readme_quotes_the_gallerys_agreement():
    summary = (
        pd.read_csv(ROOT / "figures/agreement.csv").query("series == 'summary'").set_index("quantity").value
    )
    text = " ".join((ROOT / "README.md").read_text().split())
    assert summary["passed"] == 1 and f"All {summary['scores']:,.0f} simulated estimates pass" in text
    assert (
        f"spread of {summary['standard deviation']:.2f}, and the largest is {summary['largest score']:.2f}"
        in text
    )
