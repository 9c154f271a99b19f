"""T1, T2 and TF, and the predictions for them of Appendices B and E."""

from rpsfix.analytics.times import T1_PER_K, switching_absorption_time, uniform_absorption_time
from rpsfix.paper import labels
from rpsfix.paper.quantities.formulas import finely, formula, formula_of_sK
from rpsfix.results.tables.inputs import Inputs
from rpsfix.results.tables.methods import SIMULATION
from rpsfix.results.tables.tidy import Parts, environment_in, select, table_of, weights_in


def tabulate(inputs: Inputs) -> Parts:
    yield (table := table_of(inputs.rows("T1", "T2", "TF")))
    simulated = select(table, quantity="T2", method=SIMULATION)
    grid = select(simulated, set="grid").assign(quantity="T2/K")
    yield formula(grid, labels.DISC_TIME, T1_PER_K, quantity="T1/K", s=None, K=None)
    for _, rows in grid.groupby("game"):
        # T2/K depends on sK alone, so K = 1 will do.
        yield formula_of_sK(rows, labels.UNIFORM_TIME, lambda sK, r: uniform_absorption_time(sK, r, K=1.0))
    for _, rows in select(simulated, set="switching_times").groupby("nu"):
        selections = finely(rows.s, 31)
        times = [switching_absorption_time(s, weights_in(rows), environment_in(rows)) for s in selections]
        yield formula(rows, labels.SWITCHING_TIME, times, s=selections)
