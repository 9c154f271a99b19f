"""Kills, damaged files and unfriendly machines."""

import json
import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

import rpsfix
from tests.project import SMOKE, Project, contents, jobs_in

pytestmark = pytest.mark.slow


def test_a_killed_run_resumes_to_the_tables_of_a_clean_one(smoke, tmp_path):
    project = Project(tmp_path / "killed", XDG_CACHE_HOME=smoke.environment["XDG_CACHE_HOME"])
    targets = "nu_crossings", "exact_crossings"
    command = [sys.executable, "-m", "snakemake", *targets, "--cores", "2", *SMOKE]
    process = subprocess.Popen(
        command,
        cwd=project.folder,
        env=project.environment,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    # Kill everything at once, when some shards are finished and another is half written.
    while len(list(project.results.glob("ensembles/*/*.npz"))) < 3 or not any(
        project.results.glob("ensembles/*/.*.partial")
    ):
        assert process.poll() is None
        time.sleep(0.005)
    process.send_signal(signal.SIGSTOP)
    for child in psutil.Process(process.pid).children(recursive=True):
        child.kill()
    process.kill()
    process.wait()

    finished = {path: path.stat().st_mtime_ns for path in project.results.glob("ensembles/*/*.npz")}
    assert all(rpsfix.load_ensemble(path) for path in finished)
    project.snakemake("--unlock")
    # One core here and two in the clean run: the bytes must not depend on that either.
    project.snakemake(*targets, cores=1)
    for pattern in (f"tables/{target}.csv" for target in targets):
        assert contents(project.results, pattern) == contents(smoke.results, pattern)
    # Snakemake may not yet have noted the end of the last two jobs.
    assert sum(path.stat().st_mtime_ns != stamp for path, stamp in finished.items()) <= 2
    assert not any(project.results.glob("ensembles/*/.*.partial"))


@pytest.mark.parametrize("damage", ["truncated", "swapped"])
def test_a_damaged_ensemble_gives_a_remedy_that_works(finished, smoke, damage):
    shard, other, *_ = sorted(finished.results.glob("ensembles/switch_scan*/*.npz"))
    shard.write_bytes(shard.read_bytes()[:-100] if damage == "truncated" else other.read_bytes())
    output = finished.snakemake("switch_counts", status=1)
    assert (
        f"Error: {shard.relative_to(finished.folder)}: this ensemble file" in output
        and "Delete the file" in output
    )
    assert not (finished.results / "tables/switch_counts.csv").exists()
    if damage == "truncated":
        shard.unlink()
        assert jobs_in(finished.snakemake("switch_counts"))["ensemble"] == 1
        assert contents(finished.results, "tables/*.csv") == contents(smoke.results, "tables/*.csv")


def test_jobs_that_start_together_on_an_empty_cache_get_their_own_kernels(tmp_path):
    environment = os.environ | {"XDG_CACHE_HOME": str(tmp_path)}
    models = [{"K": 9}, {"K": 9}, {"K": 9, "model": "moran"}]
    commands = [
        [
            sys.executable,
            "-m",
            "rpsfix",
            "simulate",
            "--s=0.5",
            "--r=1,5,5",
            "--runs=99",
            "--json",
            *(f"--{key}={value}" for key, value in model.items()),
        ]
        for model in models
    ]
    for _ in ("cold", "warm"):
        processes = [
            subprocess.Popen(command, env=environment, stdout=subprocess.PIPE) for command in commands
        ]
        found = [json.loads(process.communicate()[0])["TF"] for process in processes]
        assert found == [rpsfix.simulate(s=0.5, r=(1, 5, 5), runs=99, **model).TF for model in models]


def test_a_read_only_package_and_home(tmp_path):
    project = Project(tmp_path / "package", HOME=str(tmp_path / "package"))
    project.own_the_source()
    project.environment.pop("XDG_CACHE_HOME", None)
    (tmp_path / "study.yaml").write_text("fixed: {s: 0.5, r: [1, 5, 5]}\nsweep: {K: [5, 9]}\nruns: 50\n")
    command = [sys.executable, "-m", "rpsfix", "study", "study.yaml"]
    if os.geteuid() == 0:  # permissions do not bind root, but a read-only mount does
        if subprocess.run(["unshare", "--mount", "true"]).returncode:
            pytest.skip("root cannot be kept from writing here")
        command = [
            "unshare",
            "--mount",
            "sh",
            "-c",
            'mount --bind -o ro "$HOME" "$HOME" && exec "$@"',
            "sh",
            *command,
        ]
    before = contents(project.folder, "**/*.*")
    subprocess.run(["chmod", "-R", "a-w", project.folder], check=True)
    try:
        subprocess.run(command, cwd=tmp_path, env=project.environment, check=True)
    finally:
        subprocess.run(["chmod", "-R", "u+w", project.folder], check=True)
    assert (tmp_path / "results/studies/study.png").exists()
    assert contents(project.folder, "**/*.*") == before
