"""Reduced models that say roughly how many events a run will take. No result uses them."""
