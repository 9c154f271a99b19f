"""Makes the tutorial's pictures by running its code: `python docs/pictures/make.py`."""

import contextlib
import re
from pathlib import Path

import matplotlib

PAGE = Path(__file__).resolve().parent.parent / "tutorial.md"

if __name__ == "__main__":
    matplotlib.use("agg")
    matplotlib.rcParams["savefig.dpi"] = 130
    with contextlib.chdir(PAGE.parent / "pictures"):
        exec("\n".join(re.findall(r"```python\n(.*?)```", PAGE.read_text(), re.DOTALL)), {})
