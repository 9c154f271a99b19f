"""Where less accuracy than `exact.tolerance` will do, and saves much time."""

# Factors: for switching K, which leaves no edge very rare, and for curves that show nothing rare at all.
SWITCHING, COMMON_EVENTS = 10, 100
_COARSEST = 1e-4


def loosened(tolerance: float, factor: float) -> float:
    return max(tolerance, min(float(f"{tolerance * factor:.3g}"), _COARSEST))
