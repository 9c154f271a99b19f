"""The points behind the figures, from the config. A table names the sets that it needs."""

import itertools
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from rpsfix.analytics.switching import limit_capacities
from rpsfix.errors import InputError
from rpsfix.inputs.ranges import tidy
from rpsfix.model.curves import Curve
from rpsfix.model.environment import Environment
from rpsfix.paper.config import Config, ConstantRow
from rpsfix.results.tables.methods import SIMULATION
from rpsfix.results.tables.point_set import LISTED, PointSet

_ALL_GAMES, _UNEQUAL_GAMES = ("r0", "r1", "r2"), ("r1", "r2")


def point_sets(config: Config) -> dict[str, PointSet]:
    """Every set, by its name and its method, with all its points validated."""
    builder = _Builder(config)
    builder.add_constant_sets()
    builder.add_switching_sets()
    builder.add_epsilon_sets()
    builder.add_large_populations()
    builder.add_paths_and_sizes()
    builder.add_checks()
    listed = {
        "paths",
        "size_law",
        "mean_size",
        "residuals",
        "same_product",
        "quasi_neutral",
        "weak_selection",
    }
    listed |= {"small_switching", "chemical", "edge_start", "moran"}
    sets = {
        f"{name}_{LISTED}": PointSet(name, LISTED, [replace(curve, runs=0) for curve in builder.sets[name]])
        for name in sorted(listed)
    }
    return sets | {
        f"{name}_{SIMULATION}": PointSet(name, SIMULATION, curves, config.seed)
        for name, curves in builder.sets.items()
        if name not in listed - {"moran"}
    }


def _grids(rows: Iterable[ConstantRow]) -> list[dict[str, list[float]]]:
    return [{"K": [row.K], "s": row.s} for row in rows]


def _capacities(K: float, gamma: float) -> list[float]:
    return [tidy(capacity) for capacity in limit_capacities(Environment(K, gamma))]


