"""The options that several commands share.

Values stay text here, so that options, files and Python calls share one parser.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from rpsfix.api.files import STANDARD_OUTPUT
from rpsfix.errors import InputError
from rpsfix.inputs.paths import user_path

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
    "initial": ("A,B,C", "Initial counts, one per species."),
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
    for name, (metavar, text) in reversed(_MODEL_OPTIONS.items()):
        command = click.option(f"--{name}", name.replace("-", "_"), metavar=metavar, help=text)(command)
    return command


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
