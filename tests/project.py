"""A private copy of the project, in which the workflow can be run and its files edited."""

import os
import re
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parent.parent
PARTS = (
    "workflow",
    "profiles",
    "config",
    "envs",
    "Snakefile",
    "pyproject.toml",
    "README.md",
    "LICENSE",
)
SMOKE = ("--configfile", "config/smoke.yaml")


class Project:
    def __init__(self, folder, source=ROOT, parts=PARTS, **environment):
        """The source is shared until it is edited, as numba compiles anew for every copy."""
        self.folder = folder
        self.results, self.figures = folder / "results/smoke", folder / "results/smoke/figures"
        folder.mkdir(parents=True)
        for part in parts:
            if (source / part).is_dir():
                shutil.copytree(source / part, folder / part)
            else:
                shutil.copy2(source / part, folder / part)
        inherited = {
            key: value
            for key, value in os.environ.items()
            if key not in ("DISPLAY", "PYTHONDONTWRITEBYTECODE")
        }
        self.environment = inherited | {"PYTHONPATH": str(ROOT / "src")} | environment

    def clone(self, folder):
        """A copy with the results and Snakemake's records."""
        parts = [*PARTS, "results", ".snakemake"]
        return Project(folder, self.folder, parts, XDG_CACHE_HOME=self.environment["XDG_CACHE_HOME"])

    def run(self, *arguments, status=0):
        """The output of `python -m ...`."""
        done = subprocess.run(
            [sys.executable, "-m", *map(str, arguments)],
            cwd=self.folder,
            env=self.environment,
            text=True,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=900,
        )
        assert done.returncode == status, done.stdout[-4000:]
        return done.stdout

    def snakemake(self, *arguments, cores=2, status=0):
        """With Snakemake's full account of each job, which `jobs_in` reads."""
        return self.run("snakemake", *arguments, "-p", "--cores", cores, *SMOKE, status=status)

    def planned(self, *arguments):
        """How many jobs of each rule a run would start."""
        return jobs_in(self.snakemake(*arguments, "--dry-run"))

    def own_the_source(self):
        source = self.folder / "src"
        if not source.exists():
            shutil.copytree(ROOT / "src", source)
            self.environment["PYTHONPATH"] = str(source)
        return source

    def edit(self, path, old="", new="\nEDITED = True\n"):
        if path.startswith("src/"):
            self.own_the_source()
        text = (self.folder / path).read_text()
        assert old in text
        (self.folder / path).write_text(text.replace(old, new, 1) if old else text + new)


def jobs_in(output):
    return Counter(re.findall(r"^ *(?:local)?rule (\w+):", output, re.MULTILINE))


def contents(folder, pattern):
    return {path.relative_to(folder): path.read_bytes() for path in folder.glob(pattern)}
