"""Ensembles on disk."""

import errno
import resource
from pathlib import Path

import numpy as np
import pytest

import rpsfix
from rpsfix.model.records import record_type
from rpsfix.model.validation import parameters_from
from rpsfix.results import store
from rpsfix.simulation.ensemble import Simulator

OPTIONS = {"s": 0.5, "r": (1, 5, 5), "K": 12, "gamma": 0.5, "nu": 1}


def write(folder, runs, seed=7):
    simulator = Simulator(parameters_from(OPTIONS), seed)
    point = store.StoredPoint(
        simulator.parameters, simulator.records(runs), simulator.events, simulator.seconds
    )
    store.write_shard(path := folder / f"{runs.start}-{runs.stop}.npz", seed, runs, [point])
    return path


@pytest.mark.slow
def test_shards_load_as_the_ensemble_that_they_are(tmp_path):
    write(tmp_path, range(90))
    write(tmp_path, range(90, 200))
    assert rpsfix.load_ensemble(tmp_path) == [rpsfix.simulate(runs=200, seed=7, **OPTIONS)]
    write(tmp_path, range(200, 300), seed=8)
    with pytest.raises(rpsfix.InputError, match="another sweep"):
        rpsfix.load_ensemble(tmp_path)


def test_a_shard_holds_any_game_with_or_without_sampled_times(tmp_path):
    def stored(game, sampled_times):
        parameters = parameters_from({"s": 0.1, "K": 9, **game})
        fields = record_type(parameters, sampled_times)
        records = np.frombuffer(np.random.default_rng(0).bytes(5 * fields.itemsize), fields)
        return store.StoredPoint(parameters, records, 12, 0.5)

    games = {"r": "1,2,3"}, {"payoff": np.eye(3)}, {"payoff": "0,3;1,2", "initial": "1,8"}
    points = [stored(game, sampled_times) for game in games for sampled_times in (False, True)]
    store.write_shard(tmp_path / "0-5.npz", 7, range(5), points)
    for found, point in zip(store.read_ensemble(tmp_path)[1], points, strict=True):
        assert (found.parameters, found.records.dtype) == (point.parameters, point.records.dtype)
        assert found.records.tobytes() == point.records.tobytes()
    store.write_shard(tmp_path / "5-10.npz", 7, range(5, 10), [stored(g, False) for g in games for _ in "12"])
    with pytest.raises(rpsfix.InputError, match="another sweep"):
        store.read_ensemble(tmp_path)


def test_a_file_of_format_1_opens():
    (result,) = rpsfix.load_ensemble(Path(__file__).with_name("format1.npz"))
    with np.load(Path(__file__).with_name("format1.npz"), allow_pickle=False) as archive:
        assert result.records.tobytes() == archive["point0"].tobytes()
    assert (result.parameters, result.seed, result.runs) == (parameters_from(OPTIONS), 7, 20)


@pytest.mark.slow
def test_any_truncation_or_flipped_bit_is_caught_or_harmless(tmp_path):
    path = write(tmp_path, range(20))
    data, (original,) = path.read_bytes(), rpsfix.load_ensemble(path)
    damaged = [data[:length] for length in range(0, len(data), 97)]
    damaged += [data[:at] + bytes([data[at] ^ 4]) + data[at + 1 :] for at in range(0, len(data), 5)]
    caught = 0
    for content in damaged:
        path.write_bytes(content)
        try:
            assert rpsfix.load_ensemble(path) == [original]
        except rpsfix.InputError as error:
            assert str(path) in str(error) and "Delete the file" in str(error)
            caught += 1
    assert caught > 0.85 * len(damaged)


@pytest.mark.slow
@pytest.mark.parametrize(("member", "message"), [("point0", "altered records"), ("header", "altered header")])
def test_a_well_formed_but_edited_file_is_refused(tmp_path, member, message):
    path = write(tmp_path, range(20))
    with np.load(path) as archive:
        members = dict(archive)
    if member == "header":
        members["header"] = np.array(members["header"].item().replace(b'"s": 0.5', b'"s": 0.6'))
    else:
        members["point0"]["winner"] = 1
    np.savez(path, **members)
    with pytest.raises(rpsfix.InputError, match=message):
        rpsfix.load_ensemble(path)


@pytest.mark.slow
def test_an_unknown_format_version_is_refused(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(store, "FORMAT_VERSION", 99)
        path = write(tmp_path, range(20))
    with pytest.raises(rpsfix.InputError, match=r"0-20.npz.*format version 99.*Upgrade"):
        rpsfix.load_ensemble(path)


@pytest.mark.slow
def test_a_full_disk_leaves_the_old_file_and_no_other(tmp_path):
    path = write(tmp_path, range(2000))
    before, limits = path.read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (30_000, limits[1]))
    try:
        for runs in (range(2000), range(2000, 4000)):
            with pytest.raises(OSError, match=f"{runs.stop}.npz") as error:
                write(tmp_path, runs, seed=8)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert error.value.errno == errno.EFBIG
    assert list(tmp_path.iterdir()) == [path] and path.read_bytes() == before
