"""The formulas of the paper. All but the mean-field equations and the two laws are approximations."""
