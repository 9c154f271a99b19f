"""Settings laid over one another, and read our way even if they came through Snakemake.

Snakemake parses its config before the workflow starts, by the rules of YAML 1.1 and Python: 010 is 8,
1.10 is 1.1, and 1e23 is a float. So each value is traced to its file or argument, and read again.
"""

import contextlib
import functools
import json
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml

from rpsfix.errors import InputError
from rpsfix.inputs.files import read_text, read_yaml
from rpsfix.inputs.yaml_text import parse_yaml

Place = tuple[Any, ...]  # the keys that lead to a value
Leaves = dict[Place, Any]
# A file or an argument, as Snakemake reads it and as we do. We read on demand, as it may not be ours.
Source = tuple[Leaves, Callable[[], Leaves]]
_ABSENT = object()


def merged(base: Mapping[str, Any], overlay: Mapping[str, Any]) -> dict[str, Any]:
    """Mappings merge key by key; anything else is replaced."""
    result = dict(base)
    for key, value in overlay.items():
        nested = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        result[key] = merged(base[key], value) if nested else value
    return result


def scale_notices(base: Mapping[str, Any], overlay: Mapping[str, Any], place: str = "") -> list[str]:
    """A line for each range whose ends the overlay sets, and which keeps a scale that is not the default."""
    if {"from", "to"} & overlay.keys() and "scale" not in overlay and base.get("scale", "linear") != "linear":
        return [
            f"Notice: {place.rstrip('.')} keeps `scale: {base['scale']}` from the range that it changes. "
            f"Add `scale: {base['scale']}` to confirm this, or `scale: linear` for even steps."
        ]
    return [
        notice
        for key, value in overlay.items()
        if isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        for notice in scale_notices(base[key], value, f"{place}{key}.")
    ]


def workflow_settings(
    base: Path, files: Sequence[str | Path], arguments: Sequence[str], parsed: Mapping[str, Any]
) -> tuple[dict[str, Any], list[str]]:
    """The base file with Snakemake's `parsed` config laid over it, and the notices to print.

    `files` and `arguments` are those of --configfile and --config. A value that is in none of them was
    set in Python, by a workflow that imports this one, and stays as it is.
    """
    files = [path for path in files if Path(path).exists()]  # a `workdir:` may have left some behind
    sources = [*map(_file_source, files), *map(_argument_source, arguments)]
    settings, overlay = read_yaml(base), _as_written(parsed, (), sources[::-1])
    return merged(settings, overlay), scale_notices(settings, overlay)


def _leaves(value: Any, place: Place = ()) -> Leaves:
    if not isinstance(value, Mapping):
        return {place: value}
    return {found: leaf for key in value for found, leaf in _leaves(value[key], (*place, key)).items()}


def _as_written(value: Any, place: Place, sources: list[Source]) -> Any:
    """Our reading of `value`, from the last source in which Snakemake finds it."""
    if isinstance(value, Mapping):
        values = {key: _as_written(inner, (*place, key), sources) for key, inner in value.items()}
        return {key: inner for key, inner in values.items() if inner is not _ABSENT}
    # An importing workflow may hand us one section of its config, so only the end of the place must match.
    matches = [
        (ours, found)
        for theirs, ours in sources
        for found, leaf in theirs.items()
        if found[-len(place) :] == place and type(leaf) is type(value) and leaf == value
    ]
    if not matches:
        return value
    ours, found = min(matches, key=lambda match: len(match[1]))
    # Snakemake takes the 5 in {s: 0,5} for a key without a value. We have no such key, and drop it.
    return ours().get(found, _ABSENT if value in (None, "") else value)


def _file_source(path: str | Path) -> Source:
    theirs = _first_reading(read_text(path), json.loads, yaml.full_load)
    if not isinstance(theirs, dict):
        raise InputError(str(path), "cannot be read a second time; give a plain YAML or JSON file")
    return _leaves(theirs), functools.cache(lambda: _leaves(read_yaml(path)))


def _argument_source(argument: str) -> Source:
    key, _, text = argument.partition("=")
    text = text.strip("'\"")
    theirs = _first_reading(text, int, float, functools.partial(yaml.load, Loader=yaml.BaseLoader))
    is_yaml = isinstance(theirs, list | dict) or theirs in ("null", "~")
    ours = functools.partial(parse_yaml, text, f"--config {key}") if is_yaml else lambda: text
    return _leaves({key: theirs}), lambda: _leaves({key: ours()})


def _first_reading(text: str, *parsers: Callable[[str], Any]) -> Any:
    """Snakemake tries such parsers in turn."""
    for parse in parsers:
        with contextlib.suppress(ValueError, yaml.YAMLError):
            return parse(text)
    return text
