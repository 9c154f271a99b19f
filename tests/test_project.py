"""The docs, the environments and the direction of imports."""

import json
import re

import pytest
import yaml
from packaging.requirements import Requirement

import rpsfix
from rpsfix.studies.definition import load_study
from rpsfix.support.digests import reachable_modules
from tests.project import ROOT

PAGES = [
    ROOT / "README.md",
    ROOT / "figures/README.md",
    ROOT / "config/README.md",
    *sorted((ROOT / "docs").glob("*.md")),
]
# A part may import from those before it only.
LAYERS = [
    *("errors", "folders", "atomic", "startup", "progress", "intervals", "digests", "uncertain"),
    *("inputs", "model", "results", "estimates", "store", "printing", "simulation", "analytics", "exact"),
    *("tables", "quantities", "claims", "figures", "studies", "pipeline"),
    *("api", "cli", "__main__", "__init__"),
]
# Figures and claims know these through tables alone.
COMPUTING = {"store", "simulation", "exact", "quantities"}


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


def test_the_python_examples_run(smoke, monkeypatch):
    monkeypatch.chdir(smoke.folder)
    examples = [block for page in PAGES for block in blocks(page, "python")]
    namespace = {}
    for example in examples:
        exec(example, namespace)
    assert all(f"rpsfix.{name}(" in "".join(examples) for name in rpsfix.__all__ if name.islower())


def test_the_study_example_is_valid(tmp_path):
    (example,) = [block for block in blocks(ROOT / "docs/configuration.md", "yaml") if "sweep:" in block]
    (tmp_path / "study.yaml").write_text(example)
    assert len(load_study(tmp_path / "study.yaml").points) == 27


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


def test_imports_run_one_way():
    for path in (ROOT / "src/rpsfix").rglob("*.py"):
        parts, text = path.relative_to(ROOT / "src").with_suffix("").parts, path.read_text()
        # The digests behind the caches follow only this form of import.
        assert not re.search(r"^\s*(import (rpsfix|snakemake)|from (\.|snakemake))", text, re.MULTILINE), path
        imported = {module.split(".")[1] for module in reachable_modules(".".join(parts))}
        assert imported <= set(LAYERS[: LAYERS.index(parts[1]) + 1]), path
        assert parts[1] not in ("figures", "claims") or not imported & COMPUTING, path
