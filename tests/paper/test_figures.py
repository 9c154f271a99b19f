"""Each figure's CSV holds every series that the paper's caption names."""

import itertools
import re
from dataclasses import asdict

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from matplotlib.legend import Legend

import rpsfix
from rpsfix.paper.config import Config
from rpsfix.paper.point_sets import point_sets
from rpsfix.paper.quantities import exact_arrivals
from rpsfix.pipeline.settings import config_with
from rpsfix.plotting.looks import markers
from rpsfix.plotting.sheet import Sheet, Tier
from rpsfix.results.store import Shard
from rpsfix.results.tables.inputs import Inputs
from rpsfix.results.tables.point_set import LISTED, Curve, PointSet
from rpsfix.results.tables.tidy import NUMBER_COLUMNS, parameter_columns, read_table, select, table_of

I3, GAMES = [1, 2, 3], ["r0", "r1", "r2"]
GRID = {"K": [1000, 450, 250, 90, 50]}
S13 = [10 ** (-k / 4) for k in range(13)]
NU = [10 ** (k / 2) for k in range(-7, 5)]
THREE_RATES, LIMITS = [10, 0.1, 10**-2.5], ["slow limit", "fast limit"]
PARTS = {"r0": "", "r1": "_part_2", "r2": "_part_3"}
SIM = {"method": "simulation"}
SOLVED = {"method": "exact"}
RESCALED = {"source": "epsilon = 0 at s (1 + epsilon/2)"}

