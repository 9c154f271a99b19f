"""No study replaces the output of another, and each finds its own again."""

import json
import shutil

import pytest

from rpsfix.studies.definition import load_study, study_from
from rpsfix.studies.naming import RECORD, make_room, record_of, stems

LONG = "the winner under slow and fast switching at strong selection"


def study_file(path, s=0.5, name=None):
    path.parent.mkdir(parents=True, exist_ok=True)
    named = f"name: {name}\n" if name else ""
    path.write_text(f"{named}fixed: {{s: {s}, r: [1, 5, 5]}}\nsweep: {{K: [5, 9]}}\n", encoding="utf-8")
    return path


def run(folder, *files):
    """Leaves what a run leaves, and gives the stems."""
    studies = [load_study(path) for path in files]
    chosen = stems(studies, folder)
    folder.mkdir(parents=True, exist_ok=True)
    for study, stem in zip(studies, chosen, strict=True):
        (folder / f"{stem}.{RECORD}").write_text(json.dumps(record_of(study, folder)))
        (folder / f"{stem}.csv").write_text(study.name, encoding="utf-8")
    return chosen


@pytest.mark.parametrize("together", [True, False])
@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ("a/scan.yaml", "b/scan.yaml", ["scan", "scan-2"]),
        ("scan.yaml", "scan.yml", ["scan", "scan-2"]),
        ("a/scan.yaml", "b/Scan.yaml", ["scan", "Scan-2"]),
        ("s=1.yaml", "s>1.yaml", ["s-1", "s-1-2"]),
        ("+.yaml", "%.yaml", ["study", "study-2"]),
        (f"{LONG} 1.yaml", f"{LONG} 2.yaml", [LONG[:50].replace(" ", "-"), f"{LONG} 2".replace(" ", "-")]),
        (f"{'x' * 220}1.yaml", f"{'x' * 220}2.yaml", ["x" * 50, "x" * 200]),
    ],
    ids=["folders", "suffixes", "case", "odd characters", "nothing but", "long", "very long"],
)
def test_two_studies_get_two_names_and_keep_them(tmp_path, first, second, expected, together):
    first, second, out = study_file(tmp_path / first), study_file(tmp_path / second), tmp_path / "out"
    assert (run(out, first, second) if together else run(out, first) + run(out, second)) == expected
    assert run(out, study_file(second, s=0.1), study_file(first, s=0.2)) == expected[::-1]
    (out / f"{expected[0]}.{RECORD}").unlink()
    assert run(out, second) == expected[1:]


def test_a_new_name_in_the_same_file_leaves_the_earlier_output(tmp_path):
    names = [run(tmp_path, study_file(tmp_path / "a.yaml", name=f"{LONG} {end}"))[0] for end in (1, 2, 1)]
    assert names[0] == names[2] != names[1]


@pytest.mark.parametrize(
    ("moved", "to", "file", "out", "s"),
    [
        ("old", "new", "new/in/scan.yaml", "new/out", 0.1),
        ("old/out", "out", "old/in/scan.yaml", "out", 0.1),
        ("old/in", "in", "in/scan.yaml", "old/out", 0.5),
    ],
    ids=["both", "the results", "the file, unedited"],
)
def test_a_study_finds_its_output_after_a_move(tmp_path, moved, to, file, out, s):
    run(tmp_path / "old/out", study_file(tmp_path / "old/in/scan.yaml"))
    shutil.move(tmp_path / moved, tmp_path / to)
    assert run(tmp_path / out, study_file(tmp_path / file, s)) == ["scan"]


def test_the_output_of_a_deleted_file_stays(tmp_path):
    run(tmp_path, study_file(tmp_path / "a/scan.yaml"))
    shutil.rmtree(tmp_path / "a")
    second = study_file(tmp_path / "b/scan.yaml", s=0.1)
    assert stems([load_study(second)], tmp_path) == ["scan-2"]
    assert "gets the name scan-2" in "".join(make_room(load_study(second), "scan-2", tmp_path, dry_run=False))


@pytest.mark.parametrize("record", [None, "", "[]", '{"file": 3}'])
def test_a_table_without_a_record_is_copied_before_it_is_replaced(tmp_path, record):
    study = load_study(study_file(tmp_path / "scan.yaml"))
    (tmp_path / "scan.csv").write_text("hours of work")
    if record is not None:
        (tmp_path / f"scan.{RECORD}").write_text(record)
    assert stems([study, load_study(study_file(tmp_path / "b/SCAN.yaml"))], tmp_path) == ["scan", "SCAN-2"]
    assert not list(make_room(study, "scan", tmp_path, dry_run=True)) and not (tmp_path / "earlier").exists()
    (notice,) = make_room(study, "scan", tmp_path, dry_run=False)
    (copy,) = tmp_path.glob("earlier/*/scan.csv")
    assert copy.read_text() == "hours of work" and str(copy.parent) in notice


def test_the_record_holds_a_study_with_the_same_points(tmp_path):
    given = {
        "model": "moran",
        "fixed": {"r": "(1,5,5)/11", "s": "10^-0.25"},
        "sweep": {"K": {"from": 10, "to": 160, "points": 5, "scale": "log"}},
        "seed": 2**100,
    }
    study = study_from(given)
    again = study_from(json.loads(json.dumps(study.definition)))
    assert (again.points, again.seed, again.axes) == (study.points, 2**100, {"K": [10, 20, 40, 80, 160]})
