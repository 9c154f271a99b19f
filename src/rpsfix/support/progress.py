"""Progress bars that appear only for long work, and only where a person is watching."""

import sys
from typing import Any


def progress_bar(show: bool | None, unit: str, total: int | None = None) -> Any:
    """`show=None` means on a terminal or in a notebook."""
    from tqdm import tqdm

    if show is None:
        show = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    # With miniters=0 the clock keeps running while a slow run makes no progress.
    return tqdm(
        total=total, unit=f" {unit}", unit_scale=True, disable=not show, delay=0.5, leave=False, miniters=0
    )
