"""The mean number of switches in each stage (the column `species` holds the stage), with the stage times."""

from rpsfix.results.tables.inputs import Inputs
from rpsfix.results.tables.tidy import Parts


def tabulate(inputs: Inputs) -> Parts:
    return inputs.rows("switches", "T1", "T2")
