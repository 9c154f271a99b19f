"""How functions are compiled, and where the machine code is kept between processes."""

import functools
import hashlib
import inspect
import os
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba import types
from numba.core.runtime import rtsys
from numba.extending import overload_method, register_jitable

from rpsfix.simulation.lanes import processor_features
from rpsfix.support.digests import source_digest
from rpsfix.support.folders import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])
Class = TypeVar("Class", bound=type)

_INLINE = {"forceinline": True, "error_model": "numpy"}
_configuring = threading.Lock()
_method_names: set[str] = set()


def inlined(function: Function) -> Function:
    """Make a function callable from compiled code, at no cost per call."""
    register_jitable(**_INLINE)(function)
    return function


def inlined_methods(cls: Class) -> Class:
    """Make the methods of a named tuple callable from compiled code.

    Each class is a type of its own to numba, so the method is chosen at compile time.
    """
    for name, method in vars(cls).items():
        if inspect.isfunction(method) and not name.startswith("_") and name not in _method_names:
            _method_names.add(name)
            _register_method(name, method)
    return cls


def _register_method(name: str, example: Callable[..., Any]) -> None:
    @overload_method(types.BaseNamedTuple, name, strict=False, jit_options=_INLINE)
    @functools.wraps(example)  # numba takes the arguments of a call from this signature
    def choose(self: Any, *arguments: Any) -> Any:
        return getattr(self.instance_class, name, None)


def compiled(function: Callable[..., Any], *variant: type) -> Any:
    """`function`, compiled on first use and cached on disk if there is a place for it.

    Numba notices neither an edited callee in another file, nor two processes that save different
    signatures under one file name. So the folder is named after all the source that the function
    can reach, and each `variant` (types that fix the signature) has a folder of its own.
    """
    return _dispatcher(function, "-".join([function.__name__, *(kind.__name__ for kind in variant)]))


@functools.cache
def _dispatcher(function: Callable[..., Any], label: str) -> Any:
    dispatcher = numba.njit(function, nogil=True, error_model="numpy")
    machine = hashlib.sha256((numba.__version__ + processor_features()).encode()).hexdigest()[:8]
    root = os.environ.get("NUMBA_CACHE_DIR")
    name = f"{source_digest(function.__module__)}-{machine}/{label}"
    folder = cache_folder(name, Path(root) if root else None)
    if folder is not None:
        with _configuring:
            previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
            try:
                dispatcher.enable_caching()
            finally:
                numba.config.CACHE_DIR = previous
        _load_quickly(dispatcher)
    return dispatcher


def _load_quickly(dispatcher: Any) -> None:
    """Before it reads its cache, numba imports all that it can compile (0.7 s). Loading needs none of it."""
    cache = getattr(dispatcher, "_cache", None)
    if cache is not None and hasattr(cache, "_load_overload"):

        def load_overload(signature: Any, context: Any) -> Any:
            rtsys.initialize(context)
            return cache._load_overload(signature, context)

        cache.load_overload = load_overload
