"""YAML files, as people type and save them."""

import json

import pytest

from rpsfix import InputError
from rpsfix.inputs.files import read_yaml
from rpsfix.inputs.ranges import distinct_numbers
from rpsfix.inputs.values import items, matrix
from rpsfix.inputs.yaml_text import parse_yaml
from rpsfix.studies.definition import load_study


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends_change_nothing(tmp_path, encoding, newline):
    path = tmp_path / "file.yaml"
    path.write_bytes("runs: 1e4  # ± 1%\nname: no\nr: [010, 5]\n".replace("\n", newline).encode(encoding))
    assert read_yaml(path) == {"runs": "1e4", "name": "no", "r": ["010", "5"]}


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("a: 1\ntitle: Größe".encode("cp1252"), "line 2: is not UTF-8"),
        (b"a:\n  b: 1\n  b: 2", "line 3: duplicate key 'b'"),
        (b"a: [1", "not valid YAML"),
        (b"", "key: value"),
        (b"a:\n\tb: 1", "line 2: .* not tabs"),
        (b"a: 1\n---\nb: 2", "line 3: a second document"),
        (b"a: {<<: 1}", "must be followed by a mapping"),
        (b"a: &x [*x]", "nested too deeply"),
        (b"a: " + b"[" * 600, "nested too deeply"),
        (b"#" * 1_000_001, "larger than"),
    ],
    ids=lambda value: repr(value)[:20],
)
def test_bad_files(tmp_path, data, message):
    (tmp_path / "file.yaml").write_bytes(data)
    with pytest.raises(InputError, match=message):
        read_yaml(tmp_path / "file.yaml")


@pytest.mark.parametrize(
    "text",
    [
        "a:\t1\t# one\n\t# alone\n\t\nb: {c: 2,\td: 3}\t\n\t",
        '{\n\t"a": 1,\n\t"b": {"c": 2, "d": 3}\n}',
        "%YAML 1.2\n---\na: 1\nb: {c: 2, d: 3}\n...\n",
        "---\na: 1\nb: {c: 2, d: 3}\n---\n# the end\n",
        "a: 1\nb: {d: 3, <<: [{c: 2, d: 9}, {c: 9}]}",
        "a: &x 1\nb:\n  <<: {c: &x 2}\n  c: *x\n  d: 3",
    ],
)
def test_valid_yaml(text):
    assert parse_yaml(text, "file") == {"a": "1", "b": {"c": "2", "d": "3"}}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("{title: Who wins?}", {"title": "Who wins?"}),
        ('title: "a\tb \\ud83e\\udda0"', {"title": "a\tb \N{MICROBE}"}),
        ("epsilon:\nperiod: null", {"epsilon": None, "period": None}),
        (
            "{birth: min(a, b), fitness: [max(1, (a), b), 1]}",
            {"birth": "min(a,b)", "fitness": ["max(1,(a),b)", "1"]},
        ),
        ("{r: (1, 5, 5)/11, K: 9}", {"r": "(1,5,5)/11", "K": "9"}),
        ("[(1,1,1), (1,5,5)/11]", ["(1,1,1)", "(1,5,5)/11"]),
        ("{s: 0,5, K: 1,000}", {"s": "0,5", "K": "1,000"}),
    ],
)
def test_values_arrive_whole(text, value):
    assert parse_yaml(text, "file") == value


@pytest.mark.parametrize("text", ["[0,01, 10]", "[1,000]", "[500, 1,050]", "[[1,000], [2, 3]]"])
def test_a_leading_zero_after_a_comma_is_refused(text):
    with pytest.raises(InputError, match=r"line 1: sweep\.nu: .*comma is ambiguous"):
        parse_yaml(f"sweep: {{nu: {text}}}", "file")


@pytest.mark.parametrize(
    ("text", "notices"),
    [
        *((text, 1) for text in ("[0,1]", "[50,100, 200]", "[1,5, 2,6]", "[-1,2, 0,3]", "[1, 2,5e-3]")),
        *((text, 0) for text in ("[0,1,10]", "[0, 5]", "[0.1,0.2, 0.5]", "[0,0.5]", "[1,2,3, 9]")),
    ],
)
def test_other_commas_separate_values(text, notices, capsys):
    assert distinct_numbers("nu", parse_yaml(text, "file")) == json.loads(text)
    assert capsys.readouterr().err.count("Notice: nu: ") == notices


def test_a_known_count_settles_the_commas(capsys):
    assert list(map(int, items("r", parse_yaml("[1,5, 5]", "file")))) == [1, 5, 5]
    assert matrix("payoff", parse_yaml("[[0,3], [1,2]]", "file")) == ((0, 3), (1, 2))
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize(
    ("text", "axes", "notices"),
    [
        ('{"fixed":{"s":1,"r":[1,5,5],"K":9,"gamma":0.5},"sweep":{"nu":[0,1]}}', {"nu": [0, 1]}, 1),
        (
            "fixed: {s: 1, r: [1,5,5], gamma: 0.5, nu: 1.000}\nsweep: {K: [50,100, 200]}",
            {"K": [50, 100, 200]},
            2,
        ),
        ("fixed: {s: 1, r: [1,5,5]}\nsweep: {K: [5.000, 7.500]}", {"K": [5, 7.5]}, 1),
        ("fixed: {s: 1, K: 5}\nsweep: {r: [1,5, 5]}", {"r": ["1,5,5"]}, 1),
        ("model:\nfixed: {s: 1, r: [1,5,5], period: }\nsweep: {K: 5}", {"K": [5]}, 2),
    ],
)
def test_studies_of_earlier_releases_open_with_a_line_for_each_doubt(tmp_path, text, axes, notices, capsys):
    (tmp_path / "old.yaml").write_text(text)
    assert load_study(tmp_path / "old.yaml").axes == axes
    assert len(capsys.readouterr().err.splitlines()) == notices
