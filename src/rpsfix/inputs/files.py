"""YAML files, however an editor saved them."""

import codecs
from pathlib import Path
from typing import Any

from rpsfix.errors import InputError
from rpsfix.inputs.paths import user_path
from rpsfix.inputs.yaml_text import parse_yaml

_MAX_BYTES = 1_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_yaml(path: str | Path) -> dict[str, Any]:
    """The mapping in a file, as nested dicts, lists and strings."""
    settings = parse_yaml(read_text(path), str(path))
    if not isinstance(settings, dict):
        raise InputError(str(path), "must hold `key: value` lines")
    return settings


def read_text(path: str | Path) -> str:
    """Bytes that are not valid text become marks: harmless in a comment, refused in a value."""
    try:
        with user_path("file", path).open("rb") as file:
            data = file.read(_MAX_BYTES + 1)
    except OSError as error:
        raise InputError(str(path), f"cannot be read: {error.strerror}") from None
    if len(data) > _MAX_BYTES:
        raise InputError(str(path), f"is larger than the limit of {_MAX_BYTES:,} bytes")
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    # Old editors end a file with Ctrl-Z; word processors indent with no-break spaces.
    text = data.decode(encoding or "utf-8", errors="replace")
    return text.rstrip("\x1a").replace("\N{NO-BREAK SPACE}", " ")
