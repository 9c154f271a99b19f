"""The calls whose results are pinned. `python -m tests.release.cases` printed pinned.json at d1e90e4."""

import hashlib
import json

import rpsfix

GAME = {"s": 0.4, "r": (1, 5, 5)}
RECORD_FIELDS = "edge predators prey winner expected_time1 expected_time2 switches1 switches2"
ENSEMBLES = {
    "constant": GAME | {"K": 50},
    "random": GAME | {"K": 40, "gamma": 0.6, "nu": 0.3},
    "biased": GAME | {"K_minus": 10, "K_plus": 70, "nu": 2, "delta": -0.4, "epsilon": 0.2},
    "frozen": GAME | {"K": 30, "gamma": 0.5, "nu": 0},
    "very slow": GAME | {"K": 30, "gamma": 0.5, "nu": 1e-9},
    "periodic": GAME | {"K": 40, "gamma": 0.6, "period": 5},
    "large": GAME | {"K": 1e5, "initial": (3, 1, 0)},
    "attracting": GAME | {"K": 30, "epsilon": -0.5, "initial": (20, 7, 3)},
    "moran": GAME | {"model": "moran", "K": 50, "epsilon": 0.2},
    "moran on an edge": GAME | {"model": "moran", "initial": (0, 5, 15)},
    "chemical": {"model": "chemical", "r": (3, 1, 1), "K": 40},
}
SOLVED = {
    "constant": GAME | {"K": 15},
    "biased": GAME | {"K": 10, "gamma": 0.5, "nu": 0.3, "delta": 0.4, "epsilon": 0.2},
    "on an edge": GAME | {"K": 40, "initial": (5, 0, 30)},
    "moran": GAME | {"model": "moran", "K": 100, "epsilon": -0.2},
    "tiny probabilities": {"model": "moran", "s": 1, "r": (1, 5, 5), "initial": (0, 900, 100)},
    "chemical": {"model": "chemical", "r": (3, 1, 1), "K": 60},
}
SEED = 2**40 + 7


def checksum(columns):
    return hashlib.sha256(b"".join(column.astype("<f8").tobytes() for column in columns)).hexdigest()


def records_of(name):
    runs = 4 if name == "large" else 300
    result = rpsfix.simulate(**ENSEMBLES[name], runs=runs, seed=SEED, records=True, threads=1)
    columns = [result.records[field] for field in RECORD_FIELDS.split()]
    return {"sha256": checksum(columns), "events": result.events}


def path_of(name):
    path = rpsfix.sample_path(**ENSEMBLES[name], seed=SEED, points=20)
    return {"sha256": checksum(path[f"N{i}"].to_numpy() for i in (1, 2, 3)), "end": path.time.iloc[-1]}


def solution_of(name):
    result = rpsfix.solve(**SOLVED[name])
    return {f"{quantity} {index}": value for (quantity, index), value in result.entries().items()}


if __name__ == "__main__":
    pinned = {
        "records": {name: records_of(name) for name in ENSEMBLES},
        "paths": {name: path_of(name) for name in ("random", "periodic", "moran", "chemical")},
        "solutions": {name: solution_of(name) for name in SOLVED},
    }
    print(json.dumps(pinned, indent=1))
