"""Running the parts of `make verify` or `make benchmark`: all of them, or those that are named."""

import os
import platform
import sys
import time
from pathlib import Path

from llvmlite import binding


def machine():
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    target = os.environ.get("NUMBA_CPU_NAME") or binding.get_host_cpu_name()
    return (
        f"{names[0] if names else platform.machine()} ({target}), {os.cpu_count()} cores, "
        f"{platform.system()}, Python {platform.python_version()}"
    )


def run_parts(parts):
    """What each chosen part returned, by its name."""
    known = {part.__name__: part for part in parts}
    chosen = sys.argv[1:] or list(known)
    if unknown := [name for name in chosen if name not in known]:
        sys.exit(f"There is no part {unknown[0]!r}; choose from {', '.join(known)}.")
    print(machine())
    outcomes, seconds = {}, {}
    for name in chosen:
        print(f"\n## {name}", flush=True)
        started = time.perf_counter()
        outcomes[name] = known[name]()
        seconds[name] = time.perf_counter() - started
    shares = ", ".join(f"{name} {taken:.0f}" for name, taken in seconds.items())
    print(f"\nThis took {sum(seconds.values()):.0f} seconds: {shares}.")
    return outcomes
