"""Claims 23 to 28: games that are not zero-sum, the Moran and chemical models, and Appendices C and D."""

from collections.abc import Iterator
from typing import Any

from rpsfix.analytics.absorption import (
    absorption_at_finite_gain,
    absorption_with_epsilon_as_printed,
    absorption_with_small_epsilon,
)
from rpsfix.analytics.laws import law_of_stay_out, law_of_the_weakest
from rpsfix.analytics.mean_field import fixed_point, limiting_composition
from rpsfix.analytics.times import CHEMICAL_T1_PER_N
from rpsfix.claims.criteria import CLOSE, GREATER, RELATIVE, SAME, Check, Claim
from rpsfix.claims.evidence import (
    EXACT_CHEMICAL,
    EXACT_MORAN,
    SIMULATED,
    Tables,
    leads_under,
    paired,
    relative,
    values,
    with_sK,
)
from rpsfix.quantities.approximation_residuals import CENTRE, RESCALING
from rpsfix.quantities.table import select
from rpsfix.uncertain import Uncertain

_SAME_POINT = ["game", "s", "K", "quantity", "species"]


def claims(tables: Tables) -> Iterator[Claim]:
    exact, residuals, moran = tables["exact_checks"], tables["approximation_residuals"], tables["exact_moran"]

    rescaled = select(residuals, source=RESCALING)
    simulated = select(tables["epsilon_collapse"], game="r1", quantity="fixation residual")
    yield Claim(
        23,
        "Sec. 5",
        "ε = ±0.2 acts as s → s (1 + ε/2), on φ̃_i at any sK and on TF at sK ~ 10.",
        "the curves collapse",
        [
            Check(
                "residual of φ̃_i, r1",
                EXACT_MORAN,
                CLOSE,
                values(select(rescaled, game="r1", quantity="fixation")),
            ),
            Check("residual of φ̃_i, r1, constant and switching K", SIMULATED, CLOSE, values(simulated)),
            Check(
                "relative residual of TF, sK ≤ 20",
                EXACT_MORAN,
                RELATIVE,
                values(with_sK(select(rescaled, quantity="TF relative"), most=20)),
            ),
        ],
    )

    weak = select(exact, set="weak_selection")
    birth_death, twin = select(weak, model="birth-death"), select(weak, model="moran")
    probabilities = select(birth_death, quantity=["survival", "absorption", "fixation"])
    times = paired(select(birth_death, quantity=["T1", "T2"]), twin, _SAME_POINT[:-1], relative)
    yield Claim(
        24,
        "App. A.2",
        "The birth-death and Moran models agree.",
        "almost indistinguishable",
        [
            Check(
                "birth-death − Moran probabilities, K = 50",
                "exact, both",
                SAME,
                paired(probabilities, twin, _SAME_POINT),
            ),
            Check("birth-death / Moran − 1 for T1 and T2, K = 50", "exact, both", RELATIVE, times),
        ],
    )

    chemical = select(exact, set="chemical", quantity="fixation", game=["r1", "r2"])
    # The paper's rates k_i = 1 are three times ours, which sum to 1.
    symmetric = values(
        select(exact, set="chemical", game="r0", quantity="T1"),
        lambda row, found: relative(found / 3, CHEMICAL_T1_PER_N * row.K),
    )
    yield Claim(
        25,
        "App. A.3",
        "The chemical model obeys stay out for N ≲ 50 and the weakest for N ≳ 100; T1 ≈ 0.62 N at k_i = 1.",
        "50; 100; 0.62",
        [
            Check(
                "lead under the law of stay out, N ≤ 50",
                EXACT_CHEMICAL,
                GREATER,
                leads_under(law_of_stay_out, chemical[chemical.K <= 50]),
            ),
            Check(
                "lead under the law of the weakest, N ≥ 100",
                EXACT_CHEMICAL,
                GREATER,
                leads_under(law_of_the_weakest, chemical[chemical.K >= 100]),
            ),
            Check("T1 / 0.62 N − 1", EXACT_CHEMICAL, RELATIVE, symmetric),
        ],
    )

    three = values(
        select(chemical, K=3), lambda row, found: found - fixed_point(_weights(row))[int(row.species) % 3]
    )
    yield Claim(
        26,
        "App. A.3, footnote",
        "With three individuals, φ_i = x*_{i+1}.",
        "x*_{i+1}",
        [Check("φ_i − x*_{i+1}", EXACT_CHEMICAL, SAME, three)],
    )

    edge = select(exact, set="edge_start", quantity="absorption", species=1)
    zero_sum, shifted = select(edge, epsilon=0), edge[edge.epsilon != 0]
    yield Claim(
        27,
        "App. C",
        "Closed forms give φ_i at finite α, and with ε through h(ε, α).",
        "three formulas",
        [
            Check("φ_i − the form for finite α", EXACT_MORAN, SAME, values(zero_sum, _from_finite_gain)),
            Check("φ_i − the form with h(ε, α)", EXACT_MORAN, SAME, values(shifted, _from_printed)),
            Check(
                "φ_i − the weak-selection form with ε",
                EXACT_MORAN,
                CLOSE,
                values(shifted, _from_small_epsilon),
            ),
        ],
    )

    strong = with_sK(select(moran, quantity="mu"), 1000)
    yield Claim(
        28,
        "App. D",
        "μ_i ≈ 1/2 for sK ≲ 10, and μ_i ≈ r_{i+1} / (r_{i+1} + r_{i−1}) for sK ≫ 1.",
        "1/2; that ratio",
        [
            Check(
                "μ_i − 1/2, sK ≤ 10",
                EXACT_MORAN,
                CLOSE,
                values(with_sK(select(residuals, source=CENTRE), most=10)),
            ),
            Check(
                "μ_i − the ratio, sK ≥ 1000, edges reached by 1% or more",
                EXACT_MORAN,
                CLOSE,
                values(
                    strong[with_sK(select(moran, quantity="survival"), 1000).value.to_numpy() >= 0.01],
                    lambda row, found: found - limiting_composition(_weights(row))[int(row.species) - 1],
                ),
            ),
        ],
    )


def _weights(row: Any) -> tuple[float, float, float]:
    return row.r_1, row.r_2, row.r_3


def _from_finite_gain(row: Any, found: Uncertain) -> Uncertain:
    return found - float(absorption_at_finite_gain(row.x, row.s * row.r_1, row.K))


def _from_printed(row: Any, found: Uncertain) -> Uncertain:
    return found - float(absorption_with_epsilon_as_printed(row.x, row.s * row.r_1, row.K, row.epsilon))


def _from_small_epsilon(row: Any, found: Uncertain) -> Uncertain:
    return found - float(absorption_with_small_epsilon(row.x, row.s * row.r_1 * row.K, row.epsilon))
