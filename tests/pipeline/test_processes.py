"""Signals, profiles, conda and SLURM's accounts, with stand-ins for the outside programs."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from rpsfix import InputError
from rpsfix.pipeline import launch
from rpsfix.pipeline.accounts import check_account
from rpsfix.support.atomic import atomic_file, write_text
from tests.project import SMOKE, Project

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


@pytest.mark.parametrize(
    ("profile", "cores", "passed"),
    [("cores: 1", "all", None), ("cores: 1", "4", "4"), ("jobs: 9", "all", "all")],
)
def test_a_profiles_cores_count_unless_the_user_gives_some(tmp_path, monkeypatch, profile, cores, passed):
    (tmp_path / "config.yaml").write_text(profile)
    commands = []
    monkeypatch.setattr(launch, "run_to_the_end", lambda command, *_: commands.extend(command) or 0)
    launch.run_workflow("all", tmp_path / "out", [], cores, ["--profile", str(tmp_path)])
    assert (commands[commands.index("--cores") + 1] if "--cores" in commands else None) == passed


@pytest.mark.parametrize(
    ("sacctmgr", "sshare", "message"),
    [
        ("echo Physics", "exit 1", None),
        ("exit 1", "echo physics", None),
        ("exit 1", "true", None),
        ("exit 1", "exit 1", "both fail.*SBATCH_ACCOUNT"),
        (None, "true", "cannot be checked.*sacctmgr"),
        ("echo biology", "true", "not among your accounts: biology"),
    ],
)
def test_an_account_that_the_plugin_would_hang_on_is_refused(
    tmp_path, monkeypatch, sacctmgr, sshare, message
):
    for name, script in (("sacctmgr", sacctmgr), ("sshare", sshare)):
        if script:
            stand_in(tmp_path, name, script)
    monkeypatch.setenv("PATH", str(tmp_path))
    if message is None:
        assert check_account("physics") is None
    else:
        with pytest.raises(InputError, match=message):
            check_account("physics")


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
    project.run("snakemake", "laws", "--cores", 1, "--sdm", "conda", *SMOKE)
    assert (tmp_path / "activated").exists() and (project.results / "tables/laws.csv").exists()
