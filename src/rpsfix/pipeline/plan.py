"""The inputs, outputs and parameters of each rule.

Snakemake leaves an existing file alone, even if it came with the clone or if an imported module has
changed. So each step also has a stamp among its outputs, named after a digest of its code, its
parameters and the digests of its inputs. When any of those changes, an output is missing.
"""

import json
import math
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from rpsfix.errors import InputError
from rpsfix.model.curves import Curve, points_digest
from rpsfix.pipeline.config import Config
from rpsfix.pipeline.point_sets import point_sets
from rpsfix.pipeline.sweeps import Sweeps
from rpsfix.sources import digest_of, source_digest
from rpsfix.studies.definition import load_study

# A shard that is expected to end sooner shares a cluster job with others.
_SHORT_SECONDS = 120
_MAX_THREADS = 8


def _inside(folder: str, name: str) -> str:
    """Without a leading "./", which Snakemake cannot match reliably."""
    return str(Path(folder, name))


@dataclass(frozen=True)
class Resources:
    """What a job asks of a scheduler: a generous first guess, doubled with every retry."""

    seconds: float = 30
    megabytes: float = 0

    def runtime(self, wildcards: Any, attempt: int) -> int:
        return int(math.ceil(2 + 3 * self.seconds / 60) * 2 ** (attempt - 1))

    def mem_mb(self, wildcards: Any, attempt: int) -> int:
        return int(math.ceil(1000 + 1.5 * self.megabytes) * 2 ** (attempt - 1))


@dataclass(frozen=True)
class Step:
    name: str
    inputs: list[str]
    outputs: dict[str, str]
    stamp: str
    log: str
    spec: dict[str, Any]
    resources: Resources

    def job(self, wildcards: Any) -> str:
        """A function, since Snakemake would read the braces of a plain string as wildcards."""
        return json.dumps(self.spec)


