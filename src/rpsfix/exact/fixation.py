"""Probabilities and mean times of both stages, from the master equation.

The mean times spent in the interior states solve one linear system. They give the flux onto the
edges, which is the source of a second system. Every observable is a sum over these two solutions.
"""

from collections.abc import Callable

import numpy as np

from rpsfix.errors import InputError
from rpsfix.exact.chain import States
from rpsfix.exact.linear import solve_in_volume, solve_on_plane
from rpsfix.model.parameters import BIRTH_DEATH, SPECIES, Parameters
from rpsfix.model.population import initial_size, peak_capacity
from rpsfix.model.records import edges_of
from rpsfix.results.types import ExactResult

_MAX_FIXED_SIZE = 1500
_MAX_FLUCTUATING_SIZE = 120
_MAX_RESIDUAL = 1e-7
_USE_SIMULATE = "use `rpsfix simulate` instead"


def solve_fixation(parameters: Parameters, report: Callable[[], object] = lambda: None) -> ExactResult:
    """`report` is called once per iteration of the linear solver, if there are any."""
    _refuse_if_out_of_reach(parameters)
    fluctuating = parameters.model == BIRTH_DEATH
    interior, edges, corners = (States(parameters, species) for species in (3, 2, 1))

    within, outward = interior.flows(edges)
    source = interior.start()
    if fluctuating:
        sojourn1 = solve_in_volume(
            within, source, interior.per_state(interior.counts), len(interior.levels), report
        )
    else:
        sojourn1 = solve_on_plane(within, source, interior.counts)
    residual = np.abs(source - within @ sojourn1).sum()
    arrivals = np.maximum(outward @ sojourn1, 0) + edges.start()

    within, outward = edges.flows(corners)
    counts = edges.per_state(edges.counts)
    sojourn2 = solve_on_plane(within, arrivals, counts)
    residual += np.abs(arrivals - within @ sojourn2).sum()
    if not residual < _MAX_RESIDUAL:
        raise InputError(
            "epsilon" if parameters.epsilon < 0 else "nu" if parameters.nu else "K",
            f"the time scales are too far apart for the solver (residual {residual:.1g}); {_USE_SIMULATE}",
        )

    edge_of, winner_of = edges_of(counts), corners.per_state(corners.counts.argmax(axis=1) + 1)
    # LU is accurate entry by entry, but an iterative solution says nothing below its residual.
    noise = 1e3 * residual if fluctuating and source.any() else 0.0
    survival, absorption, mu = [], [], []
    for edge in SPECIES:
        here = edge_of == edge
        reached = float(arrivals[here].sum())
        won = (outward @ (sojourn2 * here))[winner_of == edge].sum()
        share = (arrivals * counts[:, edge - 1] / counts.sum(axis=1))[here].sum()
        survival.append(reached)
        absorption.append(min(float(won / reached), 1.0) if reached > noise else None)
        mu.append(float(share / reached) if reached > noise else None)

    fixed = outward @ sojourn2 + corners.start()
    stages = (interior, sojourn1), (edges, sojourn2)
    T1, T2 = float(sojourn1.sum()), float(sojourn2.sum())
    at_cutoff = sum(
        times[states.per_state(states.counts.sum(axis=1) == states.cutoff)].sum() for states, times in stages
    )
    return ExactResult(
        survival=tuple(survival),
        absorption=tuple(absorption),
        fixation=tuple(float(fixed[winner_of == species].sum()) for species in SPECIES),
        mu=tuple(mu),
        T1=T1,
        T2=T2,
        TF=T1 + T2,
        switches=tuple(float((times * states.switch_rates()).sum()) for states, times in stages),
        parameters=parameters,
        states=len(interior),
        residual=float(residual),
        cutoff=interior.cutoff if fluctuating else None,
        cutoff_weight=abs(float(at_cutoff)) / (T1 + T2) if fluctuating and T1 + T2 > 0 else 0.0,
    )


def _refuse_if_out_of_reach(parameters: Parameters) -> None:
    if parameters.period is not None:
        raise InputError(
            "period", f"the exact solver covers constant and random environments; {_USE_SIMULATE}"
        )
    limit = _MAX_FLUCTUATING_SIZE if parameters.model == BIRTH_DEATH else _MAX_FIXED_SIZE
    for key, size in (("K", peak_capacity(parameters)), ("initial", initial_size(parameters))):
        if size > limit * (1 + 1e-12):
            raise InputError(
                key,
                f"the exact solver of the {parameters.model} model stops at populations of {limit}, "
                f"and this one reaches {size:g}; {_USE_SIMULATE}",
            )
