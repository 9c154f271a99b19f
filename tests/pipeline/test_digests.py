"""Which edits of the source discard stored results, and which do not."""

import ast

import pytest

from rpsfix.support import digests
from rpsfix.support.digests import CHANGE_NO_NUMBER, code_digest, reachable_modules
from tests.project import ROOT

SIMULATOR, SOLVER = "rpsfix.simulation.ensemble", "rpsfix.exact.solve"
CODE = """
def rate(n: int, K=1.0, *, name="a"):
    if n > 0:
        n = n - 1
    return f"{name}: {n / K:.3g}", [0, None]
"""


def test_comments_docstrings_and_layout_do_not_count():
    relaid = '''"""A module."""
# A comment.
def rate(
  n: int, K=1.00, *, name='a',
):
  """A function."""
  if (n > 0): n = (n
                   - 1)  # another
  return (f"{name}: " f"{n/K:.3g}", [0x0, None,])
'''
    assert code_digest(relaid) == code_digest(CODE)
    source = (ROOT / "src/rpsfix/simulation/kernel.py").read_text()
    assert code_digest(ast.unparse(ast.parse(source))) == code_digest(source)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        *(("1.0", "1"), ("n > 0", "n >= 0"), ("n - 1", "1 - n"), ('"a"', '"a "'), (".3g", ".4g")),
        *(("    return", "        return"), ("0, None", "False, None"), ("0, None", "0"), ("*, ", "")),
    ],
)
def test_any_change_of_the_code_counts(old, new):
    assert code_digest(CODE.replace(old, new)) != code_digest(CODE)


def test_every_python_gives_the_same_digest():
    assert code_digest(CODE) == "c81aafd331cd"


def test_a_damaged_note_of_a_digest_is_made_again(tmp_path):
    remembered = digests._remembered_digest.__wrapped__
    assert remembered(CODE, tmp_path) == remembered(CODE, tmp_path) == code_digest(CODE)
    (note,) = tmp_path.iterdir()
    note.write_bytes(b"")
    assert remembered(CODE, tmp_path) == remembered(CODE, None) == note.read_text()


def test_ensembles_and_solutions_depend_on_the_model_and_not_on_each_other():
    simulator, solver = (reachable_modules(one, without=CHANGE_NO_NUMBER) for one in (SIMULATOR, SOLVER))
    assert {"rpsfix.model.process", "rpsfix.simulation.streams"} <= simulator
    assert {"rpsfix.model.process", "rpsfix.exact.lattice.solve"} <= solver
    assert [name for name in simulator if name.startswith("rpsfix.exact") or "threads" in name] == []
    assert [name for name in solver if name.startswith("rpsfix.simulation") or "yaml" in name] == []
