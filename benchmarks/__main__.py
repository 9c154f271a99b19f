"""Prints the tables of docs/performance.md, or those of the parts that are named."""

from benchmarks.kernels import general_games, own_rates, parallelism, sampled_times, throughput
from benchmarks.lattice import thresholds, who_has_won
from benchmarks.pair import two_species
from benchmarks.processes import scaling, start_up
from benchmarks.solvers import busy_machine, curves, solvers, state_by_state
from verification.parts import run_parts

if __name__ == "__main__":
    run_parts(
        [
            solvers,
            curves,
            busy_machine,
            state_by_state,
            throughput,
            general_games,
            own_rates,
            two_species,
            thresholds,
            who_has_won,
            sampled_times,
            scaling,
            parallelism,
            start_up,
        ]
    )
