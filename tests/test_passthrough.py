"""What `study` and `figures` pass on to Snakemake, and what they refuse."""

import functools

import pytest
from click.testing import CliRunner

from rpsfix.cli import main, passthrough
from tests.project import ROOT

pytestmark = pytest.mark.slow
STUDY = str(ROOT / "config/studies/asymmetric_switching.yaml")
ASKED_ONCE = functools.cache(passthrough._snakemake_options)


@pytest.fixture
def commands(tmp_path, monkeypatch):
    """Those with which Snakemake would have been started."""
    started = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(passthrough, "_snakemake_options", ASKED_ONCE)
    monkeypatch.setattr("rpsfix.pipeline.launch.run_to_the_end", lambda command, *_: started.append(command))
    return started


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["study", STUDY, "--runs", "100"], "write `runs: 100` in the study file"),
        (["study", "--seed=3", STUDY], "write `seed: 3` in the study file"),
        (["study", STUDY, "--K-minus", "9"], "write `K_minus: 9` under `fixed`"),
        (["study", STUDY, "--s", "1"], "write `s: 1` under `fixed`"),
        (["study", STUDY, "--threads", "2"], "use --cores 2"),
        (["study", STUDY, "--estimat"], "did you mean '--estimate'"),
        (["study", STUDY, "--", "--dry-rum"], "neither this command nor Snakemake"),
        (["study", STUDY, "other.yaml"], "only one FILE"),
        (["study", "-n", STUDY], "FILE must come before"),
        (["figures", "out", "--runs", "100"], "`-- --config runs=100`"),
        (["figures", "out", "--sise", "smoke"], "did you mean '--size'"),
    ],
)
def test_an_option_of_neither_is_refused(commands, arguments, message):
    result = CliRunner().invoke(main, arguments)
    assert (result.exit_code, commands) == (2, []) and message in result.stderr


@pytest.mark.parametrize("dashes", [[], ["--"]])
@pytest.mark.parametrize(
    "options", ["-np", "--dry-r --quiet rules", "-j4 --config runs=5", "--retries=2 --unlock"]
)
def test_snakemakes_options_go_through_and_no_unwritten_file_is_announced(commands, dashes, options):
    result = CliRunner().invoke(main, ["study", STUDY, *dashes, *options.split()])
    assert result.exit_code == 0 and ".csv" not in result.output
    assert " ".join(commands[0]).endswith(options)
