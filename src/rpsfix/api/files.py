"""Files that a user names for a result."""

import bz2
import gzip
import lzma
import os
import sys
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO

from rpsfix.errors import InputError
from rpsfix.support.atomic import atomic_file

STANDARD_OUTPUT = Path("-")


@contextmanager
def result_file(key: str, path: Path) -> Iterator[IO[bytes]]:
    """Enter before the work: a place that cannot be written to is then refused at once."""
    try:
        if (descriptor := _open_descriptor(path)) is not None:
            with os.fdopen(os.dup(descriptor), "wb") as stream:
                yield stream
        elif path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            # A pipe or a device cannot be replaced. A folder or a protected file is refused on opening.
            with path.open("wb") as stream:
                yield stream
        else:
            with atomic_file(path.resolve()) as file:
                yield file
    except OSError as error:
        raise InputError(key, f"{path} cannot be written: {error.strerror}") from None


@contextmanager
def csv_file(key: str, path: Path) -> Iterator[IO[bytes]]:
    """Compressed if its name says so."""
    suffix = path.suffix.lower()
    if {suffix, Path(path.stem).suffix.lower()} & {".zst", ".tar", ".tgz", ".7z"}:
        raise InputError(key, f"can be compressed as .gz, .bz2, .xz or .zip, got {path}")
    with ExitStack() as stack:
        file = sys.stdout.buffer if path == STANDARD_OUTPUT else stack.enter_context(result_file(key, path))
        if suffix == ".zip":
            archive = stack.enter_context(zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED))
            file = stack.enter_context(archive.open(path.stem, "w", force_zip64=True))
        elif suffix == ".gz":  # without the temporary name and the date
            file = stack.enter_context(gzip.GzipFile(path.stem, "wb", fileobj=file, mtime=0))
        elif suffix in (".bz2", ".xz"):
            file = stack.enter_context((bz2.BZ2File if suffix == ".bz2" else lzma.LZMAFile)(file, "wb"))
        yield file


def _open_descriptor(path: Path) -> int | None:
    """That of /dev/stdout, /dev/fd/3 and the like. Opening such a file anew would erase what it holds."""
    named = [int(path.name)] if path.parent.name == "fd" and path.name.isdecimal() else []
    for descriptor in (*named, 1, 2):
        with suppress(OSError, OverflowError):
            if os.path.samestat(path.stat(), os.fstat(descriptor)):
                return descriptor
    return None