class Plan:
    def __init__(self, config: Config) -> None:
        self.config = config
        self.steps: dict[str, Step] = {}
        self.shard_pattern = _inside(config.folders.results, "ensembles/{sweep}/{first}-{stop}.npz")
        self.shard_log = _inside(config.folders.results, "logs/ensembles/{sweep}/{first}-{stop}.log")
        self.studies = [load_study(path) for path in config.studies]
        names = [study.name for study in self.studies]
        for name in {name for name in names if names.count(name) > 1}:
            raise InputError("studies", f"two studies would write to {name!r}; give each its own `name`")
        self._sets = point_sets(config)
        self._sweeps = Sweeps(config.seed)
        self._sweeps.add(curve for curves in self._sets.values() for curve in curves)
        self._study_sweeps: dict[str, Sweeps] = {}

    def table(
        self,
        name: str,
        ensembles: Sequence[str] = (),
        points: Sequence[str] = (),
        settings: Sequence[str] = (),
        tables: Sequence[str] = (),
        code: str = "",
        seconds: float = 30,
        megabytes: float = 0,
    ) -> Step:
        """A quantity. It reads the stored runs of the sets in `ensembles`; those in `points` have none."""
        sets = {key: self._sets[key] for key in (*ensembles, *points)}
        stored = [curve for key in ensembles for curve in sets[key]]
        spec = {
            "module": f"rpsfix.quantities.{code or name}",
            "settings": self.config.model_dump(include=set(settings)),
        }
        output = _inside(self.config.folders.results, f"tables/{name}.csv")
        return self._table(
            name, output, spec, sets, stored, self._sweeps, tables, Resources(seconds, megabytes)
        )

    def figure(self, name: str, tables: Sequence[str]) -> Step:
        outputs = {
            kind: _inside(self.config.folders.figures, f"{name}.{kind}") for kind in ("png", "pdf", "csv")
        }
        return self._step(name, outputs, {"kind": "figure", "module": f"rpsfix.figures.{name}"}, tables)

    def claims(self, tables: Sequence[str]) -> Step:
        outputs = {
            kind: _inside(self.config.folders.figures, f"claims.{kind}") for kind in ("json", "md", "html")
        }
        return self._step("claims", outputs, {"kind": "claims", "module": "rpsfix.claims.pages"}, tables)

    def provenance(self, steps: Sequence[str]) -> Step:
        spec = {
            "kind": "provenance",
            "module": "rpsfix.pipeline.provenance",
            "config": self.config.model_dump(),
        }
        return self._step(
            "provenance", {"json": _inside(self.config.folders.figures, "provenance.json")}, spec, steps
        )

    def study_steps(self) -> list[Step]:
        """The table and the plot of each study."""
        steps = []
        for number, study in enumerate(self.studies, start=1):
            sweeps = self._study_sweeps[study.name] = Sweeps(study.seed)
            sweeps.add(study.curves)
            stem, settings = _inside(self.config.folders.studies, study.name), study.layout()
            spec = {"module": "rpsfix.studies.table", "settings": settings}
            table = self._table(
                f"study{number}_table",
                f"{stem}.csv",
                spec,
                {"study": study.curves},
                study.curves,
                sweeps,
                (),
                Resources(),
            )
            spec = {"kind": "study_plot", "module": "rpsfix.studies.plot", "settings": settings}
            outputs = {kind: f"{stem}.{kind}" for kind in ("png", "pdf")}
            steps += [table, self._step(f"study{number}_plot", outputs, spec, [table.name])]
        return steps

    def shard_job(self, wildcards: Any) -> str:
        sweeps = self._sweeps_with(wildcards.sweep)
        points = [point.as_dict() for point in sweeps.by_key[wildcards.sweep].points]
        runs = [int(wildcards.first), int(wildcards.stop)]
        return json.dumps({"kind": "shard", "seed": sweeps.seed, "runs": runs, "points": points})

    def shard_resources(self, wildcards: Any) -> Resources:
        runs = int(wildcards.stop) - int(wildcards.first)
        sweep = self._sweeps_with(wildcards.sweep).by_key[wildcards.sweep]
        return Resources(seconds=runs * sweep.seconds_per_run, megabytes=runs * 170e-6)

    def shard_group(self, wildcards: Any) -> str | None:
        return "short_shards" if self.shard_resources(wildcards).seconds < _SHORT_SECONDS else None

    def shard_threads(self, wildcards: Any) -> int:
        """One, unless a study has too few sweeps to keep the cores busy."""
        return max(1, _MAX_THREADS // len(self._sweeps_with(wildcards.sweep).by_key))

    def _sweeps_with(self, key: str) -> Sweeps:
        return next(sweeps for sweeps in (self._sweeps, *self._study_sweeps.values()) if key in sweeps.by_key)

    def _table(
        self,
        name: str,
        output: str,
        spec: dict[str, Any],
        sets: dict[str, list[Curve]],
        stored: list[Curve],
        sweeps: Sweeps,
        tables: Sequence[str],
        resources: Resources,
    ) -> Step:
        folder = Path(self.config.folders.results, "ensembles")
        needed = sweeps.behind(stored)
        shards = [
            self.shard_pattern.format(sweep=sweep.key, first=runs.start, stop=runs.stop)
            for sweep in needed
            for runs in sweep.shards(folder, 60 * self.config.shard_minutes)
        ]
        curves = {key: [asdict(curve) for curve in value] for key, value in sets.items()}
        spec = {
            "kind": "table",
            "seed": sweeps.seed,
            "sets": curves,
            "sweeps": {sweep.key: points_digest(sweep.points) for sweep in needed},
            **spec,
        }
        records = [sweep.runs * len(sweep.points) for sweep in needed]
        largest = max((sweep.runs for sweep in needed), default=0)
        resources = Resources(
            resources.seconds + 1e-6 * sum(records), resources.megabytes + 100e-6 * min(largest, 10**7)
        )
        return self._step(name, {"csv": output}, spec, tables, shards, resources)

    def _step(
        self,
        name: str,
        outputs: dict[str, str],
        spec: dict[str, Any],
        after: Iterable[str],
        shards: Sequence[str] = (),
        resources: Resources | None = None,
    ) -> Step:
        earlier = [self.steps[key] for key in after]
        digest = digest_of(
            spec, source_digest(spec["module"]), outputs, [Path(step.stamp).name for step in earlier]
        )
        results = self.config.folders.results
        area, first_output = spec["module"].split(".")[1], Path(next(iter(outputs.values()))).name
        step = self.steps[name] = Step(
            name=name,
            inputs=[*shards, *(path for step in earlier for path in (*step.outputs.values(), step.stamp))],
            outputs=outputs,
            stamp=_inside(results, f"stamps/{area}/{first_output}/{digest}.stamp"),
            log=_inside(results, f"logs/{name}.log"),
            spec=spec,
            resources=resources or Resources(),
        )
        return step
