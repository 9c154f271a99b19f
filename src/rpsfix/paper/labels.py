"""The words in the column `source`. Users' scripts filter on them, so they stay as they are."""

# Limits of switching, from constant K
SLOW, FAST = "slow limit", "fast limit"

# Predictions that start from the edges as the model reaches them
FIXATION_FROM_EDGES = "Eqs. (16), (14)"
FIXATION_FROM_SURVIVAL = "Eqs. (16), (26)"
T2_FROM_EDGES = "Eq. (12), solved edges"

# A solution of the master equation whose error is not estimated
TRUNCATED = "truncated expansion"

# Formulas whose residuals are tabulated
EQ15, EQ17, EQ18, EQ18_CORRECTED = "Eq. (15)", "Eq. (17)", "Eq. (18)", "Eq. (18) with 1/6"
EQ26, EQ27, EQ28 = "Eq. (26)", "Eq. (27)", "Eq. (28)"
EVEN_SHARES = "mu = 1/2"
T1_FROM_DISC = "T1 = 0.31 K"
T2_FROM_UNIFORM = "T2 from uniform edges"
RESCALING = "s (1 + epsilon/2)"

# Further formulas. Their rows are in a set of their own.
FORMULA = "formula"
EQ21, EQ24, EQ25, EQ17_WITH_26 = "Eq. (21)", "Eq. (24)", "Eq. (25)", "Eqs. (17), (26)"
ORBIT, FIXED_POINT = "Appendix A.3", "Eq. (9)"
FAST_THRESHOLD, SLOW_THRESHOLD = "gamma*", "gamma-hat"
MODAL_SIZE, HARMONIC_MEAN = "N*", "harmonic mean"
WEAKEST, STAY_OUT = "Law of the weakest", "Law of stay out"
LIMITING_SHARES = "Appendix D"
DISC_TIME, UNIFORM_TIME, SWITCHING_TIME = "Appendix B", "Eq. (12), uniform edges", "Appendix E.2"
RESCALED = "epsilon = 0 at s (1 + epsilon/2)"

# Scores of the rule `agreement`: those that should follow the normal law, and those of few or tied events
NORMAL_SCORE, COUNTED_APART = "normal score", "score counted apart"
