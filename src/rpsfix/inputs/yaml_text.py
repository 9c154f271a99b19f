"""YAML as dicts, lists and text. What a value means is left to the key that it belongs to."""

import itertools
import re
from typing import Any

import yaml

from rpsfix.errors import InputError
from rpsfix.inputs.notation import has_doubtful_comma

_MAX_NODES, _MAX_DEPTH = 100_000, 20
_UNDECODED = "\N{REPLACEMENT CHARACTER}"
_NUMERIC = re.compile(r"[-+−–]?\.?\d")


def parse_yaml(text: str, name: str) -> Any:
    """The one document in `text`. An empty value is "", and only an explicit null is None."""
    try:
        documents = [root for root in yaml.compose_all(text, Loader=_Loader) if root.value != ""]
    except yaml.MarkedYAMLError as error:
        place = f"{name}, line {error.problem_mark.line + 1}" if error.problem_mark else name
        raise InputError(place, f"is not valid YAML: {error.problem}") from None
    except (yaml.YAMLError, RecursionError, ValueError, OverflowError):
        cause = "is not valid YAML: it holds control characters or is nested too deeply"
        raise InputError(name, cause) from None
    converter = _Converter(name)
    if len(documents) > 1:
        raise converter.error(documents[1], "a second document starts after ---; a file holds one")
    return converter.convert(documents[0], depth=0) if documents else ""


class _Loader(yaml.BaseLoader):
    """PyYAML with the parts of YAML 1.2 that it lacks. ruamel.yaml refuses the same tabs."""

    def peek(self, index: int = 0) -> str:
        """What the scanner decides on. It copies values from the text itself, so they keep their tabs."""
        character: str = super().peek(index)
        if character == "?" and self.flow_level:  # a letter like any other, as in {title: Who wins?}
            return "q"
        return " " if character == "\t" else character

    def scan_to_next_token(self) -> None:
        super().scan_to_next_token()
        if not self.flow_level and self.peek() != "\0":
            before = self.buffer[self.pointer - self.column : self.pointer]
            if "\t" in before and before.isspace():
                raise yaml.scanner.ScannerError(None, None, "indent with spaces, not tabs", self.get_mark())

    def compose_node(self, parent: Any, index: Any) -> Any:
        if not self.check_event(yaml.AliasEvent):  # an anchor may be defined again
            self.anchors.pop(self.peek_event().anchor, None)
        return super().compose_node(parent, index)


class _Converter:
    def __init__(self, name: str) -> None:
        self._name, self._nodes = name, 0

    def error(self, node: yaml.Node, cause: str) -> InputError:
        return InputError(f"{self._name}, line {node.start_mark.line + 1}", cause)

    def convert(self, node: yaml.Node, depth: int) -> Any:
        self._nodes += 1
        if self._nodes > _MAX_NODES or depth > _MAX_DEPTH:
            raise self.error(node, "is too large or nested too deeply, once its aliases are expanded")
        if isinstance(node, yaml.SequenceNode):
            return self._sequence(node, depth)
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, depth)
        if _UNDECODED in node.value:
            raise self.error(node, "is not UTF-8, and its code page cannot be known; save the file as UTF-8")
        if _is_plain(node) and node.value in ("~", "null"):
            return None
        # JSON writes a character beyond the first 65,536 as two escapes.
        return node.value.encode("utf-16", "surrogatepass").decode("utf-16", "replace")

    def _sequence(self, node: yaml.SequenceNode, depth: int) -> list[Any] | str:
        """A list such as [0,5, 1] stays text, which only a key that knows its number of values accepts."""
        values: list[Any] = []
        for item in node.value:
            if node.flow_style and values and _is_unclosed(values[-1]) and _is_plain(item):
                values[-1] += "," + item.value
            else:
                values.append(self.convert(item, depth + 1))
        if node.flow_style and all(_is_plain(item) and _NUMERIC.match(item.value) for item in node.value):
            text = "".join(
                one.value + ("," if _touch(one, following) else ", ")
                for one, following in itertools.pairwise(node.value)
            )
            if text and has_doubtful_comma(text := text + node.value[-1].value):
                return f"[{text}]"
        return values

    def _mapping(self, node: yaml.MappingNode, depth: int) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        inherited: dict[str, Any] = {}
        last = None
        for key_node, value_node in node.value:
            key, value = self.convert(key_node, depth + 1), self.convert(value_node, depth + 1)
            if not isinstance(key, str):
                raise self.error(key_node, "a key must be a name")
            if key == "<<" and _is_plain(key_node):
                for source in value if isinstance(value, list) else [value]:
                    if not isinstance(source, dict):
                        raise self.error(key_node, "<< must be followed by a mapping, or a list of them")
                    inherited = source | inherited
            elif node.flow_style and last and value == "" and _is_rest_of(mapping[last], key):
                mapping[last] += "," + key
            elif key in mapping:
                raise self.error(key_node, f"duplicate key {key!r}")
            else:
                mapping[last := key] = value
        return inherited | mapping


def _is_plain(node: yaml.Node) -> bool:
    return isinstance(node, yaml.ScalarNode) and node.style is None


def _touch(one: yaml.Node, following: yaml.Node) -> bool:
    return bool(following.start_mark.index == one.end_mark.index + 1)


def _is_unclosed(value: object) -> bool:
    return isinstance(value, str) and value.startswith("(") and ")" not in value


def _is_rest_of(value: object, key: str) -> bool:
    """YAML cuts {r: (1,5,5)/11} and {s: 0,5} at their commas, and takes the rest for keys."""
    return isinstance(value, str) and _NUMERIC.match(key) is not None