# (figure, panels, columns): every combination of the listed values must be present in each panel.
SERIES = [
    ("fig1", "a b c", {"quantity": ["size", "capacity"]}),
    ("fig1", "a b", {"quantity": "count", "species": I3, "s": 0.1, "game": "r2"}),
    (
        "fig1",
        "c_shares",
        {"quantity": "share", "species": I3, "s": 0.05, "nu": 0.25, "K": 1500, "gamma": 0.8},
    ),
    ("fig2", "a b", {"series": ["Stage 1", "outermost orbit", "start", "first extinction"], "species": I3}),
    ("fig3", "a b", SIM | GRID | {"quantity": "survival", "species": I3}),
    ("fig3", "c d", SIM | GRID | {"quantity": "absorption", "species": I3}),
    ("fig3", "c d", {"source": "Eq. (15)", "species": I3}),
    ("fig4", "a b", SIM | GRID | {"quantity": "fixation", "species": I3}),
    ("fig4", "a b", {"source": ["Eqs. (16), (14)", "Eq. (18)", "Eq. (18) with 1/6"], "species": I3}),
    (
        "fig4",
        "c",
        {
            "series": [
                f"{stage}, regime ({n})"
                for stage in ("Stage 1", "Stage 2", "overall")
                for n in ("i", "ii", "iii")
            ]
        },
    ),
    ("fig5", "a b c d", {"method": ["simulation", "exact", "theory"], "quantity": "probability"}),
    ("fig5", "a b", {"source": ["K-", "K+"]}),
    ("fig5", "c", {"source": "N*", "nu": 2}),
    ("fig5", "d", {"source": "harmonic mean", "nu": 10, "value": 90}),
    ("fig6", "a a_part_2", SIM | {"species": I3, "nu": [10, 1.2, 0.001], "gamma": [0.1, 0.5, 0.9]}),
    ("fig6", "a", {"s": 0.4, "source": ["gamma*", "gamma-hat"]}),
    ("fig6", "a_part_2", {"s": 0.01}),
    ("fig6", "b", SIM | {"species": I3, "s": S13, "nu": [2, 0.001]}),
    ("fig6", "b", {"species": I3, "source": LIMITS}),
    ("fig6", "c c_part_2", SIM | {"species": [1, 3], "nu": NU, "game": "r2"}),
    ("fig6", "c c_part_2", {"species": [1, 3], "source": ["Eq. (24)", "Eq. (25)", "Eq. (26)"]}),
    ("fig6", "c", {"s": 0.1}),
    ("fig6", "c_part_2", {"s": 10**-1.25}),
    ("fig6", "d", SIM | {"species": [1, 2], "s": 10**-0.25, "nu": NU, "game": "r1"}),
    ("fig6", "d", {"species": [1, 2], "source": ["Eq. (24)", "Eq. (25)", "Eq. (26)"]}),
    ("fig7", "a b", SIM | {"species": I3, "nu": THREE_RATES, "s": S13}),
    ("fig7", "a b a_inset b_inset", {"species": I3, "source": LIMITS}),
    ("fig7", "a b", {"source": "s of the inset"}),
    ("fig7", "a", {"source": "Eqs. (17), (26)", "species": 2, "nu": 10}),
    ("fig7", "b", {"source": "Eqs. (17), (26)", "species": 1, "nu": 10}),
    ("fig7", "a_inset b_inset", SIM | {"species": I3, "nu": NU}),
    ("fig7", "a_inset b_inset", {"quantity": "nu*", "method": ["simulation", "exact"]}),
    ("fig7", "b_inset", {"source": "Eqs. (16), (26)", "species": I3, "s": 10**-1.25}),
    ("fig8", "a b", SIM | {"quantity": "rho", "species": I3, "nu": THREE_RATES}),
    ("fig8", "a b", {"species": I3, "source": LIMITS}),
    ("fig8", "a_inset", {"species": 1, "source": LIMITS, "s": [1e-4, 1]}),
    ("fig8", "b_inset", {"species": [2, 3], "source": LIMITS, "s": [1e-4, 1]}),
    *(
        ("fig9", "a", kind | {"species": I3, "K": [450, 90, 50], "epsilon": [-0.2, 0.2]})
        for kind in (SIM, RESCALED)
    ),
    *(("fig9", "b", kind | {"species": I3, "nu": [10, 0.001], "epsilon": -0.2}) for kind in (SIM, RESCALED)),
    *(("fig9", "c", kind | {"species": I3, "nu": [10, 0.001], "epsilon": 0.2}) for kind in (SIM, RESCALED)),
    ("figS1", "a b c d", SIM | GRID | {"model": "moran", "species": I3}),
    ("figS1", "a b c d", {"model": "birth-death", "species": I3, "K": [1000, 450, 90, 50]}),
    ("figS1", "a b c d", SOLVED | {"model": ["moran", "birth-death"], "species": I3}),
    ("figS1", "a_inset b_inset", {"quantity": "T1/K", "model": ["moran", "birth-death"]}),
    ("figS1", "c_inset d_inset", {"quantity": "T2/K", "model": ["moran", "birth-death"]}),
    ("figS2", "a b", {"series": ["border", *(f"winner: species {i}" for i in I3)]}),
    ("figS3", "a b", SIM | {"quantity": "mu", "species": I3, "K": [1000, 450, 50]}),
    ("figS3", "c d", SIM | {"quantity": "mu", "species": I3, "nu": [10, 1, 0.001]}),
    ("figS3", "a b c d", {"source": "Appendix D", "species": I3}),
    (
        "figS3",
        "a_inset_1 b_inset_1 c_inset_1 d_inset_1",
        {"quantity": "density", "s": 10**-1.75, "species": I3},
    ),
    ("figS3", "a_inset_2 b_inset_2", {"quantity": "density", "s": 1, "K": 1000}),
    ("figS3", "c_inset_2 d_inset_2", {"quantity": "density", "s": 1, "nu": 0.1}),
    ("figS3", "c_inset_3 d_inset_3", {"quantity": "density", "s": 1, "nu": 10}),
    ("figS4", "a b c b_inset", SIM | GRID | {"game": GAMES}),
    ("figS4", "a", {"source": "Appendix B"}),
    ("figS4", "b", {"game": GAMES, "source": ["Eq. (12), solved edges", "Eq. (12), uniform edges"]}),
    ("figS5", "a c", SIM | {"game": GAMES, "s": [10**-0.5, 10**-1.5], "nu": NU}),
    ("figS5", "a_inset", SIM | {"quantity": "mean size", "s": [10**-0.5, 10**-1.5], "nu": NU}),
    ("figS5", "a_inset", {"source": "Eq. (21)"}),
    ("figS5", "b", {"method": ["simulation", "theory"], "nu": [0.001, 0.1, 10], "game": "r0"}),
    *(
        (
            "figS6",
            f"a{part}",
            {"game": game, "nu": [0.1, 1, 10], "s": [10**-0.5, 10**-1.5], "K": [50, 100, 250, 500]},
        )
        for game, part in PARTS.items()
    ),
    *(
        ("figS6", f"b{part}", kind | {"game": game, "K": [450, 90, 50], "epsilon": [-0.2, 0.2]})
        for game, part in PARTS.items()
        for kind in (SIM, RESCALED)
    ),
    *(("figS6", "c d", kind | {"game": GAMES, "nu": [10, 0.001]}) for kind in (SIM, RESCALED)),
    ("residuals", "a", {"source": ["Eq. (15)", "Eq. (17)", "Eq. (18)", "Eq. (18) with 1/6"]}),
    ("residuals", "d", {"source": ["Eqs. (16), (14)", "Eq. (27)", "Eq. (28)"]}),
]


