"""The one script behind every rule: `python -m rpsfix.pipeline.job`, with the job as JSON on its input.

Each kind of job imports only what it needs, because start-up is most of the cost of a small one.
"""

import argparse
import importlib
import json
import os
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rpsfix.errors import InputError
from rpsfix.pipeline.provenance import write_record
from rpsfix.support.folders import cache_folder
from rpsfix.support.startup import spare_the_collector


@dataclass(frozen=True)
class Job:
    spec: dict[str, Any]
    inputs: list[Path]
    outputs: dict[str, Path]  # by suffix
    threads: int

    @property
    def module(self) -> Any:
        return importlib.import_module(self.spec["module"])

    def tables(self) -> dict[str, Any]:
        from rpsfix.results.tables.layout import read_table

        return {path.stem: read_table(path) for path in self.inputs if path.suffix == ".csv"}


def _shard(job: Job) -> None:
    from rpsfix.model.parameters import restore_parameters
    from rpsfix.results.store import StoredPoint, write_shard
    from rpsfix.simulation.ensemble import Simulator

    seed, runs = job.spec["seed"], range(*job.spec["runs"])

    def simulated(fields: dict[str, Any]) -> StoredPoint:
        simulator = Simulator(restore_parameters(fields), seed, job.threads)
        records = simulator.records(runs)
        return StoredPoint(simulator.parameters, records, simulator.events, simulator.seconds)

    write_shard(job.outputs["npz"], seed, runs, map(simulated, job.spec["points"]))


def _table(job: Job) -> None:
    from rpsfix.results.tables.inputs import Inputs
    from rpsfix.results.tables.layout import write_table

    shards = [path for path in job.inputs if path.suffix == ".npz"]
    inputs = Inputs(job.spec, shards, job.tables())
    write_table(job.outputs["csv"], job.module.tabulate(inputs))


def _figure(job: Job) -> None:
    job.module.draw(**job.tables()).save(**{kind: job.outputs[kind] for kind in ("png", "pdf", "csv")})


def _study_plot(job: Job) -> None:
    table = next(path for path in job.inputs if path.suffix == ".csv")
    job.module.save_plot(table, job.outputs["png"], job.outputs["pdf"], **job.spec["settings"])


def _claims(job: Job) -> None:
    job.module.write_pages(job.tables(), job.outputs["json"], job.outputs["md"], job.outputs["html"])


def _provenance(job: Job) -> None:
    config = job.spec["config"]
    files = [path for path in job.inputs if path.suffix != ".stamp"]
    write_record(job.outputs["json"], files, seed=config["seed"], config=config)


_KINDS: dict[str, Callable[[Job], None]] = {
    "shard": _shard,
    "table": _table,
    "figure": _figure,
    "study_plot": _study_plot,
    "claims": _claims,
    "provenance": _provenance,
}


def run(job: Job) -> None:
    stamp = job.outputs.get("stamp")
    if stamp is not None:
        # The outputs are about to be replaced, so no earlier stamp describes them.
        for outdated in stamp.parent.glob("*.stamp"):
            outdated.unlink()
    _KINDS[job.spec["kind"]](job)
    if stamp is not None:
        write_record(stamp, [path for path in job.outputs.values() if path != stamp], job=job.spec)


def main() -> None:
    spare_the_collector()
    parser = argparse.ArgumentParser()
    parser.add_argument("threads", type=int)
    parser.add_argument("paths", nargs=argparse.REMAINDER, help="the inputs, then @, then the outputs")
    arguments = parser.parse_args()
    border = arguments.paths.index("@")
    inputs, outputs = (
        list(map(Path, paths)) for paths in (arguments.paths[:border], arguments.paths[border + 1 :])
    )
    job = Job(json.load(sys.stdin), inputs, {path.suffix[1:]: path for path in outputs}, arguments.threads)
    with tempfile.TemporaryDirectory() as scratch:
        # A folder of our own also keeps a personal matplotlibrc out of the figures.
        os.environ["MPLCONFIGDIR"] = str(cache_folder("matplotlib") or scratch)
        try:
            run(job)
        except (InputError, OSError) as error:
            sys.exit(f"Error: {error}")


if __name__ == "__main__":
    main()
