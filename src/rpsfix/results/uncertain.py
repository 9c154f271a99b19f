"""Arithmetic on independent estimates that carries their 95% intervals along.

Intervals combine by the method of variance estimates recovery (Zou and Donner), which keeps the
asymmetry of Wilson intervals and stays sensible when a count is zero.
"""

import math
from dataclasses import dataclass, replace

Z95 = 1.959963984540054


@dataclass(frozen=True)
class Uncertain:
    value: float
    stderr: float
    low: float
    high: float
    runs: float = math.nan  # of the smallest ensemble that went into it

    @classmethod
    def certain(cls, value: float) -> "Uncertain":
        return cls(value, 0.0, value, value)

    @classmethod
    def normal(cls, value: float, stderr: float, runs: float = math.nan) -> "Uncertain":
        return cls(value, stderr, value - Z95 * stderr, value + Z95 * stderr, runs)

    @classmethod
    def proportion(cls, count: int, runs: int) -> "Uncertain":
        share = count / runs
        return cls(share, math.sqrt(share * (1 - share) / runs), *wilson(count, runs), runs)

    @classmethod
    def mean(cls, value: float, stderr: float, runs: int, most: float = math.inf) -> "Uncertain":
        """Student's interval for a mean between 0 and `most`. That of a single run is NaN."""
        from scipy.special import stdtrit  # slow to import, and not needed before the results are in

        half = float(stdtrit(runs - 1, 0.975)) * stderr
        return cls(value, stderr, max(value - half, 0.0), min(value + half, most), runs)

    def __add__(self, other: "Uncertain | float") -> "Uncertain":
        other = other if isinstance(other, Uncertain) else Uncertain.certain(other)
        value = self.value + other.value
        low = value - math.hypot(self.value - self.low, other.value - other.low)
        high = value + math.hypot(self.high - self.value, other.high - other.value)
        return Uncertain(value, math.hypot(self.stderr, other.stderr), low, high, self._fewer_runs(other))

    def __sub__(self, other: "Uncertain | float") -> "Uncertain":
        return self + other * -1.0

    def __mul__(self, factor: float) -> "Uncertain":
        low, high = (self.low, self.high) if factor >= 0 else (self.high, self.low)
        return Uncertain(
            self.value * factor, self.stderr * abs(factor), low * factor, high * factor, self.runs
        )

    def __truediv__(self, other: "Uncertain | float") -> "Uncertain":
        """The ratio of two quantities that cannot be negative. It is missing if the divisor is zero."""
        if not isinstance(other, Uncertain):
            return self * (1 / other)
        if not other.value > 0:
            return replace(UNKNOWN, runs=self._fewer_runs(other))
        value = self.value / other.value
        stderr = math.hypot(self.stderr, value * other.stderr) / other.value
        inverse_low = _lowest_ratio(other, self)
        high = 1 / inverse_low if inverse_low != 0 else math.inf
        return Uncertain(value, stderr, _lowest_ratio(self, other), high, self._fewer_runs(other))

    def _fewer_runs(self, other: "Uncertain") -> float:
        return min((runs for runs in (self.runs, other.runs) if not math.isnan(runs)), default=math.nan)


UNKNOWN = Uncertain(math.nan, math.nan, math.nan, math.nan)


def _lowest_ratio(top: Uncertain, bottom: Uncertain) -> float:
    """The R for which the interval of top - R bottom just reaches down to zero."""
    if top.low <= 0:
        return 0.0
    product, constant = top.value * bottom.value, top.low * (2 * top.value - top.low)
    discriminant = product**2 - constant * bottom.high * (2 * bottom.value - bottom.high)
    return constant / (product + math.sqrt(max(discriminant, 0.0)))


def lead_of(first: float, second: float, runs: float) -> Uncertain:
    """The difference between the frequencies of two exclusive outcomes of the same runs."""
    lead = first - second
    # Half a run more in each cell keeps the interval honest when a count is small (Agresti and Min).
    centre, either = lead * runs / (runs + 2), ((first + second) * runs + 1) / (runs + 2)
    half = Z95 * math.sqrt((either - centre**2) / (runs + 2))
    stderr = math.sqrt(max(first + second - lead**2, 0) / runs)
    return Uncertain(lead, stderr, max(centre - half, -1.0), min(centre + half, 1.0), runs)


def wilson(successes: int, trials: int) -> tuple[float, float]:
    """Wilson's score interval for a proportion."""
    centre = (successes + Z95**2 / 2) / (trials + Z95**2)
    half = Z95 * math.sqrt(successes * (trials - successes) / trials + Z95**2 / 4) / (trials + Z95**2)
    return (0.0 if successes == 0 else centre - half), (1.0 if successes == trials else centre + half)


def within(value: float, error: float) -> Uncertain:
    """The error is rounded up to one digit, as its further ones mean nothing. There is no standard error."""
    unit = 10.0 ** math.floor(math.log10(error)) if error > 0 else 1.0
    error = math.ceil(error / unit - 1e-9) * unit
    return Uncertain(value, math.nan, value - error, value + error)
