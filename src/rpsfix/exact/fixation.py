"""The state-by-state solver under its former name."""

from rpsfix.exact.lattice.chain import Report
from rpsfix.exact.lattice.solve import solve
from rpsfix.model.parameters import Parameters
from rpsfix.results.types import ExactResult


def solve_fixation(parameters: Parameters, report: Report = lambda: None) -> ExactResult:
    return solve(parameters, report=report)
