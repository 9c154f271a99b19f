"""Imports run one way, and the library needs nothing of the paper."""

import re
import shutil

import pytest

from rpsfix.support.digests import reachable_modules
from tests.project import ROOT, Project

# A part may import from those before it only.
LAYERS = [
    *("errors", "support", "inputs", "model", "results", "simulation", "analytics", "exact", "notices"),
    *("plotting", "studies", "api", "pipeline", "paper", "cli", "__main__", "__init__"),
]
# Figures and claims know these through tables alone.
COMPUTING = ("rpsfix.results.store", "rpsfix.simulation", "rpsfix.exact", "rpsfix.paper.quantities")
MODULES = {
    ".".join(path.relative_to(ROOT / "src").with_suffix("").parts): path
    for path in (ROOT / "src/rpsfix").rglob("*.py")
}


def test_imports_run_one_way():
    for module, path in MODULES.items():
        # The digests behind the caches follow only the form `from rpsfix... import`.
        assert not re.search(
            r"^\s*(import (rpsfix|snakemake)|from (\.|snakemake))", path.read_text(), re.M
        ), path
        imported = {name.split(".")[1] for name in reachable_modules(module)}
        assert imported <= set(LAYERS[: LAYERS.index(module.split(".")[1]) + 1]), path


@pytest.mark.parametrize(
    ("part", "barred"), [("figures", (*COMPUTING, "rpsfix.analytics")), ("claims", COMPUTING)]
)
def test_figures_only_draw_and_claims_only_judge(part, barred):
    modules = [module for module in MODULES if module.startswith(f"rpsfix.paper.{part}.")]
    assert len(modules) > 5
    assert [name for name in reachable_modules(*modules) if name.startswith(barred)] == []


def test_the_library_and_the_pipeline_name_no_figure():
    for module, path in MODULES.items():
        if module.split(".")[1] in ("pipeline", "plotting", "studies", "results", "support"):
            assert not re.search(r"\bfig(S?\d)|\bFig\. ", path.read_text()), path


@pytest.mark.slow
def test_a_study_runs_with_the_paper_deleted(tmp_path):
    project = Project(tmp_path / "clone")
    shutil.rmtree(project.own_the_source() / "rpsfix/paper")
    (project.folder / "mine.yaml").write_text("fixed: {s: 0.5, r: [1, 5, 5]}\nsweep: {K: [5, 9]}\nruns: 50\n")
    project.run("rpsfix", "study", "mine.yaml")
    assert (project.folder / "results/studies/mine.png").exists()
