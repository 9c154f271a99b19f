"""A published result that takes too long for a test. tests/test_published.py has the quick ones."""

import math
from pathlib import Path

import numpy as np

import rpsfix
from rpsfix.inputs.files import read_yaml
from verification.markdown import header, row

STUDY = Path(__file__).resolve().parent.parent / "config/studies/drug_protection.yaml"

# Hernández-Navarro et al., J. Phys. A (2024), Fig. 5(c): P(TF > 2 <N>) at delta = 0, by nu. Each is from
# 1000 runs, and a model read it from the picture, to about 0.04.
COEXISTENCE = {0.001: 0.33, 0.01: 0.20, 0.1: 0.45, 1: 0.81}
THEIR_RUNS, READING_ERROR = 1000, 0.04
OUR_RUNS, STANDARD_ERRORS = 2000, 3


def published():
    """The last column shows that the check can fail: some row of it must be out of bounds."""
    model = read_yaml(STUDY)["fixed"]
    header("ν", "2⟨N⟩", "Published", "rpsfix", "Allowed difference", "With the threshold at 0.7")
    agrees, control_agrees = [], []
    for nu, theirs in COEXISTENCE.items():
        # With relative fitness, the size has the same law as without selection.
        law = rpsfix.size_distribution(K_minus=model["K_minus"], K_plus=model["K_plus"], nu=nu)
        point = model | {"nu": nu, "until": round(2 * law @ np.arange(len(law)))}
        ours = _both_remain(point)
        control = _both_remain(point | {"fitness": ["1 - s", "1 - a*(x1 < 0.7)"]})
        noise = math.sqrt(theirs * (1 - theirs) * (1 / THEIR_RUNS + 1 / OUR_RUNS))
        allowed = READING_ERROR + STANDARD_ERRORS * noise
        row(nu, point["until"], f"{theirs:.2f}", f"{ours:.3f}", f"{allowed:.3f}", f"{control:.3f}")
        agrees.append(abs(ours - theirs) <= allowed)
        control_agrees.append(abs(control - theirs) <= allowed)
    print(f"\n{sum(agrees)} of {len(agrees)} values agree, and {sum(control_agrees)} of the control's.")
    return all(agrees) and not all(control_agrees)


def _both_remain(point):
    return rpsfix.simulate(**point, runs=OUR_RUNS, threads=1, progress=False).tail.TF[0]
