"""Paths that no shell has seen."""

import os
import re
from pathlib import Path

from rpsfix.errors import InputError, shown


def path_text(key: str, value: object) -> str:
    """The path with a leading `~` or `$NAME` expanded, and otherwise as it was written."""
    text = os.fsdecode(value) if isinstance(value, str | bytes | os.PathLike) else ""
    if not text.strip() or "\0" in text:
        raise InputError(key, f"must be a path, got {shown(value)}")
    if variable := re.match(r"\$(\w+|\{\w+\})(?=/|$)", text):
        name = variable[1].strip("{}")
        if not os.environ.get(name):
            raise InputError(key, f"{text} starts with the variable {name}, which is not set")
        return os.environ[name] + text[variable.end() :]
    return os.path.expanduser(text)  # noqa: PTH111, as Path would raise for a name such as ~old


def user_path(key: str, value: object) -> Path:
    return Path(path_text(key, value))
