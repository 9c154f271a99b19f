"""Own rates in studies, in sweeps and on the command line."""

import functools
import json

import pytest
import yaml

import rpsfix
from rpsfix.inputs.yaml_text import parse_yaml
from rpsfix.model.validation import parameters_from
from rpsfix.results.tables.solutions import read_solutions, write_solutions
from rpsfix.studies.definition import study_from
from tests.test_interfaces import invoke

GAME = {
    "model": "moran",
    "payoff": [[1, "1 + b*sigma"], ["1/3", 1]],
    "self_play": False,
    "fitness": ["exp(s*payoff)", "min(r, 1/3)"],
    "constants": {"b": 0.5, "r": 2, "p": 0.1},
    "environment": {"sigma": [1, -1]},
    "transitions": [[0, "5*p"], [0.5, 0]],
    "s": 0.5,
    "K": 6,
    "initial": [1, "K - 1"],
}
FLAGS = [
    *("--model", "moran", "--payoff", "1, 1 + b*sigma; 1/3, 1", "--self-play", "false", "--s", "0.5"),
    *("--fitness", "exp(s*payoff), min(r, 1/3)", "--constants", "b=0.5,r=2", "--constants", "p=0.1"),
    *("--environment", "sigma=1,-1", "--transitions", "0,5*p;0.5,0", "--K", "6", "--initial", "1, K - 1"),
]


@pytest.mark.parametrize(
    ("sweep", "last"),
    [
        ("{b: [0, 1/3], p: [1, 2]}", {"constants": {"b": 1 / 3, "r": 2, "p": 2}}),
        ("{K: [5, 9], r: [1, 3]}", {"K": 9, "constants": {"b": 0.5, "r": 3, "p": 0.1}}),
        ("{constants: {b: [0, 1]}}", {"constants": {"b": 1, "r": 2, "p": 0.1}}),
        ("{first_state: [1, 2], until: [3, 8]}", {"first_state": 2, "until": 8}),
        (
            "{self_play: [false, True], fitness: [1, [max(b, 1), 1/3]]}",
            {"self_play": True, "fitness": "max(b,1), 1/3"},
        ),
        ("{environment: [{sigma: [1, 0]}, {sigma: [2, 1/3]}]}", {"environment": {"sigma": [2, 1 / 3]}}),
        ("{replacement: [1, [[0, b], [1, 0]]]}", {"replacement": "0,b;1,0"}),
    ],
)
def test_any_key_or_constant_is_swept_and_the_record_gives_the_same_points(sweep, last):
    sweep = parse_yaml(sweep, "file")
    fixed = {key: value for key, value in GAME.items() if key == "constants" or key not in sweep}
    study = study_from({"fixed": fixed, "sweep": sweep})
    assert study.points[-1] == parameters_from(GAME | last) and len(set(study.points)) == len(study.places)
    assert study_from(json.loads(json.dumps(study.definition))).points == study.points


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"sweep": {"sigm": [1]}}, "sweep.sigm: unknown parameter; did you mean 'sigma'"),
        ({"sweep": {"sigma": [1]}}, "environment.sigma: is among the constants too"),
        ({"sweep": {"b": ["x"]}}, "sweep.b: 'x' is not"),
        ({"sweep": {"time": [1]}, "fixed": GAME | {"replacement": "time"}}, "sweep.time: is also a column"),
        ({"K": 7}, "K: is given twice"),
        ({"until": 3, "times": [5]}, "times: must not pass until"),
        ({"quantities": "won"}, "times: is required"),
        ({"species": "a, b, c"}, "species: needs 2 names"),
        ({"species": ["a", "a"]}, "species: lists a twice"),
    ],
)
def test_bad_studies(change, message):
    with pytest.raises(rpsfix.InputError, match=message):
        study_from({"fixed": GAME, "sweep": {"b": [1]}} | change)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "call"),
    [("simulation", functools.partial(rpsfix.simulate, runs=200)), ("exact", rpsfix.solve)],
)
def test_who_has_won_by_each_until_is_that_of_the_single_call(method, call):
    table = rpsfix.sweep({"until": [1, 4], "b": [0, 1]}, **GAME, runs=200, method=method)
    tail = call(**GAME | {"constants": GAME["constants"] | {"b": 1}}, until=4).tail
    rows = table.query("until == 4 and b == 1")
    assert rows.quantity.tolist() == ["tail.TF", "tail.won", "tail.won"] and table.time.equals(table.until)
    assert rows.value.tolist() == [tail.TF[0], tail.won[0][0], tail.won[1][0]]


@pytest.mark.slow
def test_what_needs_the_end_is_missing(capsys):
    table = rpsfix.sweep({"b": [0]}, **GAME, until=2, quantities=["fixation", "winner"], runs=9)
    assert (
        table.value.notna().tolist() == [False] * 3 + [True] * 3 and "stay empty" in capsys.readouterr().err
    )
    printed = invoke("simulate", *FLAGS, "--until", "2", "--runs", "9").stdout
    assert "P(species 2 has won by 2)" in printed and "fixation," not in printed
    assert "fitness = (exp(s*payoff), min(r, 1/3)), self_play = false" in printed


@pytest.mark.slow
def test_a_model_is_the_same_from_options_and_from_files(tmp_path):
    def run(*arguments):
        result = json.loads(invoke("simulate", "--json", *map(str, arguments)).stdout)
        return result["parameters"], result["runs"]

    def point(**changes):
        return json.loads(json.dumps(parameters_from(GAME | changes).as_dict()))

    model, study = tmp_path / "model.yaml", tmp_path / "study.yaml"
    model.write_text(yaml.safe_dump(GAME))
    study.write_text(
        yaml.safe_dump({"fixed": GAME, "sweep": {"first_state": [1, 2]}, "runs": 7, "plot": "curves"})
    )
    assert run(*FLAGS, "--runs", 5) == run(model, "--runs", 5) == (point(), 5)
    changed = point(K=8, first_state=2, constants=GAME["constants"] | {"b": 1})
    assert run(study, "--K", 8, "--first-state", 2, "--constants", "b=1") == (changed, 7)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("fitnes: 1", [], "m.yaml: fitnes: unknown key; did you mean 'fitness'"),
        ("{K: 5, fitness: [1, N4]}", [], "m.yaml: fitness: "),
        ("{K: 5, fitness: [1, 1]}", ["--first_state", "1"], "--first-state: has no effect"),
        ("{K: 5, fitness: [1, b], sweep: {b: [1, 2]}}", [], "choose it with --constants b="),
    ],
)
def test_an_error_names_the_file_or_the_option(tmp_path, text, options, message):
    (tmp_path / "m.yaml").write_text(text)
    result = invoke("simulate", str(tmp_path / "m.yaml"), *options)
    assert result.exit_code == 2 and message in result.stderr


def test_a_solution_with_until_prints_and_stores_who_has_won(tmp_path):
    result = rpsfix.solve(**GAME, until=3)
    printed = json.loads(invoke("exact", *FLAGS, "--until", "3", "--json").stdout)
    assert printed["tail"]["won"] == list(map(list, result.tail.won)) and printed["fixation"] == [None, None]
    assert f"{result.tail.won[1][0]:#.8g}" in invoke("exact", *FLAGS, "--until", "3").stdout
    write_solutions(tmp_path / "solved.json", {result.parameters: result})
    assert read_solutions(tmp_path / "solved.json") == {result.parameters: result}
