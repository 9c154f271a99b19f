"""Prints the tables of docs/performance.md, or those of the sections that are named."""

import os
import platform
import sys

from llvmlite import binding

from benchmarks.kernels import COMMON, parallelism, throughput
from benchmarks.processes import scaling, start_up

SECTIONS = (scaling, throughput, parallelism, start_up)

if __name__ == "__main__":
    target = os.environ.get("NUMBA_CPU_NAME") or binding.get_host_cpu_name()
    print(f"{target}, {os.cpu_count()} cores, Python {platform.python_version()}")
    print(f"Unless stated: {COMMON}")
    for section in SECTIONS:
        if len(sys.argv) == 1 or section.__name__ in sys.argv:
            section()
