"""The arguments that several calls share."""

import os
from collections.abc import Mapping, Sequence
from typing import Any, TypedDict

import numpy as np

from rpsfix.inputs.values import MAX_THREADS, whole_number

Number = float | str | np.number
Numbers = Sequence[Number] | np.ndarray | str
Times = Number | Numbers | Mapping[str, Any]  # the mapping is a range
Seed = Any  # a whole number, None for a fresh one, or any of NumPy's ways to seed


class ModelOptions(TypedDict, total=False):
    """The options of a model (docs/models.md and rates.md). A number may be text, such as "1/3"."""

    model: str
    s: Number
    r: Numbers
    payoff: Sequence[Numbers] | np.ndarray | str
    K: Number
    gamma: Number
    K_minus: Number
    K_plus: Number
    nu: Number
    delta: Number
    period: Number
    switching: str
    epsilon: Number
    initial: Numbers
    fitness: Number | Numbers
    birth: Number | Numbers
    death: Number | Numbers
    replacement: Number | Sequence[Numbers] | np.ndarray
    self_play: bool | str
    constants: Mapping[str, Number] | str
    environment: Mapping[str, Numbers] | str
    transitions: Sequence[Numbers] | np.ndarray | str
    first_state: Number
    until: Number


def thread_count(threads: Number | None) -> int:
    """None means all cores."""
    if threads is not None:
        return whole_number("threads", threads, 1, MAX_THREADS)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
