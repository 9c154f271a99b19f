"""The tidy tables: all that figures and claims know of simulations and solvers."""
