"""Signals, profiles, conda and SLURM, with stand-ins for the outside programs."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path
from unittest.mock import Mock

import psutil
import pytest

from rpsfix.pipeline.processes import _terminate_jobs
from rpsfix.support.atomic import atomic_file, write_text
from tests.project import SMOKE, Project

ON_THE_CLUSTER = (
    *("--profile", "workflow/profiles/slurm", "--retries", 0),
    *("--slurm-init-seconds-before-status-checks", 1, "--seconds-between-status-checks", 1),
)
LONG_STUDY = "fixed: {s: 0.001, r: [1, 1, 1]}\nsweep: {K: [1e5]}\nruns: 200\n"


def stand_in(folder, name, script):
    folder.mkdir(exist_ok=True)
    (folder / name).write_text(f"#!/bin/sh\n{script}\n")
    (folder / name).chmod(0o755)


@pytest.mark.slow
@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_a_killed_study_can_be_taken_up_again(tmp_path, number):
    """`kill` leaves nothing behind. After `kill -9` of everything, the message says how to unlock."""
    project = Project(tmp_path / "clone")
    (project.folder / "long.yaml").write_text(LONG_STUDY)
    command = [sys.executable, "-m", "rpsfix", "study", "long.yaml"]
    process = psutil.Popen(command, cwd=project.folder, env=project.environment, stderr=subprocess.DEVNULL)
    while not any(project.folder.glob("results/logs/ensembles/*/*.json")):
        assert process.poll() is None
        time.sleep(0.05)
    children = process.children(recursive=True)
    for one in [process, *children] if number == signal.SIGKILL else [process]:
        one.send_signal(number)
    assert process.wait(30) in (143, -9)
    psutil.wait_procs(children, timeout=1)
    assert [one for one in children if one.is_running() and one.status() != "zombie"] == []
    if number == signal.SIGKILL:
        assert "`-- --unlock`" in project.run("rpsfix", "study", "long.yaml", status=1)
        project.run("rpsfix", "study", "long.yaml", "--", "--unlock")
    assert not any(project.folder.glob("results/.snakemake/locks/*"))


def test_a_second_writer_leaves_the_partial_file_of_a_live_one(tmp_path):
    (tmp_path / ".shard.dead.partial").touch()
    with atomic_file(tmp_path / "shard") as file:
        file.write(b"first")
        write_text(tmp_path / "shard", "second")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("shard", "first")]


def test_a_child_that_has_just_ended_does_not_spare_the_others():
    job = Mock(**{"cmdline.return_value": ["python", "-m", "rpsfix.pipeline.job"]})
    ended = Mock(**{"cmdline.side_effect": psutil.NoSuchProcess(1)})
    other = Mock(**{"cmdline.return_value": ["scancel"]})
    _terminate_jobs(Mock(**{"children.return_value": [ended, job, other, ended]}))
    assert (job.terminate.call_count, other.terminate.call_count) == (1, 0)


def with_a_stand_in_cluster(folder, **scripts):
    for name in ("sacct", "sacctmgr", "sbatch", "scancel", "scontrol", "sinfo", "squeue", "srun", "sshare"):
        stand_in(folder / "bin", name, scripts.get(name, "exit 0"))
    return Project(folder / "clone", PATH=f"{folder / 'bin'}:{os.environ['PATH']}")


@pytest.mark.slow
def test_a_cluster_job_finds_its_study_and_its_error_reaches_the_user(tmp_path):
    """The job reads the rules again, in another process. Its rate is negative in one run of a thousand."""
    project = with_a_stand_in_cluster(
        tmp_path,
        sbatch='for word; do case $word in --wrap=*) sh -c "${word#*=}" >/dev/null 2>&1;; esac; done; echo 7',
        srun='while [ ! -x "$1" ]; do shift; done; exec "$@"',
        sacct='echo "7|FAILED"',
        squeue='echo "7|FAILED"',
    )
    fixed = "{model: moran, fitness: [1 - a*(N1 > 9), 2], initial: [1, 19]}"
    (project.folder / "it's mine.yaml").write_text(f"fixed: {fixed}\nsweep: {{a: [0, 3]}}\nruns: 2e4\n")
    output = project.run("rpsfix", "study", "it's mine.yaml", *ON_THE_CLUSTER, status=1)
    assert output.count("Failed: simulating 2 points") == output.count("\nError: ") == 1
    assert all(part in output for part in ("N1 > 9", "N1 = 10", '"a": 3')) and "Traceback" not in output


@pytest.mark.slow
def test_a_submission_that_fails_for_any_reason_fails_aloud(tmp_path):
    scripts = {"sacctmgr": "echo physics", "sbatch": "echo the queue is closed >&2; exit 1"}
    project = with_a_stand_in_cluster(tmp_path, **scripts)
    study = (
        "fixed: {s: 0.5, r: [1, 5, 5]}\nsweep: {K: [5]}\nmethod: both\nquantities: [TF, paths]\ntimes: [1]"
    )
    (project.folder / "mine.yaml").write_text(study)
    output = project.run(
        *("rpsfix", "study", "mine.yaml", *ON_THE_CLUSTER),
        *("--set-resources", "ensemble:slurm_extra='--job-name=x'", "solution:slurm_account=biology"),
        status=1,
    )
    assert output.count("Failed: ") == 3
    assert all(cause in output for cause in ("job-name", "biology", "the queue is closed"))


@pytest.mark.slow
def test_light_rules_keep_to_the_local_cores(finished):
    output = finished.snakemake("fig9", "figS2", "-R", "fig9", "figS2", "--local-cores", 1)
    assert output.count("Execute 1 jobs") == 2


@pytest.mark.slow
def test_a_job_runs_in_a_conda_environment_that_lacks_this_package(tmp_path):
    """The stand-in's Python has our dependencies, but does not read the file that points to rpsfix."""
    tools, packages = tmp_path / "bin", Path(psutil.__file__).parent.parent
    stand_in(
        tmp_path / "python", "python", f'PYTHONPATH="$PYTHONPATH:{packages}" exec {sys.executable} -S "$@"'
    )
    stand_in(tools, "activate", f'export PATH="{tmp_path}/python:$PATH"; touch {tmp_path}/activated')
    conda = f"""case "$*" in
        --version) echo conda 25.1.0;;
        info*) echo '{{"conda_prefix": "{tmp_path}", "root_prefix": "{tmp_path}", "platform": "linux-64"}}';;
        config*) echo '{{"get": {{"channel_priority": "strict"}}}}';;
        *create*) while [ $# -gt 1 ]; do [ "$1" != --prefix ] || mkdir -p "$2"; shift; done;;
    esac"""
    stand_in(tools, "conda", conda)
    project = Project(tmp_path / "clone", PATH=f"{tools}:{os.environ['PATH']}")
    output = project.run("snakemake", "laws", "--cores", 1, "--sdm", "conda", *SMOKE)
    assert (tmp_path / "activated").exists() and (project.results / "tables/laws.csv").exists()
    assert "Creating conda environment" in output and "Activating" not in output
