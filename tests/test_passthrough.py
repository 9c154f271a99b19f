"""What `study` and `figures` pass on to Snakemake, and what they refuse."""

import functools

import pytest
from click.testing import CliRunner

from rpsfix.cli import main, passthrough
from tests.project import ROOT, Project

pytestmark = pytest.mark.slow
STUDY = str(ROOT / "config/studies/asymmetric_switching.yaml")
ASKED_ONCE = functools.cache(passthrough._full_names)


@pytest.fixture
def commands(tmp_path, monkeypatch):
    """Those with which Snakemake would have been started."""
    started = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(passthrough, "_full_names", ASKED_ONCE)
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
        (["study", STUDY, "--", "--direc=elsewhere"], "set by this command"),
        (["figures", "out", "--", "-s", "Snakefile"], "set by this command"),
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


@pytest.mark.parametrize(
    ("options", "passed"),
    [
        ("--profile ./mine --report=r.html", "--profile HERE/mine --report=HERE/r.html"),
        ("--configfiles a.yaml /b.yaml -n", "--configfiles HERE/a.yaml /b.yaml -n"),
        ("--archi a.tar --profile named -U laws", "--archi HERE/a.tar --profile named -U laws"),
    ],
)
def test_paths_count_from_where_the_command_is_given(commands, tmp_path, options, passed):
    (tmp_path / "mine").mkdir()
    CliRunner().invoke(main, ["study", STUDY, "--", *options.split()])
    assert " ".join(commands[0]).endswith(passed.replace("HERE", str(tmp_path.resolve())))


@pytest.mark.parametrize(
    ("profile", "options", "cores"),
    [("cores: 1", "", None), ("cores: 1", "--cores 4", "4"), ("jobs: 9", "", "all"), ("", "-j2", None)],
)
def test_all_cores_are_used_unless_something_else_is_asked(commands, tmp_path, profile, options, cores):
    (tmp_path / "config.yaml").write_text(profile)
    CliRunner().invoke(main, ["study", STUDY, "--profile", ".", *options.split()])
    (command,) = commands
    assert (command[command.index("--cores") + 1] if "--cores" in command else None) == cores


def test_a_config_of_the_users_is_laid_over_that_of_the_command(tmp_path):
    project = Project(tmp_path / "clone")
    (project.folder / "mine.yaml").write_text("fixed: {s: 0.5, r: [1, 5, 5]}\nsweep: {K: [5]}\nruns: 7\n")
    (project.folder / "more.yaml").write_text("studies: [mine.yaml]\n")
    options = "--dry-run", "--configfile", "more.yaml", "--forcerun", "studies"
    output = project.run("rpsfix", "figures", "out", "--size=smoke", "--target=nu_crossings", "--", *options)
    assert "/0-64.npz" in output and "/0-10000.npz" not in output and "results/studies/mine.csv" in output
    output = project.run("rpsfix", "study", STUDY, "--", *options)
    assert "studies/asymmetric_switching.csv" in output and "mine.csv" not in output
