"""Short names for parts of a point's game."""

import numpy as np

from rpsfix.model.game import Rules, reaction_rates
from rpsfix.model.parameters import Parameters
from rpsfix.model.process import _BIRTHS_AND_DEATHS, _REPLACEMENTS, process_of

__all__ = ["Rules", "changes_of", "fitness_matrix", "reaction_rates", "rules_of", "selection_matrix"]


def selection_matrix(parameters: Parameters) -> np.ndarray:
    return process_of(parameters).game.selection


def fitness_matrix(parameters: Parameters) -> np.ndarray:
    return 1 + selection_matrix(parameters)


def rules_of(parameters: Parameters) -> Rules:
    process = process_of(parameters)
    return process.game.rules(process.fixed_size)


def changes_of(rules: Rules) -> np.ndarray:
    return np.array(_REPLACEMENTS if rules.fixed_size else _BIRTHS_AND_DEATHS)
