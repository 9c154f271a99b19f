"""The argument `plot`: True for a new figure of pyplot, or the name of a file."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from typing import TYPE_CHECKING

from rpsfix.api.files import result_file
from rpsfix.errors import InputError
from rpsfix.inputs.paths import user_path
from rpsfix.inputs.values import plain

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_KINDS = (".png", ".pdf", ".svg")
_ON_SCREEN = 1.25  # times the size in a file, as the user's own fonts are larger than ours


@contextmanager
def picture(plot: object) -> Iterator[Callable[[Callable[[Figure], None]], None]]:
    """Enter before the work. What it yields takes a function that draws in a figure, and sets its height."""
    path = None if plain(plot) in (None, True, False) else user_path("plot", plot)
    if path and path.suffix.lower() not in _KINDS:
        raise InputError("plot", f"must end in {', '.join(_KINDS[:-1])} or {_KINDS[-1]}, got {path}")

    def show(draw: Callable[[Figure], None]) -> None:
        import matplotlib as mpl

        from rpsfix.plotting.style import WIDTH, new_figure

        if path and file:
            with mpl.rc_context():  # the user's own settings come back afterwards
                draw(figure := new_figure(1))
                figure.savefig(file, format=path.suffix[1:].lower())
        else:
            import matplotlib.pyplot as plt

            draw(figure := plt.figure(figsize=(WIDTH, 1), layout="constrained"))
            figure.set_size_inches(*_ON_SCREEN * figure.get_size_inches())

    with result_file("plot", path) if path else nullcontext() as file:
        yield show
