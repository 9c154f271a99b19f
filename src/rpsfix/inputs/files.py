"""YAML files, however an editor saved them. Every value is read as text and parsed later."""

import codecs
from pathlib import Path
from typing import Any

import yaml

from rpsfix.errors import InputError

_MAX_BYTES = 1_000_000
_MAX_NODES, _MAX_DEPTH = 100_000, 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UNDECODED = "\N{REPLACEMENT CHARACTER}"


def read_yaml(path: str | Path) -> dict[str, Any]:
    """The mapping in a file, as nested dicts, lists and strings. Duplicate keys are refused."""
    name = str(path)
    try:
        with Path(path).open("rb") as file:
            data = file.read(_MAX_BYTES + 1)
    except OSError as error:
        raise InputError(name, f"cannot be read: {error.strerror}") from None
    if len(data) > _MAX_BYTES:
        raise InputError(name, f"is larger than the limit of {_MAX_BYTES:,} bytes")
    settings = parse_yaml(_decode(data), name)
    if not isinstance(settings, dict):
        raise InputError(name, "must hold `key: value` lines")
    return settings


def parse_yaml(text: str, name: str) -> Any:
    try:
        root = yaml.compose(text, Loader=yaml.BaseLoader)
    except yaml.MarkedYAMLError as error:
        place = f"{name}, line {error.problem_mark.line + 1}" if error.problem_mark else name
        raise InputError(place, f"is not valid YAML: {error.problem}") from None
    except (yaml.YAMLError, RecursionError):
        raise InputError(
            name, "is not valid YAML: it holds control characters or is nested too deeply"
        ) from None
    return root and _Converter(name).convert(root, depth=0)


def _decode(data: bytes) -> str:
    """Bytes that are not valid text become marks: harmless in a comment, refused in a value."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    # Old editors end a file with Ctrl-Z; word processors indent with no-break spaces.
    text = data.decode(encoding or "utf-8", errors="replace")
    return text.rstrip("\x1a").replace("\N{NO-BREAK SPACE}", " ")


class _Converter:
    def __init__(self, name: str) -> None:
        self._name, self._nodes = name, 0

    def convert(self, node: yaml.Node, depth: int) -> Any:
        self._nodes += 1
        if self._nodes > _MAX_NODES or depth > _MAX_DEPTH:
            raise self._error(node, "is too large or nested too deeply, once its aliases are expanded")
        if isinstance(node, yaml.SequenceNode):
            return [self.convert(item, depth + 1) for item in node.value]
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, depth)
        if _UNDECODED in node.value:
            raise self._error(node, "is not UTF-8, and its code page cannot be known; save the file as UTF-8")
        quoted = getattr(node, "style", None) is not None
        return None if not quoted and node.value in ("", "~", "null") else node.value

    def _mapping(self, node: yaml.MappingNode, depth: int) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        for key_node, value_node in node.value:
            key = self.convert(key_node, depth + 1)
            if not isinstance(key, str):
                raise self._error(key_node, "a key must be a name")
            if key in mapping:
                raise self._error(key_node, f"duplicate key {key!r}")
            mapping[key] = self.convert(value_node, depth + 1)
        return mapping

    def _error(self, node: yaml.Node, cause: str) -> InputError:
        return InputError(f"{self._name}, line {node.start_mark.line + 1}", cause)
