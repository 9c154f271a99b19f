"""Rock-paper-scissors games in fluctuating populations, after West & Mobilia (2020).

The names in `__all__` are the public interface (docs/api.md). Every other submodule is internal.
"""

from rpsfix.api.paths import sample_path
from rpsfix.api.points import load_ensemble, simulate, size_distribution, solve
from rpsfix.api.simplex import draw_simplex
from rpsfix.api.sweeps import sweep
from rpsfix.errors import InputError
from rpsfix.model.parameters import Parameters
from rpsfix.results.types import ExactResult, Observables, SimulationResult

__all__ = [
    "ExactResult",
    "InputError",
    "Observables",
    "Parameters",
    "SimulationResult",
    "draw_simplex",
    "load_ensemble",
    "sample_path",
    "simulate",
    "size_distribution",
    "solve",
    "sweep",
]
