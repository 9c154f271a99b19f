"""A value means the same whether we read it or Snakemake does. Snakemake's own parsers take part."""

import pytest
from snakemake.cli import parse_config
from snakemake.common.configfile import load_configfile
from snakemake.settings.types import ConfigSettings

from rpsfix import InputError
from rpsfix.inputs.files import read_yaml
from rpsfix.inputs.overlays import merged, workflow_settings

BASE = "seed: 0\nswitching: {K: 250, gamma: 0.8}\nselection: {from: 1e-3, to: 1, points: 13, scale: log}"
TRICKY = [
    "seed: 010",
    "seed: 1:30",
    "seed: 1.0e+23",
    "runs: 10.000",
    "switching: {K: 050}",
    "switching: {K: 1,500, gamma: 0,5}",
    "switching: {K: }",
    "selection: [0,1, 10]",
    "folders: {figures: 1.10, results: no, studies: 2020-01-01}",
    "games: {r1: (1,5,5)/11}",
    "grid: [{K: 010, s: [0,5]}]",
]


@pytest.fixture
def saved(tmp_path):
    def save(text):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.yaml"
        path.write_text(text)
        return path

    return save


def through_snakemake(base, files=(), arguments=()):
    parsed = ConfigSettings(config=parse_config(arguments), configfiles=files).overwrite_config
    return workflow_settings(base, files, arguments, parsed)


@pytest.mark.parametrize("text", TRICKY)
def test_every_route_reads_alike(saved, text):
    base, file = saved(BASE), saved(text)
    expected = merged(read_yaml(base), read_yaml(file))
    assert through_snakemake(base, files=[file])[0] == expected
    assert through_snakemake(base, arguments=[text.replace(": ", "=", 1)])[0] == expected
    importing = saved(f"other: 1\nrpsfix:\n  {text}")
    assert workflow_settings(base, [importing], [], load_configfile(importing)["rpsfix"])[0] == expected


def test_the_last_source_wins_even_if_snakemake_sees_no_difference(saved):
    base, files = saved(BASE), [saved("seed: 8"), saved("seed: 010")]
    assert through_snakemake(base, files)[0]["seed"] == "010"
    assert through_snakemake(base, files[::-1])[0]["seed"] == "8"
    assert through_snakemake(base, files, ["seed=8"])[0]["seed"] == "8"


def test_an_importing_workflow_keeps_its_own_values_and_files(saved):
    files = [saved("seed: 010"), saved("sample: a\nsample: b")]
    assert workflow_settings(saved(BASE), files, [], {"seed": 3})[0]["seed"] == 3


def test_duplicate_keys_are_refused(saved):
    with pytest.raises(InputError, match="line 2: duplicate key 'seed'"):
        through_snakemake(saved(BASE), [saved("seed: 1\nseed: 2")])


@pytest.mark.parametrize(
    ("overlay", "count"),
    [("{from: 0.1, to: 0.5, points: 5}", 1), ("{to: 0.5, scale: log}", 0), ("{points: 5}", 0), ("[1, 2]", 0)],
)
def test_an_inherited_scale_is_announced(saved, overlay, count):
    notices = through_snakemake(saved(BASE), arguments=[f"selection={overlay}"])[1]
    assert ["selection keeps `scale: log`" in notice for notice in notices] == [True] * count
