"""Slow and fast switching in terms of a constant K. `at(K)` is any probability at that K."""

from collections.abc import Callable
from typing import Any

from rpsfix.analytics.pdmp import Environment


def fast_limit(at: Callable[[float], Any], environment: Environment) -> Any:
    """Eqs. (22) and (27)."""
    return at(environment.harmonic_mean)


def slow_limit(at: Callable[[float], Any], environment: Environment) -> Any:
    """Eqs. (23) and (28)."""
    share = (1 + environment.delta) / 2
    return at(environment.scarce) * (1 - share) + at(environment.abundant) * share
