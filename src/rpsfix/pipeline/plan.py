"""The inputs, outputs and parameters of each rule.

Snakemake leaves an existing file alone, even if it came with the clone or if an imported module has
changed. So each step also has a stamp among its outputs, named after a digest of its code, its
parameters and the digests of its inputs. When any of those changes, an output is missing.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from rpsfix.errors import InputError
from rpsfix.model.curves import Curve, points_digest
from rpsfix.paper.config import Config
from rpsfix.paper.point_sets import point_sets
from rpsfix.pipeline.resources import Resources
from rpsfix.pipeline.shards import Shards
from rpsfix.pipeline.sweeps import Sweep, sweeps_behind
from rpsfix.studies.definition import Study, load_study
from rpsfix.support.digests import digest_of, source_digest

_LIGHT = Resources()
# What reading stored runs adds to the cost of a table. It holds the runs of one point at a time.
_SECONDS_PER_RECORD, _MEGABYTES_PER_RUN, _MOST_RUNS_HELD = 1e-6, 100e-6, 10**7


@dataclass(frozen=True)
class Step:
    name: str
    inputs: list[str]
    outputs: dict[str, str]  # by suffix
    stamp: str
    log: str
    spec: dict[str, Any]
    resources: Resources

    @property
    def files(self) -> list[str]:
        return [*self.outputs.values(), self.stamp]

    def job(self, wildcards: Any) -> str:
        """A function, since Snakemake would read the braces of a plain string as wildcards."""
        return json.dumps(self.spec)


class Plan:
    """Making one validates every point. Each step is then declared after those that it reads."""

    def __init__(self, config: Config) -> None:
        self.config = config
        self.shards = Shards(config.folders.results, 60 * config.shard_minutes)
        self._steps: dict[str, Step] = {}
        self._studies = [load_study(path) for path in config.studies]
        names = [study.name for study in self._studies]
        for name in {name for name in names if names.count(name) > 1}:
            raise InputError("studies", f"two studies would write to {name!r}; give each its own `name`")
        self._sets = point_sets(config)
        self._sweeps = sweeps_behind(self._sets, config.seed)
        self.shards.add(self._sweeps_of(self._sets))

    def table(
        self,
        name: str,
        ensembles: Sequence[str] = (),
        points: Sequence[str] = (),
        settings: Sequence[str] = (),
        tables: Sequence[str] = (),
        code: str = "",
        seconds: float = _LIGHT.seconds,
        megabytes: float = _LIGHT.megabytes,
    ) -> Step:
        """A quantity. It reads the stored runs of the sets in `ensembles`; those in `points` have none."""
        spec = {
            "module": f"rpsfix.paper.quantities.{code or name}",
            "settings": self.config.model_dump(include=set(settings)),
            "seed": self.config.seed,
        }
        outputs = _files(self.config.folders.results, f"tables/{name}", "csv")
        sets = {key: self._sets[key] for key in (*ensembles, *points)}
        return self._table(
            name, outputs, spec, sets, self._sweeps_of(ensembles), tables, Resources(seconds, megabytes)
        )

    def figure(self, name: str, tables: Sequence[str]) -> Step:
        outputs = _files(self.config.folders.figures, name, "png", "pdf", "csv")
        return self._step(name, outputs, {"kind": "figure", "module": f"rpsfix.paper.figures.{name}"}, tables)

    def claims(self, tables: Sequence[str]) -> Step:
        outputs = _files(self.config.folders.figures, "claims", "json", "md", "html")
        return self._step(
            "claims", outputs, {"kind": "claims", "module": "rpsfix.paper.claims.pages"}, tables
        )

    def provenance(self, steps: Sequence[str]) -> Step:
        spec = {
            "kind": "provenance",
            "module": "rpsfix.pipeline.provenance",
            "config": self.config.model_dump(),
        }
        return self._step(
            "provenance", _files(self.config.folders.figures, "provenance", "json"), spec, steps
        )

    def study_steps(self) -> list[Step]:
        """The table and the plot of each study."""
        studies = enumerate(self._studies, start=1)
        return [step for number, study in studies for step in self._study(f"study{number}", study)]

    def _study(self, prefix: str, study: Study) -> tuple[Step, Step]:
        folder, settings, sets = self.config.folders.studies, study.layout(), {"study": study.curves}
        sweeps = list(sweeps_behind(sets, study.seed)["study"].values())
        self.shards.add(sweeps)
        spec = {"module": "rpsfix.studies.table", "settings": settings, "seed": study.seed}
        table = self._table(f"{prefix}_table", _files(folder, study.name, "csv"), spec, sets, sweeps)
        spec = {"kind": "study_plot", "module": "rpsfix.studies.plot", "settings": settings}
        return table, self._step(
            f"{prefix}_plot", _files(folder, study.name, "png", "pdf"), spec, [table.name]
        )

    def _sweeps_of(self, sets: Iterable[str]) -> list[Sweep]:
        return list({key: sweep for name in sets for key, sweep in self._sweeps[name].items()}.values())

    def _table(
        self,
        name: str,
        outputs: dict[str, str],
        spec: dict[str, Any],
        sets: Mapping[str, list[Curve]],
        sweeps: Sequence[Sweep],
        after: Sequence[str] = (),
        own: Resources = _LIGHT,
    ) -> Step:
        spec = spec | {
            "kind": "table",
            "sets": {key: [asdict(curve) for curve in curves] for key, curves in sets.items()},
            "sweeps": {sweep.key: points_digest(sweep.points) for sweep in sweeps},
        }
        records = sum(sweep.runs * len(sweep.points) for sweep in sweeps)
        held = min(max((sweep.runs for sweep in sweeps), default=0), _MOST_RUNS_HELD)
        resources = Resources(
            own.seconds + _SECONDS_PER_RECORD * records, own.megabytes + _MEGABYTES_PER_RUN * held
        )
        shards = [path for sweep in sweeps for path in self.shards.paths(sweep)]
        return self._step(name, outputs, spec, after, shards, resources)

    def _step(
        self,
        name: str,
        outputs: dict[str, str],
        spec: dict[str, Any],
        after: Iterable[str],
        shards: Sequence[str] = (),
        resources: Resources = _LIGHT,
    ) -> Step:
        earlier, results = [self._steps[key] for key in after], self.config.folders.results
        stamps = [Path(step.stamp).name for step in earlier]
        digest = digest_of(spec, source_digest(spec["module"]), outputs, stamps)
        area, first_output = spec["module"].split(".")[-2], Path(next(iter(outputs.values()))).name
        step = self._steps[name] = Step(
            name=name,
            inputs=[*shards, *(path for step in earlier for path in step.files)],
            outputs=outputs,
            stamp=str(Path(results, "stamps", area, first_output, f"{digest}.stamp")),
            log=str(Path(results, "logs", f"{name}.log")),
            spec=spec,
            resources=resources,
        )
        return step


def _files(folder: str, stem: str, *suffixes: str) -> dict[str, str]:
    """`Path` drops a leading "./", which Snakemake cannot match reliably."""
    return {suffix: str(Path(folder, f"{stem}.{suffix}")) for suffix in suffixes}
