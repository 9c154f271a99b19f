"""Where the package finds its workflow and keeps its caches."""

import os
import tempfile
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent.parent


def project_root() -> Path:
    """The folder with the Snakefile: inside an installed wheel, or else the checkout."""
    bundle = PACKAGE / "_bundle"
    return bundle if (bundle / "Snakefile").exists() else PACKAGE.parent.parent


def cache_folder(name: str, root: Path | None = None) -> Path | None:
    """A writable folder in the user's cache, or None if that is read-only."""
    try:
        root = root or Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        folder = root / "rpsfix" / name
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):
        return None
    return folder