class _Builder:
    def __init__(self, config: Config) -> None:
        self.config = config
        self.sets: dict[str, list[Curve]] = {}
        self._switching = config.switching.model_dump()
        self._selection = [{"s": config.selection}]

    def add(
        self,
        name: str,
        source: str,
        games: Iterable[str],
        grids: list[Any],
        each: dict[str, list[Any]] | None = None,
        runs: int | None = None,
        **fixed: Any,
    ) -> None:
        """One curve through `grids` per game and per combination in `each`. `source` is the config key."""
        each = each or {}
        for game, *values in itertools.product(games, *each.values()):
            own = dict(zip(each, values, strict=True))
            label = "-".join([name, game, *(f"{key}{value:.3g}" for key, value in own.items())])
            options = {"r": getattr(self.config.games, game)} | fixed | own
            try:
                curve = Curve(label, runs or self.config.runs, options, grids, game)
            except InputError as error:
                key = f"games.{game}" if error.key == "r" else f"{source} ({error.key}, with games.{game})"
                raise InputError(key, error.cause) from None
            self.sets.setdefault(name, []).append(curve)

    def add_constant_sets(self) -> None:
        config, add = self.config, self.add
        add("grid", "constant_grid", _ALL_GAMES, _grids(config.constant_grid))
        capacities = {"K": _capacities(**self._switching)}
        add("limits", "selection, switching", _UNEQUAL_GAMES, self._selection, capacities)
        for game, s in config.fig7.inset_s:
            add("inset_limits", "fig7.inset_s", [game], [{"s": [s]} | capacities])
        add("moran", "figS1.moran", _UNEQUAL_GAMES, _grids(config.figS1.moran), model="moran")
        for row in config.figS1.birth_death:
            add("moran_twin", "figS1.birth_death", _UNEQUAL_GAMES, [{"s": row.s}], {"K": [row.K]})
        add("composition", "figS3.constant", _UNEQUAL_GAMES, _grids(config.figS3.constant))
        grids = _grids(config.figS3.constant_histograms)
        add("histograms", "figS3.constant_histograms", _UNEQUAL_GAMES, grids)

    def add_switching_sets(self) -> None:
        config, add, environment = self.config, self.add, self._switching
        for name, source, games, values in (
            ("switching", "fig7.nu", _UNEQUAL_GAMES, config.fig7.nu),
            ("switching_survival", "fig6.survival_nu", ["r1"], config.fig6.survival_nu),
            ("switching_composition", "figS3.nu", _UNEQUAL_GAMES, config.figS3.nu),
            ("switching_times", "figS5.nu", ["r0"], config.figS5.nu),
        ):
            add(name, source, games, self._selection, {"nu": values}, **environment)

        rates = [{"nu": config.switching_rates}]
        for (game, s), (_, selections) in zip(config.fig7.inset_s, config.fig6.absorption_s, strict=True):
            add("rate_fixation", "fig7.inset_s", [game], rates, {"s": [s]}, **environment)
            add("rate_absorption", "fig6.absorption_s", [game], rates, {"s": selections}, **environment)
        add("rate_times", "figS5.s", _ALL_GAMES, rates, {"s": config.figS5.s}, **environment)

        scan = config.fig6.gamma_scan
        grid = [{"nu": scan.nu, "gamma": scan.gamma}]
        add("gamma_scan", "fig6.gamma_scan", ["r1"], grid, {"s": scan.s}, K=config.switching.K)
        grid = [row.model_dump() for row in config.figS3.switching_histograms]
        add("histograms", "figS3.switching_histograms", _UNEQUAL_GAMES, grid, **environment)
        grid = [config.figS6.switch_counts.model_dump()]
        add("switch_scan", "figS6.switch_counts", _ALL_GAMES, grid, gamma=config.switching.gamma)

    def add_epsilon_sets(self) -> None:
        config, fig9 = self.config, self.config.fig9
        rows = [row for row in config.constant_grid if row.K in fig9.K]
        for K in set(fig9.K) - {row.K for row in rows}:
            raise InputError("fig9.K", f"{K:g} is not among the K of constant_grid")
        if 0 in fig9.epsilon:
            raise InputError("fig9.epsilon", "must not be 0, which is always simulated")
        epsilons = {"epsilon": [0.0, *fig9.epsilon]}
        self.add("epsilon_constant", "fig9", _ALL_GAMES, _grids(rows), epsilons)
        weaker = [s for s in config.selection if s <= config.figS6.largest_s]
        if not weaker:
            raise InputError("figS6.largest_s", "is smaller than every value of selection")
        each = epsilons | {"nu": fig9.nu}
        # Fig. 9 (r1) goes further in s than Fig. S6 (all games).
        for games, values in ((["r1"], config.selection), (["r0", "r2"], weaker)):
            self.add("epsilon_switching", "fig9", games, [{"s": values}], each, **self._switching)

    def add_large_populations(self) -> None:
        fig8 = self.config.fig8
        capacities = _capacities(fig8.inset_K, self.config.switching.gamma)
        each = {"K": capacities, "s": fig8.inset_s if fig8.direct else [max(fig8.inset_s)]}
        self.add("large", "fig8", _UNEQUAL_GAMES, [{}], each, runs=fig8.inset_runs)

    def add_paths_and_sizes(self) -> None:
        config, add = self.config, self.add
        add("paths", "fig1", ["r2"], [{"K": config.fig1.K}], s=config.fig1.s)
        add("paths", "fig1.switching", ["r0"], [{}], **config.fig1.switching.model_dump())
        add("size_law", "fig5", ["r0"], [{"nu": config.fig5.nu}], s=config.fig5.s, **self._switching)
        grid = [{"s": config.figS5.s, "nu": config.switching_rates}]
        add("mean_size", "figS5", ["r0"], grid, **self._switching)

    def add_checks(self) -> None:
        """Points that the paper does not have, chosen to settle its claims."""
        config, add = self.config, self.add
        add(
            "residuals", "exact", _UNEQUAL_GAMES, self._selection, model="moran", K=config.exact.residual_size
        )
        # s<K> = 10 is the end of the range that Eq. (26) is meant for, and its error there is small.
        s, rates = min(1.0, 10 / config.switching.K), {"nu": config.fig7.nu}
        add("precise", "fig7.nu", ["r2"], [{"s": [s]}], rates, runs=10 * config.runs, **self._switching)

        same_product = [{"K": [K], "s": [sK / K for sK in (1, 10, 90)]} for K in (90, 450)]
        add("same_product", "games", _UNEQUAL_GAMES, same_product, model="moran")
        add("quasi_neutral", "games", _UNEQUAL_GAMES, [{}], K=50, s=1e-3)
        add("weak_selection", "games", _UNEQUAL_GAMES, [{"model": ["birth-death", "moran"]}], K=50, s=0.2)
        environments = [{}, {"gamma": [0.6], "nu": [10.0]}]
        add("small_switching", "games", _UNEQUAL_GAMES, environments, K=20, s=5e-3)
        add("chemical", "games", _UNEQUAL_GAMES, [{"K": [3, 21, 48, 102, 300]}], model="chemical")
        add("chemical", "games", ["r0"], [{"K": [450]}], model="chemical")
        on_an_edge = [
            {"s": [0.9], "initial": [[5, 15, 0]]},
            {"s": [0.03], "epsilon": [0.2], "initial": [[125, 125, 0]]},
        ]
        add("edge_start", "games", ["r0"], on_an_edge, model="moran")
