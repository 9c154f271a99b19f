"""Expected values from two programs that share no code with rpsfix.

"exact" rows come from a master-equation solver, and "gillespie" rows from a scalar simulator in C.
"""

import json
from pathlib import Path

import pytest

_VALUES = json.loads(Path(__file__).with_name("reference_values.json").read_text())
SIZE_LAWS = _VALUES["size_qsd"]


def options_of(case):
    return {"model": case["model"], **case["parameters"]}


def entries_of(case):
    entries = {(name, None): case[name] for name in ("T1", "T2", "TF")}
    for name in ("survival", "absorption", "fixation", "mu", "switches"):
        entries |= {(name, index): value for index, value in enumerate(case.get(name, ()), start=1)}
    return entries


def cases(method, keep=lambda case: True):
    chosen = [case for case in _VALUES["cases"] if case["method"] == method and keep(case)]
    return pytest.mark.parametrize(
        "case", chosen, ids=lambda case: "-".join(map(str, options_of(case).values()))
    )
