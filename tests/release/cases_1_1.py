"""What release 1.1 added. `python -m tests.release.cases_1_1` printed pinned_1_1.json at 601d316."""

import json

import numpy as np

import rpsfix
from tests.release.cases import GAME, SEED, checksum

PAIR = {"s": 0.3, "payoff": "-0.5,2;0,1"}
TRIPLE = {"s": 0.2, "payoff": "0.5,1,-1;-2,0,2;1,-0.5,0.25"}
RANDOM = {"K": 20, "gamma": 0.6, "nu": 0.3, "delta": 0.25}
PERIODIC = {"K": 20, "gamma": 0.6, "period": 5, "delta": -0.3}
ENSEMBLES = {
    "two species": PAIR | {"K": 25},
    "two species, random": PAIR | RANDOM,
    "two species, periodic": PAIR | PERIODIC,
    "two species, frozen": PAIR | RANDOM | {"nu": 0},
    "two species, moran": PAIR | {"model": "moran", "initial": (1, 29)},
    "two species, large": {"s": 0.5, "payoff": "0,0;1,1", "K": 1e5, "initial": (2, 3)},
    "three species": TRIPLE | {"K": 25},
    "three species, random": TRIPLE | RANDOM,
    "three species, periodic": TRIPLE | PERIODIC,
    "three species, moran": TRIPLE | {"model": "moran", "K": 30},
    "three species, on an edge": TRIPLE | {"K": 25, "initial": (4, 0, 9)},
    "three species, one left": TRIPLE | RANDOM | {"initial": (0, 7, 0)},
    "cycle": GAME | {"K": 25},
    "cycle, random": GAME | RANDOM | {"epsilon": 0.2},
    "cycle, periodic": GAME | PERIODIC,
    "cycle, moran": GAME | {"model": "moran", "K": 30, "epsilon": -0.2},
    "chemical": {"model": "chemical", "r": (3, 1, 1), "K": 30},
}
SOLVED = {
    "two species, random": PAIR | RANDOM,
    "two species, moran": ENSEMBLES["two species, moran"],
    "three species": TRIPLE | {"K": 12},
    "three species, moran": ENSEMBLES["three species, moran"],
    "cycle, random": GAME | {"K": 8, "gamma": 0.5, "nu": 0.3, "delta": 0.25},
    "cycle, in polynomials": GAME | {"s": 0.05, "K": 250},
    "chemical": ENSEMBLES["chemical"],
}
TIMES = (0.5, 4, 30)


def records_of(name):
    runs = 4 if "large" in name else 200
    pinned = {}
    for sampled in (False, True):
        options = {"runs": runs, "seed": SEED, "records": True, "sampled_times": sampled, "threads": 1}
        result = rpsfix.simulate(**ENSEMBLES[name], **options)
        fields = result.records.dtype.names
        pinned["sampled" if sampled else "plain"] = {
            "fields": " ".join(fields),
            "sha256": checksum(result.records[field] for field in fields),
            "events": result.events,
        }
    return pinned


def paths_of(name):
    table = rpsfix.sample_paths(
        **ENSEMBLES[name], times=TIMES[: 2 if "large" in name else 3], runs=20, seed=SEED
    )
    path = rpsfix.sample_path(**ENSEMBLES[name], seed=SEED, points=20)
    return {
        "columns": " ".join(table.columns),
        "many": checksum(table[column].to_numpy() for column in table),
        "one": checksum(path[column].to_numpy() for column in path if column != "time"),
        "end": f"{path.time.iloc[-1]:.10g}",
    }


def solution_of(name):
    result = rpsfix.solve(**SOLVED[name], times=TIMES, tolerance=1e-8)
    starts = rpsfix.fixation_by_start(**SOLVED[name], tolerance=1e-8)
    starts = starts.iloc[np.linspace(0, len(starts) - 1, 5).astype(int)]
    return {
        "probabilities": [*result.survival, *result.fixation],
        "times": [result.T1, result.T2, result.TF, *result.switches],
        "conditional": [*result.absorption, *result.mu, *result.TF_given_winner],
        "tail": [*result.tail.T1, *result.tail.TF],
        "starts": starts.to_numpy().ravel().tolist(),
    }


if __name__ == "__main__":
    pinned = {
        "records": {name: records_of(name) for name in ENSEMBLES},
        "paths": {name: paths_of(name) for name in ENSEMBLES},
        "solutions": {name: solution_of(name) for name in SOLVED},
    }
    print(json.dumps(pinned, indent=1))
