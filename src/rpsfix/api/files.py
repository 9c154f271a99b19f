"""Files that a user names for a result."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from rpsfix.errors import InputError
from rpsfix.support.atomic import atomic_file


@contextmanager
def result_file(key: str, path: Path) -> Iterator[BinaryIO]:
    """Enter before the work: a place that cannot be written to is then refused at once."""
    try:
        # A pipe or a device cannot be replaced by a finished file, and a folder is refused on opening.
        is_special = path.exists() and not path.is_file()
        with path.open("wb") if is_special else atomic_file(path.resolve()) as file:
            yield file
    except OSError as error:
        raise InputError(key, f"{path} cannot be written: {error.strerror}") from None
