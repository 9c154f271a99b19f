"""Fig. S5: mean times under switching."""

import pandas as pd

from rpsfix.paper import labels
from rpsfix.paper.figures.layouts import divided, estimates
from rpsfix.paper.figures.looks import game_colours, rate_colours
from rpsfix.plotting.looks import Look, Scale, markers, prediction
from rpsfix.plotting.panel import Panel
from rpsfix.plotting.sheet import Sheet, Tier
from rpsfix.plotting.style import INK
from rpsfix.plotting.text import NU, game_text
from rpsfix.results.tables.tidy import estimate_in, select, with_estimate

_SELECTION_SHAPES = "o^"


def draw(mean_times: pd.DataFrame, size_distributions: pd.DataFrame, exact_sizes: pd.DataFrame) -> Sheet:
    sheet = Sheet(Tier(2.6), Tier(2.6), columns=2)
    top = sheet.block([["a", "a inset"]], span=2)
    rows = select(mean_times, set="rate_times")
    sizes = select(pd.concat([size_distributions, exact_sizes], ignore_index=True), quantity="mean size")
    sizes = sizes[sizes.set != "size_law"]
    T1 = _per_mean_size(select(rows, quantity="T1"), sizes)
    _against_rate(top["a"], T1, "Stage 1", r"$T_1/\langle N\rangle$", game_colours(rows))
    top["a inset"].lines(select(sizes, source=labels.EQ21), "nu", prediction("approx. (21)"))
    _against_rate(top["a inset"], sizes, "The mean size used in (a)", r"$\langle N\rangle$", Look(color=INK))
    _second_stage(sheet.panel("b"), mean_times)
    TF = select(rows, quantity="TF")
    TF = divided(TF, TF.K, "TF/<K>")
    _against_rate(sheet.panel("c"), TF, "Both stages", r"$T_F/\langle K\rangle$", game_colours(rows))
    return sheet


def _per_mean_size(rows: pd.DataFrame, sizes: pd.DataFrame) -> pd.DataFrame:
    ratios = []
    for row in rows.itertuples(index=False):
        size = estimate_in(select(sizes, s=row.s, nu=row.nu, method=row.method).iloc[0])
        ratios.append(with_estimate(row, estimate_in(row) / size, quantity="T1/<N>"))
    return pd.DataFrame(ratios)


def _against_rate(panel: Panel, rows: pd.DataFrame, title: str, y: str, colours: Scale | Look) -> None:
    estimates(panel.label(title, NU, y), rows, "nu", colours, markers(rows, "s", _SELECTION_SHAPES))
    panel.from_zero()


def _second_stage(panel: Panel, table: pd.DataFrame) -> None:
    rows = select(table, set="switching_times", quantity="T2")
    colours = rate_colours(rows)
    estimates(panel.label(f"Stage 2, {game_text(rows)}", "$s$", "$T_2$", yscale="log"), rows, "s", colours)
    panel.lines(select(table, source=labels.SWITCHING_TIME), "s", colours, prediction("approx. of App. E.2"))
