"""Ensembles and solvers to tidy tables: one module per rule, whose `tabulate` yields the rows."""
