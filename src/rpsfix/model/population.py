"""Short names for parts of a point's process."""

from rpsfix.model.parameters import Parameters
from rpsfix.model.process import Counts, process_of


def initial_size(parameters: Parameters) -> int:
    return process_of(parameters).initial_size


def possible_starts(parameters: Parameters) -> list[Counts]:
    return list(process_of(parameters).initial_counts[0])


def peak_capacity(parameters: Parameters) -> float:
    return process_of(parameters).peak
