"""What a Snakemake user reads: the rules, the lines of progress, and the log of a failed job."""

import re
import subprocess
from types import SimpleNamespace

import pytest

from docs.rulegraph import mermaid_of
from rpsfix.pipeline.narration import Narrator, Task
from tests.project import ROOT, SMOKE, Project, jobs_in

RULES = {
    name: body
    for path in (ROOT / "workflow/rules").glob("*.smk")
    for name, body in re.findall(r"^rule (\w+):\n((?:    .*\n)+)", path.read_text(), re.MULTILINE)
}
FIGURES = [f"fig{number}" for number in range(1, 10)] + [f"figS{number}" for number in range(1, 7)]


def keys_of(name):
    return re.findall(r'"([\w.]+)"', re.search(r"config=\[(.*?)\]", RULES[name], re.DOTALL)[1])


def test_every_figure_is_written_out_in_the_papers_order():
    assert [name for name in RULES if name.startswith("fig")] == FIGURES
    for name in FIGURES:
        assert re.match(rf'    """Fig\. {name[3:]}, Secs?\. [^:]+: .+"""\n', RULES[name])
        assert f'module="rpsfix.paper.figures.{name}"' in RULES[name]


def test_a_figure_names_only_config_keys_that_its_tables_read():
    for name in FIGURES:
        read = [key for table in re.findall(r"rules\.(\w+)", RULES[name]) for key in keys_of(table)]
        sections = {key.split(".")[0] for key in read}
        assert {key.split(".")[0] for key in keys_of(name)} <= sections, name


def test_one_file_holds_all_that_snakemake_does_not_document():
    private = re.compile(r"\bworkflow\.\w|\.set_(input|output|params)|logger\.handlers|snakemake\.(?!utils)")
    files = [ROOT / "Snakefile", *(ROOT / "workflow").rglob("*.smk")]
    assert [path.name for path in files if private.search(path.read_text())] == ["internals.smk"]


@pytest.mark.parametrize(
    ("tasks", "seconds"),
    [
        ({n: Task("", 10) for n in range(40)}, 50),
        ({1: Task("", 80, needed_by=[2]), 2: Task("", 10), 3: Task("", 30)}, 90),
        ({1: Task("", 80, threads=8, needed_by=[2]), 2: Task("", 10)}, 20),
    ],
)
def test_eight_cores_share_only_the_work_that_can_be_shared(tasks, seconds):
    assert Narrator(tasks, slots=8).cost(on_a_cluster=False).endswith(f"roughly {seconds} s on 8 cores.")


def test_the_time_left_follows_the_clock_and_learns_from_finished_jobs(monkeypatch):
    clock = SimpleNamespace(now=1.0, monotonic=lambda: clock.now)
    monkeypatch.setattr("rpsfix.pipeline.narration.time", clock)
    narrator = Narrator({1: Task("first", 20, needed_by=[2]), 2: Task("second", 20)}, slots=8)
    assert narrator.started(1).split() == ["[", "0%,", "about", "40", "s", "left]", "first"]
    clock.now += 15
    assert narrator.seconds_left() == 25
    clock.now += 45
    narrator.finished(1)
    assert narrator.started(2).startswith("[ 50%, about 40 s left]")


@pytest.mark.slow
def test_a_profile_with_a_relative_path_serves_another_directory(tmp_path):
    options = "--profile", "workflow/profiles/slurm", "--directory", "elsewhere", "--config=runs=100"
    assert jobs_in(Project(tmp_path / "clone").run("snakemake", "laws", "-n", *options)) == {"laws": 1}


@pytest.mark.slow
def test_a_run_tells_of_each_job_in_one_short_line(finished):
    output = finished.run(
        "snakemake",
        "fig2",
        "nu_crossings",
        "--cores",
        2,
        *SMOKE,
        "--config",
        "runs=70",
        "fig1={K: [300, 200]}",
    )
    jobs = [line for line in output.splitlines() if line.startswith("[")]
    assert f"{len(jobs)} jobs to run: roughly" in output
    assert all(re.fullmatch(r"\[ *\d+%, about .* left\] +\w.{4,60}", line) for line in jobs)
    assert any(line.endswith(" Fig. 2") for line in jobs) and "solving 1 point at K = 300" in output
    assert len(output.splitlines()) < len(jobs) + 10


@pytest.mark.slow
def test_a_failed_job_can_be_run_again_under_a_debugger(finished):
    finished.edit("src/rpsfix/paper/figures/fig9.py", new="\nsecret = 6 * 7\n1 / 0\n")
    assert "ZeroDivisionError" in finished.run("snakemake", "fig9", "--cores", 1, *SMOKE, status=1)
    command = (finished.results / "logs/fig9.log").read_text().splitlines()[1]
    debugged = subprocess.run(
        command, shell=True, input="c\np secret\nq\nq\n", text=True, capture_output=True
    )
    assert "(Pdb) 42" in debugged.stdout


@pytest.mark.slow
def test_the_rule_graph_in_the_docs_is_current(tmp_path):
    project = Project(tmp_path / "clone")
    graph = project.run("snakemake", "--rulegraph", "--quiet", *SMOKE)
    assert mermaid_of(graph) in (ROOT / "docs/architecture.md").read_text()
