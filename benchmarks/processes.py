"""Whole commands: their wall time and their peak memory."""

import json
import statistics
import subprocess
import sys
import tempfile

from rpsfix.support.folders import project_root
from verification.markdown import header, row

# A process inherits its parent's peak memory, so the parent must be a small one.
_WATCHER = """
import resource, subprocess, sys, time
started = time.perf_counter()
subprocess.run(sys.argv[1:], check=True)
print("\\n", time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def command(*arguments):
    """The output, the wall time and the peak memory in MB of a Python module."""
    watched = [sys.executable, "-c", _WATCHER, sys.executable, "-m", *arguments]
    finished = subprocess.run(watched, capture_output=True, text=True)
    if finished.returncode:
        raise RuntimeError(f"{' '.join(arguments)} failed:\n{finished.stderr}")
    output, seconds, peak = finished.stdout.rsplit(maxsplit=2)
    return output, float(seconds), int(peak) / (2**20 if sys.platform == "darwin" else 2**10)


def simulate_command(K, runs):
    return command(
        "rpsfix", "simulate", "--s=0.05", "--r=1,5,5", f"--K={K}", f"--runs={runs}", "--threads=1", "--json"
    )


def scaling():
    header("K", "Runs", "Events", "Seconds", "ns an event", "Peak MB")
    simulate_command(250, 1)
    for K, runs in ((250, 10_000), (250, 50_000), (800, 10_000), (20, 10_000), (20, 5_000_000)):
        output, _, megabytes = simulate_command(K, runs)
        events, seconds = (json.loads(output)[key] for key in ("events", "seconds"))
        row(
            K,
            f"{runs:,}",
            f"{events:.2g}",
            f"{seconds:.3g}",
            f"{1e9 * seconds / events:.2f}",
            f"{megabytes:.0f}",
        )


def start_up():
    header("Command", "Seconds")
    seconds = statistics.median(simulate_command(20, 100)[1] for _ in range(5))
    row("warm `rpsfix simulate`, K = 20, 100 runs", f"{seconds:.2f}")
    with tempfile.TemporaryDirectory() as folder:
        options = "--snakefile", str(project_root() / "Snakefile"), "--directory", folder, "--dry-run"
        seconds = statistics.median(command("snakemake", *options)[1] for _ in range(3))
    row("dry run of the whole workflow", f"{seconds:.1f}")
