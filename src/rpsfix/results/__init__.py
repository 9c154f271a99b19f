"""What a computation gives back: result types, estimates, stored ensembles and tidy tables."""
