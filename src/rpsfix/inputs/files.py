"""YAML files, however an editor saved them."""

import json
from pathlib import Path
from typing import Any

from rpsfix.errors import InputError
from rpsfix.inputs.paths import user_path
from rpsfix.inputs.yaml_text import parse_yaml

_MAX_BYTES = 1_000_000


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
    text = data.decode(json.detect_encoding(data), errors="replace")  # YAML has the encodings of JSON
    # Old editors end a file with Ctrl-Z; word processors indent with no-break spaces.
    return text.rstrip("\x1a").replace("\N{NO-BREAK SPACE}", " ")
