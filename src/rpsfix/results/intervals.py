"""95% intervals."""

import math

Z95 = 1.959963984540054


def wilson(successes: int, trials: int) -> tuple[float, float]:
    """Wilson's score interval for a proportion."""
    centre = (successes + Z95**2 / 2) / (trials + Z95**2)
    half = Z95 * math.sqrt(successes * (trials - successes) / trials + Z95**2 / 4) / (trials + Z95**2)
    return (0.0 if successes == 0 else centre - half), (1.0 if successes == trials else centre + half)


def student(mean: float, stderr: float, count: int) -> tuple[float, float]:
    """Student's interval for a mean of at least two values."""
    from scipy.special import stdtrit  # slow to import, and not needed before the results are in

    half = float(stdtrit(count - 1, 0.975)) * stderr
    return mean - half, mean + half
