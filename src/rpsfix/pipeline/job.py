"""The program behind every rule.

    python -m rpsfix.pipeline.job ACTION MODULE THREADS LOG INPUT... @ OUTPUT...   < settings as JSON
    python -m rpsfix.pipeline.job SAVED_JOB

The first form saves the job beside its log, and the second runs such a job again. Each action imports only
what it needs, because start-up is most of the cost of a small job.
"""

import importlib
import json
import os
import shlex
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rpsfix.errors import InputError
from rpsfix.model.parameters import Parameters, identity_of, restore_parameters
from rpsfix.model.validation import times_for
from rpsfix.pipeline.provenance import write_record
from rpsfix.support.atomic import write_text
from rpsfix.support.folders import cache_folder
from rpsfix.support.startup import set_up_process


@dataclass(frozen=True)
class Job:
    module: str
    threads: int
    inputs: list[Path]  # without stamps
    outputs: dict[str, Path]  # by suffix
    description: dict[str, Any]

    def call(self, function: str, *arguments: Any, **keywords: Any) -> Any:
        return getattr(importlib.import_module(self.module), function)(*arguments, **keywords)

    def points(self) -> list[Parameters]:
        return [restore_parameters(fields) for fields in self.description["points"]]


def simulate(job: Job) -> None:
    """A shard of an ensemble."""
    from rpsfix.results.store import StoredPoint, write_shard

    seed, runs = job.description["seed"], range(*job.description["runs"])

    def simulated(parameters: Parameters) -> StoredPoint:
        try:
            simulator = job.call("Simulator", parameters, seed, job.threads, job.description["sampled_times"])
            records = simulator.records(runs)
        except InputError as error:  # from own rates
            raise InputError(error.key, f"{error.cause}\nThe point is {identity_of(parameters)}") from None
        return StoredPoint(parameters, records, simulator.events, simulator.seconds)

    write_shard(job.outputs["npz"], seed, runs, map(simulated, job.points()))


def solve(job: Job) -> None:
    """A batch of solutions. A refused point is stored with the reason, and spoils no other."""
    from rpsfix.results.tables.solutions import write_solutions

    solutions, tolerance, times = {}, job.description["tolerance"], job.description["times"]
    for point in job.points():
        try:
            solutions[point] = job.call("solve", point, tolerance, times_for(point, times))
        except InputError as refusal:
            print(f"Not solved: {identity_of(point)}: {refusal}", file=sys.stderr)
            solutions[point] = refusal
    write_solutions(job.outputs["json"], solutions)


def tabulate(job: Job) -> None:
    """The table of the rows that the module's `tabulate` yields."""
    from rpsfix.results.tables.inputs import Inputs
    from rpsfix.results.tables.tidy import table_of, write_table

    write_table(job.outputs["csv"], table_of(job.call("tabulate", Inputs(job.description, job.inputs))))


def draw(job: Job) -> None:
    """The sheet that the module's `draw` makes of the tables."""
    from rpsfix.results.tables.tidy import read_tables

    sheet = job.call("draw", **read_tables(job.inputs))
    sheet.save(job.outputs["png"], job.outputs["pdf"], job.outputs["csv"])


def write(job: Job) -> None:
    """Whatever the module's `write` makes."""
    job.call("write", job.inputs, job.outputs, job.description["settings"])


_ACTIONS = {action.__name__: action for action in (simulate, solve, tabulate, draw, write)}


def run(arguments: list[str], description: dict[str, Any]) -> None:
    action, module, threads, _, *paths = arguments
    border = paths.index("@")
    inputs = [Path(path) for path in dict.fromkeys(paths[:border]) if not path.endswith(".stamp")]
    outputs = {Path(path).suffix[1:]: Path(path) for path in paths[border + 1 :]}
    stamp = outputs.pop("stamp", None)
    # The outputs are about to be replaced, so no earlier stamp describes them.
    for outdated in stamp.parent.glob("*.stamp") if stamp else ():
        outdated.unlink()
    _ACTIONS[action](Job(module, int(threads), inputs, outputs, description))
    if stamp:
        write_record(stamp, outputs.values(), job={"module": module, **description})


def _save(arguments: list[str], description: dict[str, Any]) -> None:
    """The advice comes first, so that it is in the log of a job that is killed, too."""
    saved = Path(arguments[3]).with_suffix(".json")
    write_text(saved, json.dumps([arguments, description]))
    path = [f"PYTHONPATH={shlex.quote(os.environ['PYTHONPATH'])}"] if os.environ.get("PYTHONPATH") else []
    command = shlex.join([sys.executable, "-m", "pdb", "-m", "rpsfix.pipeline.job", str(saved)])
    print("To run just this job again under a debugger (type c to start it):", file=sys.stderr)
    print("    cd", shlex.quote(str(Path.cwd())), "&&", *path, command, file=sys.stderr, flush=True)


def main() -> None:
    set_up_process()
    with tempfile.TemporaryDirectory() as scratch:
        # A folder of our own also keeps a personal matplotlibrc out of the figures.
        os.environ["MPLCONFIGDIR"] = str(cache_folder("matplotlib") or scratch)
        if len(sys.argv) == 2:  # errors go through, to the debugger
            return run(*json.loads(Path(sys.argv[1]).read_text()))
        try:
            arguments, description = sys.argv[1:], json.load(sys.stdin)
            _save(arguments, description)
            run(arguments, description)
        except (InputError, OSError) as error:
            sys.exit(f"Error: {error}")


if __name__ == "__main__":
    main()
