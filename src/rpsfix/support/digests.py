"""Digests of values and of source code, so that caches notice an edit in any imported module."""

import functools
import hashlib
import json
import re
from pathlib import Path

from rpsfix.support.folders import PACKAGE

_IMPORT = re.compile(rb"^\s*from (rpsfix[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def digest_of(*parts: object) -> str:
    """A short hash of values that `json` accepts."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:12]


@functools.cache
def source_digest(*modules: str) -> str:
    """A short hash of the modules and of everything that they import from this package."""
    digest = hashlib.sha256()
    for module in sorted(reachable_modules(*modules)):
        digest.update(module.encode() + b"\0" + _source(module) + b"\0")
    return digest.hexdigest()[:16]


def reachable_modules(*modules: str) -> set[str]:
    found: set[str] = set()
    pending = list(modules)
    while pending:
        module = pending.pop()
        if module not in found and _path(module).is_file():
            found.add(module)
            pending += _imports(module)
    return found


def _path(module: str) -> Path:
    return PACKAGE.parent.joinpath(*module.split(".")).with_suffix(".py")


@functools.cache
def _source(module: str) -> bytes:
    return _path(module).read_bytes().replace(b"\r\n", b"\n")


@functools.cache
def _imports(module: str) -> list[str]:
    """Candidates only: in `from a import b`, either `a` or `a.b` is a file."""
    candidates = []
    for origin, names in _IMPORT.findall(_source(module)):
        candidates += [origin, *(origin + b"." + name for name in re.findall(rb"\w+", names))]
    return [candidate.decode() for candidate in candidates]
