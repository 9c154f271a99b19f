"""Claims 11 to 22: a switching carrying capacity."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from rpsfix.analytics.laws import law_of_stay_out, law_of_the_weakest
from rpsfix.analytics.pdmp import Environment, fast_threshold, slow_threshold
from rpsfix.claims.criteria import CLOSE, GREATER, ORDER_ONE, RATE, RELATIVE, Check, Claim, Value
from rpsfix.claims.evidence import (
    EXACT_BIRTH_DEATH,
    SIMULATED,
    Tables,
    leads_under,
    paired,
    place,
    points,
    relative,
    single,
    ties_under,
    values,
    with_sK,
)
from rpsfix.quantities.approximation_residuals import EQ26
from rpsfix.quantities.switching_limits import FAST, SLOW
from rpsfix.quantities.table import SIMULATION, THEORY, select, uncertain
from rpsfix.uncertain import Uncertain

_SAME_POINT = ["game", "s", "species"]


def claims(tables: Tables) -> Iterator[Claim]:
    yield from _sizes(tables["exact_sizes"])
    yield from _limits(tables)
    yield from _winners(tables)
    yield _times(tables)


def _sizes(sizes: pd.DataFrame) -> Iterator[Claim]:
    peaks, modes = [], []
    for nu, law in select(sizes, quantity="probability").groupby("nu"):
        rises = np.diff(law.value) > 0
        tops = law.x.to_numpy()[1:-1][rises[:-1] & ~rises[1:]]
        environment, where = Environment(law.K.iloc[0], law.gamma.iloc[0]), f"ν = {nu:g}"
        expected = [environment.scarce, environment.abundant] if nu < 1 else [environment.modal_size(nu)]
        peaks.append(Value(where, Uncertain.certain(len(tops) / len(expected) - 1)))
        modes += [
            Value(f"{where}, N = {top:.0f}", Uncertain.certain(top / size - 1))
            for top, size in zip(tops, expected, strict=False)
        ]
    yield Claim(
        11,
        "Eq. (21), Fig. 5",
        "The law of N has two peaks, near K±, for ν < 1, and one, near N*, for ν > 1.",
        "K±; N*",
        [
            Check("number of peaks / predicted number − 1", EXACT_BIRTH_DEATH, RELATIVE, peaks),
            Check("position of a peak / prediction − 1", EXACT_BIRTH_DEATH, RELATIVE, modes),
        ],
    )

    means = select(sizes, set="mean_size").drop_duplicates("nu").sort_values("nu")
    slowest, fastest = means.iloc[0], means.iloc[-1]
    ends = [(slowest, slowest.K), (fastest, Environment(fastest.K, fastest.gamma).harmonic_mean)]
    falls = [
        Value(f"up to ν = {nu:.3g}", Uncertain.certain(-step))
        for nu, step in zip(means.nu[1:], np.diff(means.value), strict=True)
    ]
    yield Claim(
        12,
        "App. E.2",
        "<N> falls with ν, from <K> to (1 − γ²) <K>.",
        "250 to 90",
        [
            Check("fall from one ν to the next", EXACT_BIRTH_DEATH, GREATER, falls),
            Check(
                "<N> / limit − 1 at the ends of the range",
                EXACT_BIRTH_DEATH,
                RELATIVE,
                [Value(f"ν = {row.nu:.3g}", relative(uncertain(row), limit)) for row, limit in ends],
            ),
        ],
    )


def _limits(tables: Tables) -> Iterator[Claim]:
    survival, fixation = tables["survival_probabilities"], tables["fixation_probabilities"]
    stage1 = select(survival, set="switching_survival")
    overall = select(fixation, set=["switching", "rate_fixation"], method=SIMULATION)

    def against(rows: pd.DataFrame, table: pd.DataFrame, limit: str) -> list[Value]:
        return paired(rows, select(table, method=THEORY, source=limit), _SAME_POINT)

    yield Claim(
        13,
        "Eqs. (22), (27)",
        "Fast switching acts as s → (1 − γ²) s.",
        "constant K = 90",
        [
            Check(
                "φ_{i,i+1} − Eq. (22), ν ≥ 1",
                SIMULATED,
                CLOSE,
                against(stage1[stage1.nu >= 1], survival, FAST),
            ),
            Check(
                "φ̃_i − Eq. (27), ν ≥ 10", SIMULATED, CLOSE, against(overall[overall.nu >= 10], fixation, FAST)
            ),
        ],
    )
    yield Claim(
        14,
        "Eqs. (23), (28)",
        "Slow switching averages the results at K+ and K−.",
        "mean of K = 50 and 450",
        [
            Check(
                "φ_{i,i+1} − Eq. (23), ν <K> ≤ 0.25",
                SIMULATED,
                CLOSE,
                against(stage1[stage1.nu * stage1.K <= 0.25], survival, SLOW),
            ),
            Check(
                "φ̃_i − Eq. (28), ν <K> ≤ 0.1",
                SIMULATED,
                CLOSE,
                against(overall[overall.nu * overall.K <= 0.1], fixation, SLOW),
            ),
        ],
    )

    scan = select(survival, set="gamma_scan", s=0.4)
    fast = scan[scan.nu >= 1]
    thresholds = [
        Value(name, Uncertain.certain(formula(0.4 * K) / quoted - 1))
        for K in scan.K.unique()
        for name, formula, quoted in (("γ*", fast_threshold, 0.7), ("γ̂", slow_threshold, 0.5))
    ]
    yield Claim(
        15,
        "Sec. 4.1.1",
        "At s = 0.4 the law of the weakest gives way to that of stay out at γ*, or in part at γ̂.",
        "γ* ≈ 0.7, γ̂ ≈ 0.5",
        [
            Check("the paper's formula / its quoted value − 1", "formula", RELATIVE, thresholds),
            Check(
                "lead of edge (1,2), γ < 0.7 and ν ≥ 1",
                SIMULATED,
                GREATER,
                leads_under(law_of_the_weakest, fast[fast.gamma < 0.65]),
            ),
            Check(
                "lead of (1,2) and (2,3), γ > 0.7 and ν ≥ 1",
                SIMULATED,
                GREATER,
                leads_under(law_of_stay_out, fast[fast.gamma > 0.75]),
            ),
            Check(
                "gap between (1,2) and (2,3), γ > 0.7 and ν ≥ 1",
                SIMULATED,
                CLOSE,
                ties_under(law_of_stay_out, fast[fast.gamma > 0.75]),
            ),
        ],
    )

    precise = select(tables["approximation_residuals"], set="precise", source=EQ26)
    yield Claim(
        16,
        "Eq. (26)",
        "The average over p*_{ν/α} gives the ν-dependence of φ_i for s<K> ≲ 10.",
        "Eq. (26)",
        [
            Check("φ_i − Eq. (26) at s<K> = 10", "simulation, ten times the runs", CLOSE, values(precise)),
        ],
    )

    limits = select(fixation, method=THEORY, source=[SLOW, FAST])
    yield Claim(
        17,
        "Eq. (30)",
        "φ̃_i lies between its slow and fast limits.",
        "inside",
        [
            Check(
                "distance outside the two limits",
                SIMULATED,
                CLOSE,
                [_beyond(row, limits) for row in overall.itertuples()],
            ),
        ],
    )


def _beyond(row: pd.Series, limits: pd.DataFrame) -> Value:
    ends = select(limits, **{column: getattr(row, column) for column in _SAME_POINT}).sort_values("value")
    below, above = single(ends.head(1)) - uncertain(row), uncertain(row) - single(ends.tail(1))
    parts = (
        max(getattr(below, part), getattr(above, part), 0.0) for part in ("value", "stderr", "low", "high")
    )
    return Value(place(row), Uncertain(*parts))


def _winners(tables: Tables) -> Iterator[Claim]:
    fixation = select(tables["fixation_probabilities"], method=SIMULATION)
    switching = with_sK(select(fixation, set="switching"), 50)
    constant = with_sK(select(fixation, set="limits", K=switching.K.max()), 50)
    gains = []
    for triple in points(constant):
        gains += paired(switching, triple.nsmallest(1, "value"), _SAME_POINT)
    yield Claim(
        18,
        "Sec. 4.1.3",
        "Switching helps the species that is least likely to win.",
        "φ̃ rises",
        [
            Check("its φ̃ minus that at constant K = <K>, s<K> ≥ 50", SIMULATED, GREATER, gains),
        ],
    )

    def crossing(game: str, s: float, quoted: float, label: str) -> Check:
        rows = select(tables["nu_crossings"], game=game, s=s)
        return Check(f"ν* / {label}", SIMULATED, RATE, values(rows, lambda _, found: found / quoted))

    yield Claim(
        19,
        "Fig. 7(a)",
        "For r1 and s = 10^(−1/4), φ̃_1 and φ̃_2 cross at ν*.",
        "ν* ≈ 0.01",
        [crossing("r1", 10**-0.25, 0.01, "0.01")],
    )
    yield Claim(
        20,
        "Fig. 7(b), Sec. 4.1.3",
        "For r2 and s = 10^(−5/4), φ̃_3 and φ̃_1 cross at ν*.",
        "caption: 10^(−5/2); text: 0.03",
        [
            crossing("r2", 10**-1.25, 10**-2.5, "10^(−5/2), the caption's value"),
            crossing("r2", 10**-1.25, 0.03, "0.03, the text's value"),
        ],
    )

    small = select(tables["exact_checks"], set="small_switching", quantity="fixation")
    signs = []
    for row in small[small.gamma > 0].itertuples():
        r, index = (row.r_1, row.r_2, row.r_3), int(row.species) - 1
        if sign := np.sign(r[index - 1] - r[index]):
            ratio = uncertain(row) / single(select(small, gamma=0, game=row.game, species=row.species))
            signs.append(Value(place(row), (ratio - 1.0) * sign))
    large = select(tables["rho_ratios"], set="large")
    favoured = [row.species in law_of_the_weakest((row.r_1, row.r_2, row.r_3)) for row in large.itertuples()]
    yield Claim(
        21,
        "Eq. (32), Fig. 8",
        "At small s<K>, fast switching helps species i if r_i < r_{i−1}; ρ_i returns to 1 by s<K> = 10⁴.",
        "sign of r_{i−1} − r_i; ρ_i → 1",
        [
            Check("(ρ_i − 1) × sign(r_{i−1} − r_i), s<K> = 0.1", EXACT_BIRTH_DEATH, GREATER, signs),
            Check(
                "ρ_i − 1 of the insets' species, s<K> = 10⁴",
                SIMULATED,
                RELATIVE,
                values(with_sK(large[favoured], 1e4), lambda _, found: found - 1.0),
            ),
        ],
    )


def _times(tables: Tables) -> Claim:
    total = select(tables["mean_times"], set="rate_times", quantity="TF")
    switches = select(tables["switch_counts"], quantity="switches", species=1)
    smallest, largest = switches.K.min(), switches.K.max()

    def exponent_error(many: Uncertain, few: Uncertain) -> Uncertain:
        ratio, span = many / few, math.log(largest / smallest)
        value, low, high = (
            math.log(part) / span - 1 if part > 0 else -math.inf
            for part in (ratio.value, ratio.low, ratio.high)
        )
        return Uncertain(value, math.nan, low, high)

    ends = [select(switches, K=K) for K in (largest, smallest)]
    exponents = paired(ends[0], ends[1], ["game", "s", "nu"], exponent_error) if largest > smallest else []
    return Claim(
        22,
        "Sec. 4.2, App. E",
        "TF = O(<K>) for every ν, and the switches in Stage 1 scale as ν <K>.",
        "O(1); exponent 1",
        [
            Check("TF / <K>", SIMULATED, ORDER_ONE, values(total, lambda row, found: found / row.K)),
            Check("exponent of <K> in the switches − 1", SIMULATED, RELATIVE, exponents),
        ],
    )
