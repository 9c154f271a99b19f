"""Sample paths, with sampled waiting times and in bounded memory."""

from collections.abc import Callable

import pandas as pd

from rpsfix.simulation.reference import Run

_FIRST_SPACING = 2.0**-10


def path_to_fixation(
    run: Run, points: int, report: Callable[[float], None] = lambda time: None
) -> pd.DataFrame:
    """One run on an even grid of at most `points` times, plus the moments when a species dies out.

    The length of the run is not known in advance, so the grid is thinned by half whenever it is
    full. The run itself does not depend on the grid.
    """
    spacing = _FIRST_SPACING

    def row(time: float) -> tuple[float, ...]:
        return time, *run.state["counts"].tolist(), run.K

    grid, extinctions = [row(0.0)], []
    for species_left in (2, 1):
        while not run.advance(species_left, until=len(grid) * spacing):
            grid.append(row(len(grid) * spacing))
            report(grid[-1][0])
            if len(grid) > points:
                grid, spacing = grid[::2], 2 * spacing
        extinctions.append(row(float(run.state["time"])))
    path = pd.DataFrame(sorted({*grid, *extinctions}), columns=["time", "N1", "N2", "N3", "K"])
    path.insert(4, "N", path.N1 + path.N2 + path.N3)
    return path
