"""The words in the column `method`. Users' scripts filter on them, so they stay as they are."""

SIMULATION, THEORY, EXACT = "simulation", "theory", "exact"
