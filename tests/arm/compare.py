"""Compares the two files that cases.py wrote, here and on ARM. The exit status is 1 if they differ."""

import json
import sys
from pathlib import Path

import numpy as np

from tests.arm.cases import CASES


def difference(here, there):
    """The largest one: absolute for values up to 1, and relative above that."""
    if len(here) != len(there):
        return np.inf
    here, there = np.array([here, there])[:, np.not_equal(here, there)]  # an endless time equals itself
    return np.max(np.abs(here - there) / np.maximum(1, np.abs(here)), initial=0)


def main(here_file, arm_file):
    here, arm = (json.loads(Path(file).read_text()) for file in (here_file, arm_file))
    assert arm["machine"] == "aarch64", f"the second file is from {arm['machine']}"
    failed = 0
    for name, (_, allowed) in CASES.items():
        found = difference(here["results"][name], arm["results"][name])
        verdict = "identical" if found == 0 else f"differ by {found:.1e}, with {allowed:g} allowed"
        print(f"{name}: {len(here['results'][name]):,} numbers, {verdict}")
        failed += not found <= allowed
    print(f"{len(CASES) - failed} passed, {failed} failed")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
