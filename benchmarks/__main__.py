"""Prints the tables of docs/performance.md, or those of the parts that are named."""

import os

# Before NumPy loads, and for every command that is started: linear algebra keeps to one core.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", VECLIB_MAXIMUM_THREADS="1")

from benchmarks.kernels import general_games, parallelism, sampled_times, throughput
from benchmarks.processes import scaling, start_up
from benchmarks.solvers import curves, solvers, state_by_state
from verification.parts import run_parts

if __name__ == "__main__":
    run_parts(
        [
            solvers,
            curves,
            state_by_state,
            throughput,
            general_games,
            sampled_times,
            scaling,
            parallelism,
            start_up,
        ]
    )
