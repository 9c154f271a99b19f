"""Claims 11 to 22: a switching carrying capacity."""

import math
from typing import Any

import numpy as np

from rpsfix.analytics.absorption import quasi_neutral_ratio
from rpsfix.analytics.laws import fast_threshold, law_of_stay_out, law_of_the_weakest, slow_threshold
from rpsfix.analytics.pdmp import modal_size
from rpsfix.paper.claims.checks import Check, Value, claim
from rpsfix.paper.claims.criteria import CLOSE, GREATER, ORDER_ONE, RATE, RELATIVE
from rpsfix.paper.claims.evidence import (
    Checks,
    Tables,
    imbalance,
    leads_under,
    paired,
    points,
    relative,
    rows_where,
    single,
    solved,
    ties_under,
    values,
    with_sK,
)
from rpsfix.paper.labels import EQ26, FAST, SLOW
from rpsfix.results.tables.tidy import environment_in, select, weights_in
from rpsfix.results.uncertain import Uncertain

_SAME_POINT = ["game", "s", "species"]
_FIXATION_SETS = "switching", "rate_fixation"


def _from_limit(tables: Tables, quantity: str, limit: str, condition: str) -> list[Value]:
    sets = _FIXATION_SETS if quantity == "fixation" else ("switching_survival",)
    limits = select(tables["exact_symbols"], quantity=quantity, source=limit)
    return paired(solved(tables, quantity, *sets).query(condition), limits, _SAME_POINT)


def _crossing(tables: Tables, game: str, s: float, quoted: float) -> list[Value]:
    return values(select(tables["exact_crossings"], game=game, s=s), lambda _, found: found / quoted)


@claim(
    11,
    "Eq. (21), Fig. 5",
    "The law of N has two peaks, near K±, for ν < 1, and one, near N*, for ν > 1.",
    "K±; N*",
)
def peaks(tables: Tables) -> Checks:
    numbers, positions = [], []
    for nu, law in select(tables["exact_sizes"], set="size_law", quantity="probability").groupby("nu"):
        rises = np.diff(law.value) > 0
        tops = law.x.to_numpy()[1:-1][rises[:-1] & ~rises[1:]]
        environment = environment_in(law)
        expected = environment.capacities if nu < 1 else [modal_size(environment)]
        numbers.append(Value(f"ν = {nu:g}", Uncertain.certain(len(tops) / len(expected) - 1)))
        for top, size in zip(tops, expected, strict=False):
            positions.append(Value(f"ν = {nu:g}, N = {top:.0f}", Uncertain.certain(top / size - 1)))
    yield Check("number of peaks / predicted number − 1", RELATIVE, numbers)
    yield Check("position of a peak / prediction − 1", RELATIVE, positions)


@claim(12, "App. E.2", "<N> falls with ν, from <K> to (1 − γ²) <K>.", "250 to 90")
def mean_size(tables: Tables) -> Checks:
    means = select(tables["exact_sizes"], set="mean_size").drop_duplicates("nu").sort_values("nu")
    means = means.assign(species=0, s=0)
    falls = values(means.assign(value=-means.value.diff()).iloc[1:])
    yield Check("fall from one ν to the next", GREATER, falls)
    slow = values(means.head(1), lambda row, found: relative(found, row.K))
    fast = values(means.tail(1), lambda row, found: relative(found, environment_in(row).harmonic_mean))
    yield Check("<N> / limit − 1 at the ends of the range", RELATIVE, slow + fast)


@claim(13, "Eqs. (22), (27)", "Fast switching acts as s → (1 − γ²) s.", "constant K = 90")
def fast_switching(tables: Tables) -> Checks:
    survival = _from_limit(tables, "survival", FAST, "nu >= 1")
    yield Check("φ_{i,i+1} − Eq. (22), ν ≥ 1", CLOSE, survival)
    fixation = _from_limit(tables, "fixation", FAST, "nu >= 10")
    yield Check("φ̃_i − Eq. (27), ν ≥ 10", CLOSE, fixation)


@claim(14, "Eqs. (23), (28)", "Slow switching averages the results at K+ and K−.", "mean of K = 50 and 450")
def slow_switching(tables: Tables) -> Checks:
    survival = _from_limit(tables, "survival", SLOW, "nu * K <= 0.25")
    yield Check("φ_{i,i+1} − Eq. (23), ν <K> ≤ 0.25", CLOSE, survival)
    fixation = _from_limit(tables, "fixation", SLOW, "nu * K <= 0.1")
    yield Check("φ̃_i − Eq. (28), ν <K> ≤ 0.1", CLOSE, fixation)


@claim(
    15,
    "Sec. 4.1.1",
    "At s = 0.4 the law of the weakest gives way to that of stay out at γ*, or in part at γ̂.",
    "γ* ≈ 0.7, γ̂ ≈ 0.5",
)
def thresholds(tables: Tables) -> Checks:
    scan = solved(tables, "survival", "gamma_scan", s=0.4)
    errors = [
        Value(name, Uncertain.certain(formula(0.4 * K) / quoted - 1))
        for K in scan.K.unique()
        for name, formula, quoted in (("γ*", fast_threshold, 0.7), ("γ̂", slow_threshold, 0.5))
    ]
    yield Check("the paper's formula / its quoted value − 1", RELATIVE, errors, "formula")
    below, above = scan.query("nu >= 1 and gamma < 0.7"), scan.query("nu >= 1 and gamma > 0.7")
    for what, criterion, found in (
        ("lead of edge (1,2), γ < 0.7", GREATER, leads_under(law_of_the_weakest, below)),
        ("lead of (1,2) and (2,3), γ > 0.7", GREATER, leads_under(law_of_stay_out, above)),
        ("gap between (1,2) and (2,3), γ > 0.7", CLOSE, ties_under(law_of_stay_out, above)),
    ):
        yield Check(f"{what} and ν ≥ 1", criterion, found)


