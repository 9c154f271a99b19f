"""The cut-off of a point, for the benchmarks."""

from rpsfix.exact.lattice.cutoff import first_cutoff
from rpsfix.model.parameters import Parameters
from rpsfix.model.process import process_of


def cutoff_for(parameters: Parameters, tolerance: float) -> int:
    return first_cutoff(process_of(parameters), tolerance)
