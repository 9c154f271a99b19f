"""Two species with any smooth rates of birth and death, in polynomials; docs/solver.md has the method."""