@pytest.mark.parametrize("figure", sorted({figure for figure, *_ in SERIES}))
def test_series(smoke, figure):
    table = read_table(smoke.figures / f"{figure}.csv")
    for _, panels, columns in (entry for entry in SERIES if entry[0] == figure):
        choices = [values if isinstance(values, list) else [values] for values in columns.values()]
        for panel, *values in itertools.product(panels.split(), *choices):
            wanted = dict(zip(columns, values, strict=True))
            assert len(select(table, panel=panel.replace("_", " "), **wanted)), (panel, wanted)
    estimates = select(table, method="simulation").query("runs > 1").dropna(subset="value")
    assert ((estimates.low <= estimates.value) & (estimates.value <= estimates.high)).all()
    assert set(table.method) <= {"simulation", "theory", "exact"}


def test_no_number_has_digits_that_depend_on_the_processor(smoke):
    for path in [*smoke.figures.glob("*.csv"), *smoke.results.glob("tables/*.csv")]:
        assert not re.search(r"[1-9](\.?\d){10}", path.read_text()), path.name


@pytest.mark.parametrize("series", [3, 40])
def test_a_legend_stays_on_the_page(tmp_path, series):
    rows = table_of({"quantity": "T1", "nu": 1 + index, "s": 1, "value": 1} for index in range(series))
    sheet = Sheet(Tier(2), columns=2)
    sheet.panel("a").points(rows.astype(dict.fromkeys(NUMBER_COLUMNS, float)), "s", markers(rows, "nu"))
    sheet.save(*(tmp_path / f"figure.{kind}" for kind in ("png", "pdf", "csv")))
    (legend,) = sheet.figure.findobj(Legend)
    box, page = legend.get_window_extent(), sheet.figure.bbox
    assert 0 <= box.x0 < box.x1 <= page.width / 2 and box.y0 >= 0
    assert len([text for text in legend.texts if text.get_text().strip()]) == series


def test_only_the_background_of_a_pdf_touches_its_lower_edge(tmp_path):
    """Anything else would get its 0 from the layout, with a sign that differs from run to run."""
    sheet = Sheet(Tier(2), columns=2)
    for name in "ab":
        sheet.panel(name).record(table_of([]), "nothing")
    with mpl.rc_context({"pdf.compression": 0}):
        sheet.save(*(tmp_path / f"figure.{kind}" for kind in ("png", "pdf", "csv")))
    assert len(re.findall(rb" -?0 m\n", (tmp_path / "figure.pdf").read_bytes().split(b"endstream")[0])) == 1


def test_fig2_shows_the_runs_of_fig1(smoke):
    first, second = (read_table(smoke.figures / f"fig{number}.csv") for number in (1, 2))
    both = select(first, quantity="count").merge(
        select(second, series="Stage 1"), on=["panel", "x", "species"]
    )
    assert len(both) == len(select(second, series="Stage 1"))
    np.testing.assert_allclose(
        both.value_x / both.groupby(["panel", "x"]).value_x.transform("sum"), both.value_y, atol=1e-9
    )


@pytest.mark.parametrize(
    "figure", sorted({figure for figure, *_ in SERIES} - {"fig1", "fig2", "fig5", "figS2", "residuals"})
)
def test_a_solved_curve_passes_through_every_symbol(smoke, figure):
    table = read_table(smoke.figures / f"{figure}.csv").query("quantity != 'density'")
    key = ["panel", "game", "model", "s", "K", "gamma", "nu", "epsilon", "quantity", "species", "x"]
    symbols, solved = (select(table, method=method) for method in ("simulation", "exact"))
    both = symbols.merge(solved.drop_duplicates(key), on=key, how="left", indicator=True)
    assert len(solved) and (both["_merge"] == "both").all()


