"""Where the commands write, and that nothing else is lost by it."""

import json
import subprocess
import sys

import pandas as pd
import pytest

from rpsfix.api.files import csv_file, result_file
from tests.test_interfaces import invoke

MODEL = ["--model", "chemical", "--r", "1,5,5", "--K", "3"]


def test_a_dash_is_standard_output(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert invoke("starts", *MODEL, "--output", "-").stdout.startswith("N1,")
    assert invoke("study", "a.yaml", "--output", "-").stderr.startswith("Error: --output: needs a file")
    assert not any(tmp_path.iterdir()) and invoke("starts", *MODEL, "--output", "./-").stdout == ""
    assert (tmp_path / "-").read_text().startswith("N1,")


@pytest.mark.parametrize("suffix", [".gz", ".bz2", ".xz", ".zip"])
def test_a_name_asks_for_compression(tmp_path, suffix):
    for name in ("p.csv", f"p.csv{suffix}"):
        assert invoke("starts", *MODEL, "--output", str(tmp_path / name)).exit_code == 0
    assert pd.read_csv(tmp_path / f"p.csv{suffix}").equals(pd.read_csv(tmp_path / "p.csv"))


@pytest.mark.parametrize(
    "options", ["--output p.csv.zst", "--output p.tar.gz", "--output p.png --plot p.png"]
)
def test_what_would_not_hold_the_table_is_refused(tmp_path, monkeypatch, options):
    monkeypatch.chdir(tmp_path)
    assert invoke("starts", *MODEL, *options.split()).exit_code == 2 and not any(tmp_path.iterdir())


def test_overwriting_keeps_the_mode_and_the_link(tmp_path):
    file, link = tmp_path / "private.csv", tmp_path / "link.csv"
    file.touch(mode=0o600)
    link.symlink_to(file)
    with csv_file("output", link) as output:
        output.write(b"new")
    assert (file.read_text(), file.stat().st_mode & 0o777, link.is_symlink()) == ("new", 0o600, True)


def test_an_open_descriptor_is_appended_to(tmp_path):
    (tmp_path / "log").write_text("earlier ")
    with (
        (tmp_path / "log").open("a") as log,
        result_file("output", tmp_path / f"/dev/fd/{log.fileno()}") as file,
    ):
        file.write(b"new")
    assert (tmp_path / "log").read_text() == "earlier new"


@pytest.mark.slow
def test_redirected_output_keeps_the_log_the_records_and_the_json(tmp_path):
    (tmp_path / "log").write_text("earlier\n")
    command = "simulate", *MODEL, "--runs", "2", "--json", "--records", "/dev/stdout"
    with (tmp_path / "log").open("a") as log:
        subprocess.run([sys.executable, "-m", "rpsfix", *command], stdout=log, check=True)
    earlier, header, _, _, result = (tmp_path / "log").read_text().splitlines()
    assert (earlier, header[:4], json.loads(result)["runs"]) == ("earlier", "run,", 2)
