"""Ensembles and solvers to tidy tables: one module per rule, each with a function `tabulate`."""
