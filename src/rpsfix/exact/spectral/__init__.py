"""The master equation in orthogonal polynomials; docs/solver.md derives what these modules build."""
