"""The probability of winning from every start: three triangles, or two curves for two species."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Colormap, LinearSegmentedColormap, ListedColormap
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.patches import Patch

from rpsfix.plotting.simplex import draw_frame, to_plane
from rpsfix.plotting.style import PROBABILITY_RANGE, SPECIES_COLOURS, tinted

_HEIGHT = 2.6  # inches
_PIXELS = 500
_SHADES = 10


def draw_starts(figure: Figure, counts: np.ndarray, fixation: np.ndarray, error: float) -> None:
    """A row for each start, all of one size, and a column for each species."""
    size = int(counts[0].sum())
    figure.set_figheight(_HEIGHT)
    figure.suptitle(f"The probability of winning from each start of {size:,} individuals")
    if counts.shape[1] == 2:
        return _draw_curves(figure.subplots(), counts, fixation)
    *panels, last = figure.subplots(1, 4)
    rows = _start_under_each_pixel(counts)
    for index, (panel, colour) in enumerate(zip(panels, SPECIES_COLOURS, strict=True)):
        ends = np.array([tinted(colour, 0.96), tinted(colour, 0)])
        shades = LinearSegmentedColormap.from_list("", ends, _SHADES)
        image = _fill(panel, rows, fixation[:, index], shades, 0, 1)
        panel.set_title(rf"$\tilde\phi_{index + 1}$: species {index + 1} wins", loc="center")
        bar = panel.inset_axes((0.1, -0.1, 0.8, 0.06))
        figure.colorbar(image, cax=bar, orientation="horizontal", ticks=[0, 0.5, 1])
    _draw_winners(last, rows, fixation, error)


def _draw_winners(panel: Axes, rows: np.ma.MaskedArray, fixation: np.ndarray, error: float) -> None:
    """A tie, within the error, stays white."""
    colours: list[Any] = [tinted(colour, 0.25) for colour in SPECIES_COLOURS]
    _, second, first = np.sort(fixation).T
    winners = np.where(first - second > 2 * error + 1e-12, fixation.argmax(axis=1), np.nan)
    _fill(panel, rows, winners, ListedColormap(colours), -0.5, 2.5)
    panel.set_title("the likeliest winner", loc="center")
    keys = [Patch(color=colour, label=str(index)) for index, colour in enumerate(colours, start=1)]
    panel.legend(handles=keys, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, handlelength=1)


def _draw_curves(panel: Axes, counts: np.ndarray, fixation: np.ndarray) -> None:
    order, marker = counts[:, 0].argsort(), "." if len(counts) <= 60 else ""
    for index, colour in enumerate(SPECIES_COLOURS[:2]):
        label = f"species {index + 1} wins"
        panel.plot(counts[order, 0], fixation[order, index], color=colour, marker=marker, label=label)
    panel.set(xlabel="$N_1$ at the start", ylabel=r"$\tilde\phi_i$", ylim=PROBABILITY_RANGE)
    panel.legend(loc="center left", bbox_to_anchor=(1, 0.5))


def _start_under_each_pixel(counts: np.ndarray) -> np.ma.MaskedArray:
    """The row of the nearest start, so that nothing is interpolated; masked outside the triangle."""
    size, corners = counts[0].sum(), to_plane(np.eye(3))
    centres = (np.arange(_PIXELS) + 0.5) / _PIXELS
    x, y = np.meshgrid(centres, centres * corners[1].max())
    shares = np.stack([x, y, np.ones_like(x)], axis=-1) @ np.linalg.inv([*corners, np.ones(3)]).T
    amounts = size * shares.clip(0) / shares.clip(0).sum(axis=-1, keepdims=True)
    nearest = np.floor(amounts).astype(int)
    # What is left over goes to the species with the largest remainders.
    rank = (nearest - amounts).argsort(axis=-1).argsort(axis=-1)
    nearest += rank < size - nearest.sum(axis=-1, keepdims=True)
    row_of = np.zeros((size + 1, size + 1), np.int32)
    row_of[counts[:, 0], counts[:, 1]] = np.arange(len(counts))
    return np.ma.masked_array(row_of[nearest[..., 0], nearest[..., 1]], shares.min(axis=-1) < 0)


def _fill(
    panel: Axes, rows: np.ma.MaskedArray, values: np.ndarray, colours: Colormap, low: float, high: float
) -> AxesImage:
    pixels, extent = np.ma.masked_array(values[rows.data], rows.mask), (0, 1, 0, to_plane(np.eye(3))[1].max())
    image = panel.imshow(
        pixels, colours, vmin=low, vmax=high, origin="lower", extent=extent, interpolation="nearest"
    )
    draw_frame(panel)
    return image
