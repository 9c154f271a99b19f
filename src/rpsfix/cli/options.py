"""The options that several commands share.

Values stay text here, so that options, files and Python calls share one parser.
"""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from rpsfix.api.files import STANDARD_OUTPUT
from rpsfix.errors import InputError
from rpsfix.inputs.paths import user_path
from rpsfix.model.own_options import BY_NAME, named_values

_MODEL_OPTIONS = {
    "model": ("NAME", "birth-death (default), moran or chemical."),
    "s": ("NUMBER", "Selection intensity."),
    "r": ("A,B,C", "Three positive weights, e.g. 1,5,5."),
    "payoff": ("ROWS", 'Instead of r and epsilon: a 2×2 or 3×3 matrix, e.g. "0,3;1,2".'),
    "K": ("NUMBER", "Carrying capacity, or the fixed population size."),
    "gamma": ("NUMBER", "K switches between K (1 - gamma) and K (1 + gamma)."),
    "K-minus": ("NUMBER", "The lower carrying capacity, instead of K and gamma."),
    "K-plus": ("NUMBER", "The upper carrying capacity."),
    "nu": ("NUMBER", "Rate of random switching."),
    "delta": ("NUMBER", "Bias: K+ holds for a share (1 + delta)/2 of the time."),
    "period": ("NUMBER", "Switch periodically, with this period."),
    "switching": ("KIND", "random (default), or periodic with the mean cycle that nu gives."),
    "epsilon": ("NUMBER", "Departure from a zero-sum game."),
    "initial": ("A,B,C", 'Initial counts, one per species, e.g. "1, K - 1".'),
    "fitness": ("FORMULAS", 'One for all species, or one for each, e.g. "1 - s, 1".'),
    "birth": ("FORMULAS", "The birth rate of one individual.  [default: fitness]"),
    "death": ("FORMULAS", "Its death rate.  [default: N/K]"),
    "replacement": ("FORMULAS", "Moran model: one formula or a matrix.  [default: fitness]"),
    "self-play": ("BOOLEAN", "false: no individual plays against itself.  [default: true]"),
    "constants": ("NAME=X,...", "Numbers for the formulas, e.g. b=2,a=0.25."),
    "environment": ("NAME=X,Y;...", 'A value for each state, e.g. "K=20,80;toxin=-1,1".'),
    "transitions": ("ROWS", 'The rates from state to state, e.g. "0,2;0.5,0".'),
    "first-state": ("N", "The state at t = 0, from 1.  [default: drawn at random]"),
    "until": ("NUMBER", "The last time of interest, if not fixation."),
}
JSON = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
SEED = click.option(
    "--seed", default="0", metavar="N", show_default=True, help="Any whole number below 2^128."
)
TOLERANCE = click.option(
    "--tolerance", default="1e-7", metavar="NUMBER", show_default=True, help="The error allowed."
)
THREADS = click.option("--threads", metavar="N", help="They never change the result.  [default: all cores]")


def model_options(command: Callable[..., None]) -> Callable[..., None]:
    """The options of a model, and a FILE whose values they override. Those BY_NAME do so name by name."""

    @functools.wraps(command)
    def with_file(file: Path | None, **options: Any) -> None:
        for key in BY_NAME:
            options[key] = {k: v for text in options[key] for k, v in named_values(key, text).items()} or None
        from_file = _from_file(file, options) if file else {}
        try:
            command(**options | from_file)
        except InputError as error:
            is_the_files = error.key in from_file and error.key not in BY_NAME
            raise InputError(f"{file}: {error.key}" if is_the_files else error.key, error.cause) from None

    decorated: Callable[..., None] = with_file
    for name, (metavar, text) in reversed(_MODEL_OPTIONS.items()):
        key = name.replace("-", "_")
        flags = dict.fromkeys([f"--{name}", f"--{key}"])
        decorated = click.option(*flags, key, metavar=metavar, help=text, multiple=key in BY_NAME)(decorated)
    return click.argument("file", type=PATH, required=False)(decorated)


def _from_file(file: Path, options: dict[str, Any]) -> dict[str, Any]:
    """The values that the file gives to the command's options."""
    from rpsfix.studies.model_file import model_in

    source = click.get_current_context().get_parameter_source
    given = {key: value for key, value in options.items() if source(key) != ParameterSource.DEFAULT}
    found = {key: value for key, value in model_in(file, given).items() if key in options and key != "plot"}
    merged = {
        key: named_values(key, found[key]) | given[key] for key in BY_NAME if key in found and key in given
    }
    return {key: value for key, value in found.items() if key not in given} | merged


class _UserPath(click.ParamType):
    """A shell leaves the ~ of `--output=~/x` as it is."""

    name = "path"

    def __init__(self, may_be_a_stream: bool = False) -> None:
        self._may_be_a_stream = may_be_a_stream

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Path:
        key = param.opts[0].lstrip("-") if param else self.name
        if value == "-" and not self._may_be_a_stream:
            raise InputError(key, "needs a file or a folder, and - stands for a stream")
        path = user_path(key, value)
        return path.absolute() if path == STANDARD_OUTPUT and value != "-" else path  # ./- is a file


PATH, CSV = _UserPath(), _UserPath(may_be_a_stream=True)