def test_curves_gain_points_between_the_symbols_and_close_the_gaps():
    sets = point_sets(Config.checked(config_with()))
    symbols, curve = (sets[f"grid_{form}"].curves[0].points for form in ("simulated", "solved_curve"))
    products = np.sort([point.s * point.K for point in curve])
    assert set(symbols) < set(curve) and (products[1:] / products[:-1]).max() < 1.5


def test_only_symbols_are_simulated(smoke):
    key = ["model", "r_1", "s", "K", "gamma", "nu", "epsilon"]
    drawn = select(read_table(smoke.figures / "fig8.csv"), method="simulation")
    # A symbol of Fig. 8 is a ratio of two ensembles.
    tables = [drawn.assign(gamma=0.0, nu=0.0), *map(read_table, smoke.figures.glob("fig*.csv"))]
    shown = select(pd.concat(tables), method="simulation")[key].drop_duplicates()
    for path in smoke.results.glob("ensembles/*/*.npz"):
        for point in Shard(path).points:
            assert len(select(shown, **{name: parameter_columns(point)[name] for name in key})), point


def test_the_paths_have_a_typical_stage_1(tables):
    counts = select(tables["sample_paths"], game="r2", K=200, quantity="count")
    mean = rpsfix.solve(s=0.1, r=(3, 1, 1), K=200, tolerance=1e-4).T1
    assert counts.x[counts.value == 0].min() == pytest.approx(mean, rel=0.1)


def test_nu_star_is_where_the_two_likeliest_winners_tie(tables):
    root = select(tables["exact_crossings"], game="r1").iloc[0]
    model = {"s": 10**-0.25, "r": (1, 5, 5), "K": 250, "gamma": 0.8, "tolerance": 1e-6}
    below, above = (rpsfix.solve(**model, nu=nu).fixation for nu in (root.low, root.high))
    assert below[0] > below[1] and above[0] < above[1] and root.high < 1.01 * root.low


def test_the_fast_limit_is_the_solution_at_the_harmonic_mean(tables):
    fixation = select(tables["fixation_probabilities"], set="limits", game="r1", s=0.1, species=2)
    at = {K: select(fixation, method="exact", K=K).value.item() for K in (50, 90, 250, 450)}
    assert select(fixation, source="fast limit").value.item() == at[90]
    assert select(fixation, source="slow limit").value.item() == pytest.approx((at[50] + at[450]) / 2)
    rho = select(tables["rho_ratios"], set="limits", game="r1", s=0.1, species=2, source="fast limit")
    assert rho.value.item() == pytest.approx(at[90] / at[250])


def test_the_insets_of_fig8_can_be_simulated_as_well(finished):
    finished.snakemake(
        "fig8", "--config", "fig8={direct: true, inset_K: 250, inset_s: [0.1], inset_runs: 500}"
    )
    table = select(read_table(finished.figures / "fig8.csv"), source=LIMITS, species=1, s=0.1)
    main, solved, simulated = (
        select(table, panel=panel, method=method).sort_values("source")
        for panel, method in (("a", "theory"), ("a inset", "theory"), ("a inset", "simulation"))
    )
    # At the K of the main panels, the inset must repeat them.
    assert len(main) == 2 and solved.value.tolist() == pytest.approx(main.value.tolist(), abs=1e-3)
    assert (abs(simulated.value.to_numpy() - solved.value.to_numpy()) < 4 * simulated.stderr).all()


@pytest.mark.slow
def test_what_follows_from_solved_arrivals_is_within_its_error():
    """Against the state-by-state solver, which a tolerance of 1e-9 selects at this size."""
    fixed = {"s": 0.9, "r": (1, 5, 5), "K": 45}
    sets = [asdict(PointSet(name, LISTED, [Curve(name, 0, fixed, [{}])])) for name in ("grid", "histograms")]
    found, truth = (
        table_of(
            exact_arrivals.tabulate(Inputs({"sets": sets, "settings": {"exact": {"tolerance": one}}}, []))
        )
        for one in (1e-6, 1e-9)
    )
    assert len(found) == len(truth) == 4 + 45 and (found.value != truth.value).all()
    binned = found.quantity == "density"
    assert truth.value.between(found.low, found.high)[~binned].all()
    assert set(found.method[binned]) == {"theory"} and found.low[binned].isna().all()
    assert (found.value - truth.value).abs()[binned].max() < 0.009
