"""Claims 23 to 28: games that are not zero-sum, the Moran and chemical models, and Appendices C and D."""

from typing import Any

import pandas as pd

from rpsfix.analytics.absorption import (
    absorption_at_finite_gain,
    absorption_with_epsilon_as_printed,
    absorption_with_small_epsilon,
)
from rpsfix.analytics.laws import law_of_stay_out, law_of_the_weakest
from rpsfix.analytics.mean_field import fixed_point, limiting_composition
from rpsfix.analytics.times import CHEMICAL_T1_PER_N
from rpsfix.paper.claims.checks import Check, claim
from rpsfix.paper.claims.criteria import CLOSE, GREATER, RELATIVE, SAME
from rpsfix.paper.claims.evidence import (
    Checks,
    Tables,
    leads_under,
    on_common_edges,
    paired,
    relative,
    solved,
    values,
    with_sK,
)
from rpsfix.paper.labels import EVEN_SHARES
from rpsfix.results.tables.tidy import gain_in, select, weights_in
from rpsfix.results.uncertain import Uncertain

_MORAN, _CHEMICAL, _BOTH = "exact, Moran", "exact, chemical", "exact, both"


@claim(
    23,
    "Sec. 5",
    "ε = ±0.2 acts as s → s (1 + ε/2), on φ̃_i at any sK and on TF at sK ~ 10.",
    "the curves collapse",
)
def rescaling(tables: Tables) -> Checks:
    sets = "epsilon_constant", "epsilon_switching"
    residuals = solved(tables, "fixation residual", *sets, game="r1")
    yield Check("residual of φ̃_i, r1, constant and switching K", CLOSE, values(residuals))
    times = with_sK(solved(tables, "TF relative residual", *sets), most=20)
    yield Check("relative residual of TF, sK ≤ 20", RELATIVE, values(times))


@claim(24, "App. A.2", "The birth-death and Moran models agree.", "almost indistinguishable")
def moran_twin(tables: Tables) -> Checks:
    birth_death, moran = select(tables["exact_checks"], set="moran_pairs"), tables["exact_moran"]
    same = ["game", "K", "s", "quantity", "species"]
    chances = select(birth_death, quantity=["survival", "fixation"])
    differences = paired(pd.concat([chances, on_common_edges(birth_death, "absorption")]), moran, same)
    yield Check("birth-death − Moran probabilities, at the points of Fig. S1", SAME, differences, _BOTH)
    times = paired(select(birth_death, quantity=["T1", "T2"]), moran, same[:-1], relative)
    yield Check("birth-death / Moran − 1 for T1 and T2, at those points", RELATIVE, times, _BOTH)


@claim(
    25,
    "App. A.3",
    "The chemical model obeys stay out for N ≲ 50 and the weakest for N ≳ 100; T1 ≈ 0.62 N at k_i = 1.",
    "50; 100; 0.62",
)
def chemical_laws(tables: Tables) -> Checks:
    chemical = select(tables["exact_checks"], set="chemical")
    rows = select(chemical, quantity="fixation", game=["r1", "r2"])
    small = leads_under(law_of_stay_out, rows[rows.K <= 50])
    yield Check("lead under the law of stay out, N ≤ 50", GREATER, small, _CHEMICAL)
    large = leads_under(law_of_the_weakest, rows[rows.K >= 100])
    yield Check("lead under the law of the weakest, N ≥ 100", GREATER, large, _CHEMICAL)
    # The paper's rates k_i = 1 are three times ours, which sum to 1.
    times = select(chemical, game="r0", quantity="T1")
    errors = values(times, lambda row, found: relative(found / 3, CHEMICAL_T1_PER_N * row.K))
    yield Check("T1 / 0.62 N − 1", RELATIVE, errors, _CHEMICAL)


@claim(26, "App. A.3, footnote", "With three individuals, φ_i = x*_{i+1}.", "x*_{i+1}")
def three_individuals(tables: Tables) -> Checks:
    rows = select(tables["exact_checks"], set="chemical", quantity="fixation", K=3)
    errors = values(rows, lambda row, found: found - fixed_point(weights_in(row))[int(row.species) % 3])
    yield Check("φ_i − x*_{i+1}", SAME, errors, _CHEMICAL)


@claim(27, "App. C", "Closed forms give φ_i at finite α, and with ε through h(ε, α).", "three formulas")
def closed_forms(tables: Tables) -> Checks:
    def finite(row: Any, found: Uncertain) -> Uncertain:
        return found - float(absorption_at_finite_gain(row.x, gain_in(row), row.K))

    def with_h(row: Any, found: Uncertain) -> Uncertain:
        return found - float(absorption_with_epsilon_as_printed(row.x, gain_in(row), row.K, row.epsilon))

    def weak(row: Any, found: Uncertain) -> Uncertain:
        return found - float(absorption_with_small_epsilon(row.x, gain_in(row) * row.K, row.epsilon))

    rows = select(tables["exact_checks"], set="edge_start", quantity="absorption", species=1)
    zero_sum, shifted = rows[rows.epsilon == 0], rows[rows.epsilon != 0]
    yield Check("φ_i − the form for finite α", SAME, values(zero_sum, finite), _MORAN)
    yield Check("φ_i − the form with h(ε, α)", SAME, values(shifted, with_h), _MORAN)
    yield Check("φ_i − the weak-selection form with ε", CLOSE, values(shifted, weak), _MORAN)


@claim(
    28,
    "App. D",
    "μ_i ≈ 1/2 for sK ≲ 10, and μ_i ≈ r_{i+1} / (r_{i+1} + r_{i−1}) for sK ≫ 1.",
    "1/2; that ratio",
)
def composition(tables: Tables) -> Checks:
    def from_ratio(row: Any, found: Uncertain) -> Uncertain:
        return found - limiting_composition(weights_in(row))[int(row.species) - 1]

    even = select(tables["approximation_residuals"], set="grid", source=EVEN_SHARES, game=["r1", "r2"])
    yield Check("μ_i − 1/2, sK ≤ 10", CLOSE, values(with_sK(even, most=10)))
    strong = with_sK(solved(tables, ("survival", "mu"), "grid", game=["r1", "r2"]), 1000)
    errors = values(on_common_edges(strong, "mu"), from_ratio)
    yield Check("μ_i − the ratio, sK ≥ 1000, edges reached by 1% or more", CLOSE, errors)
