"""Event-by-event simulation: a plain reference simulator and the vectorised kernels."""
