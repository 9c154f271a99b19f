"""Claims 1 to 10: a constant carrying capacity."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from rpsfix.analytics.absorption import PAPER_SLOPE
from rpsfix.analytics.laws import law_of_stay_out, law_of_the_weakest
from rpsfix.analytics.times import T1_PER_K
from rpsfix.claims.criteria import CLOSE, GREATER, MUCH_GREATER, ORDER_ONE, RELATIVE, Check, Claim, Value
from rpsfix.claims.evidence import (
    EXACT_BIRTH_DEATH,
    EXACT_MORAN,
    SIMULATED,
    Tables,
    leads_under,
    paired,
    relative,
    single,
    ties_under,
    values,
    with_sK,
)
from rpsfix.quantities.approximation_residuals import EQ15
from rpsfix.quantities.fixation_probabilities import FROM_EDGES
from rpsfix.quantities.table import SIMULATION, select
from rpsfix.uncertain import Uncertain

PROBABILITIES = ["survival", "absorption", "fixation"]


def claims(tables: Tables) -> Iterator[Claim]:
    exact, residuals = tables["exact_checks"], tables["approximation_residuals"]
    survival, fixation, times = (
        select(tables[name], set="grid", method=SIMULATION)
        for name in ("survival_probabilities", "fixation_probabilities", "mean_times")
    )
    survival, fixation = (select(rows, game=["r1", "r2"]) for rows in (survival, fixation))

    same = select(exact, set="same_product", quantity=PROBABILITIES).assign(sK=lambda rows: rows.s * rows.K)
    differences = paired(select(same, K=90), select(same, K=450), ["game", "sK", "quantity", "species"])
    yield Claim(
        1,
        "Sec. 3.1",
        "The probabilities depend on s and K only through sK.",
        "one curve for all K",
        [
            Check("K = 90 minus K = 450, at sK = 1, 10 and 90", EXACT_MORAN, CLOSE, differences),
        ],
    )

    neutral = select(exact, set="quasi_neutral")
    yield Claim(
        2,
        "Secs. 3.1.1, 3.1.2",
        "For sK ≪ 1 no edge and no species is favoured.",
        "1/3 and 1/2",
        [
            Check(
                "φ_{i,i+1} − 1/3",
                EXACT_BIRTH_DEATH,
                CLOSE,
                values(select(neutral, quantity="survival"), lambda _, found: found - 1 / 3),
            ),
            Check(
                "φ_i − 1/2",
                EXACT_BIRTH_DEATH,
                CLOSE,
                values(select(neutral, quantity="absorption"), lambda _, found: found - 1 / 2),
            ),
        ],
    )

    weak = select(exact, set="weak_selection", model="birth-death", quantity="survival")
    yield Claim(
        3,
        "Eq. (10)",
        "The law of stay out orders the edges at sK ~ 10.",
        "r1: (1,2) ≈ (2,3) > (3,1); r2: (3,1) first",
        [
            Check(
                "lead of the favoured edges, 5 ≤ sK ≤ 20",
                SIMULATED,
                GREATER,
                leads_under(law_of_stay_out, with_sK(survival, 5, 20)),
            ),
            Check(
                "gap between edges said to be level, sK = 10",
                EXACT_BIRTH_DEATH,
                CLOSE,
                ties_under(law_of_stay_out, weak),
            ),
        ],
    )

    strong = pd.concat([with_sK(survival, 100), with_sK(fixation, 100).assign(model="overall")])
    yield Claim(
        4,
        "Eqs. (11), (19)",
        "The law of the weakest holds for sK ≳ 100, and is a zero-one law for sK ≳ 1000.",
        "r1: (1, 0, 0); r2: (0, 1/2, 1/2)",
        [
            Check(
                "lead of the favoured edges and species, sK ≥ 100",
                SIMULATED,
                GREATER,
                leads_under(law_of_the_weakest, strong),
            ),
            Check(
                "φ̃_i minus its limit, sK ≥ 1000",
                EXACT_MORAN,
                CLOSE,
                values(with_sK(select(tables["exact_moran"], quantity="fixation"), 1000), _from_zero_one),
            ),
        ],
    )

    yield Claim(
        5,
        "Eq. (15)",
        "A uniform start on the edge gives φ_i for sK ≲ 10.",
        "Eq. (15)",
        [
            Check(
                "φ_i − Eq. (15), sK ≤ 10",
                EXACT_MORAN,
                CLOSE,
                values(with_sK(select(residuals, source=EQ15), most=10)),
            ),
        ],
    )
    yield Claim(
        6,
        "Eqs. (14), (16)",
        "The simulated arrivals on the edges give φ̃_i.",
        "Eq. (16) with Eq. (14)",
        [
            Check(
                "φ̃_i − prediction, all sK",
                SIMULATED,
                CLOSE,
                values(select(residuals, source=FROM_EDGES, game=["r1", "r2"])),
            ),
        ],
    )

    sloped = select(neutral, quantity="fixation")
    sloped = sloped[[_imbalance(row) != 0 for row in sloped.itertuples()]]
    yield Claim(
        7,
        "Eqs. (18), (29)",
        "At small sK, 3 φ̃_i − 1 = c sK (r_i − r_{i−1}).",
        "c = 1/12",
        [
            Check("c / (1/12) − 1, at sK = 0.05", EXACT_BIRTH_DEATH, RELATIVE, values(sloped, _slope_error)),
        ],
    )

    yield Claim(
        8,
        "Sec. 3.1.3",
        "For r1, φ̃_1 and φ̃_2 are not monotonic in sK.",
        "φ̃_1 dips, φ̃_2 peaks",
        [
            Check(
                "depth of the dip and height of the peak near sK = 10",
                SIMULATED,
                GREATER,
                _turning(select(fixation, game="r1")),
            ),
        ],
    )

    T1, T2, TF = (select(times, quantity=name) for name in ("T1", "T2", "TF"))
    yield Claim(
        9,
        "Apps. B, E.1",
        "T1 ≈ 0.31 K under weak selection, and TF = O(K).",
        "0.31",
        [
            Check(
                "T1 / 0.31 K − 1, sK ≤ 10",
                SIMULATED,
                RELATIVE,
                values(with_sK(T1, most=10), lambda row, found: relative(found, T1_PER_K * row.K)),
            ),
            Check("TF / K", SIMULATED, ORDER_ONE, values(TF, lambda row, found: found / row.K)),
        ],
    )

    logarithmic = with_sK(T2[T2.s <= 0.2], 10)
    yield Claim(
        10,
        "Sec. 3.2, App. E.1",
        "s T2 / log K = O(1) for s ≪ 1 ≪ sK, and T1 ≫ T2 in regime (iii).",
        "O(1); T1 ≫ T2",
        [
            Check(
                "s T2 / ln K, s ≤ 0.2 and sK ≥ 10",
                SIMULATED,
                ORDER_ONE,
                values(logarithmic, lambda row, found: found * (row.s / math.log(row.K))),
            ),
            Check(
                "T1 / T2, sK ≥ 250",
                SIMULATED,
                MUCH_GREATER,
                paired(with_sK(T1, 250), T2, ["game", "s", "K"], Uncertain.__truediv__),
            ),
        ],
    )


def _from_zero_one(row: Any, found: Uncertain) -> Uncertain:
    weakest = law_of_the_weakest((row.r_1, row.r_2, row.r_3))
    return found - (row.species in weakest) / len(weakest)


def _imbalance(row: Any) -> float:
    r, index = (row.r_1, row.r_2, row.r_3), int(row.species) - 1
    return float(r[index] - r[index - 1])


def _slope_error(row: Any, found: Uncertain) -> Uncertain:
    return relative(found * 3 - 1.0, PAPER_SLOPE * row.s * row.K * _imbalance(row))


def _turning(rows: pd.DataFrame) -> list[Value]:
    """The middle point is fixed in advance, as picking the extreme one would favour noise."""
    products = rows.s * rows.K

    def near(sK: float, species: int) -> Uncertain:
        distance = (products / sK).map(math.log).abs()
        return single(select(rows[distance == distance.min()], species=species))

    return [
        Value(f"r1, i = {species}, against sK = {end:.3g}", (near(10, species) - near(end, species)) * sign)
        for species, sign in ((1, -1), (2, 1))
        for end in (products.min(), products.max())
    ]