@claim(16, "Eq. (26)", "The average over p*_{ν/α} gives the ν-dependence of φ_i for s<K> ≲ 10.", "Eq. (26)")
def rate_dependence(tables: Tables) -> Checks:
    rows = select(tables["approximation_residuals"], set="rate_dependence", source=EQ26)
    yield Check("φ_i − Eq. (26) at s<K> = 10", CLOSE, values(rows))


@claim(17, "Eq. (30)", "φ̃_i lies between its slow and fast limits.", "inside")
def between_limits(tables: Tables) -> Checks:
    limits = select(tables["exact_symbols"], quantity="fixation", source=[SLOW, FAST]).sort_values("value")

    def beyond(row: Any, found: Uncertain) -> Uncertain:
        ends = select(limits, **{column: getattr(row, column) for column in _SAME_POINT})
        below, above = single(ends.head(1)) - found, found - single(ends.tail(1))
        parts = ("value", "stderr", "low", "high")
        return Uncertain(*(max(getattr(below, part), getattr(above, part), 0.0) for part in parts))

    rows = solved(tables, "fixation", *_FIXATION_SETS)
    yield Check("distance outside the two limits", CLOSE, values(rows, beyond))


@claim(18, "Sec. 4.1.3", "Switching helps the species that is least likely to win.", "φ̃ rises")
def levelling(tables: Tables) -> Checks:
    rows = with_sK(solved(tables, "fixation", "switching", "limits"), 50)
    switching, gains = select(rows, set="switching"), []
    for triple in points(select(rows, set="limits", K=switching.K.max())):
        gains += paired(switching, triple.nsmallest(1, "value"), _SAME_POINT)
    yield Check("its φ̃ minus that at constant K = <K>, s<K> ≥ 50", GREATER, gains)


@claim(19, "Fig. 7(a)", "For r1 and s = 10^(−1/4), φ̃_1 and φ̃_2 cross at ν*.", "ν* ≈ 0.01")
def first_crossing(tables: Tables) -> Checks:
    yield Check("ν* / 0.01", RATE, _crossing(tables, "r1", 10**-0.25, 0.01))


@claim(
    20,
    "Fig. 7(b), Sec. 4.1.3",
    "For r2 and s = 10^(−5/4), φ̃_3 and φ̃_1 cross at ν*.",
    "caption: 10^(−5/2); text: 0.03",
)
def second_crossing(tables: Tables) -> Checks:
    for quoted, label in ((10**-2.5, "10^(−5/2), the caption's value"), (0.03, "0.03, the text's value")):
        yield Check(f"ν* / {label}", RATE, _crossing(tables, "r2", 10**-1.25, quoted))


@claim(
    21,
    "Eq. (32), Fig. 8",
    "At small s<K>, fast switching helps species i if r_i < r_{i−1}; ρ_i returns to 1 by s<K> = 10⁴.",
    "sign of r_{i−1} − r_i; ρ_i → 1",
)
def ratios(tables: Tables) -> Checks:
    rows = solved(tables, "rho", "switching").query("nu >= 10")
    rows = rows_where(select(rows, s=rows.s.min()), lambda row: imbalance(row) != 0)

    def signed(row: Any, found: Uncertain) -> Uncertain:
        predicted = quasi_neutral_ratio(row.s, row.K, environment_in(row).harmonic_mean, weights_in(row))
        return (found - 1.0) * np.sign(predicted[int(row.species) - 1] - 1)

    yield Check("(ρ_i − 1) × sign(r_{i−1} − r_i), smallest s, ν ≥ 10", GREATER, values(rows, signed))
    large = with_sK(select(tables["exact_symbols"], set="large", quantity="rho"), 1e4)
    large = rows_where(large, lambda row: row.species in law_of_the_weakest(weights_in(row)))
    excess = values(large, lambda _, found: found - 1.0)
    yield Check("ρ_i − 1 of the insets' species, s<K> = 10⁴", RELATIVE, excess)


@claim(
    22,
    "Sec. 4.2, App. E",
    "TF = O(<K>) for every ν, and the switches in Stage 1 scale as ν <K>.",
    "O(1); exponent 1",
)
def time_scales(tables: Tables) -> Checks:
    total = solved(tables, "TF", "rate_times")
    yield Check("TF / <K>", ORDER_ONE, values(total, lambda row, found: found / row.K))
    switches = solved(tables, "switches", "switch_scan", species=1)
    smallest, largest = switches.K.min(), switches.K.max()

    def exponent_error(many: Uncertain, few: Uncertain) -> Uncertain:
        ratio, span = many / few, math.log(largest / smallest)
        parts = ratio.value, ratio.low, ratio.high
        value, low, high = (-math.inf if part == 0 else math.log(part) / span - 1 for part in parts)
        return Uncertain(value, math.nan, low, high)

    ends = select(switches, K=largest), select(switches, K=smallest)
    errors = paired(*ends, ["game", "s", "nu"], exponent_error) if largest > smallest else []
    yield Check("exponent of <K> in the switches − 1", RELATIVE, errors)
