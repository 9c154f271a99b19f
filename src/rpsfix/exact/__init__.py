"""Solutions of the master equation, Eq. (7), free of sampling noise."""
