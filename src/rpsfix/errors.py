"""The errors that reach a user as a message, without a traceback."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """A parameter, option or file that cannot be used. `key` names it and `cause` says why."""

    def __init__(self, key: str, cause: str) -> None:
        super().__init__(key, cause)
        self.key = key
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.key}: {self.cause}"


def shown(value: object) -> str:
    """A user's value, short enough for a message."""
    if isinstance(value, int) and value.bit_length() > 256:
        return "a number of more than 77 digits"
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def suggestion(word: object, known: Iterable[str]) -> str:
    """The nearest of the known words, or else all of them, as the end of a message."""
    by_lower_case = {name.lower(): name for name in known}
    nearest = difflib.get_close_matches(str(word).lower()[:100], by_lower_case, n=1)
    if nearest:
        return f"did you mean {by_lower_case[nearest[0]]!r}?"
    return "choose from " + ", ".join(by_lower_case.values())


def require(condition: bool, key: str, cause: str) -> None:
    if not condition:
        raise InputError(key, cause)


def in_full(value: float) -> str:
    """The shortest text that reads back as `value`, so that a refused number never looks allowed."""
    return f"{value:g}" if float(f"{value:g}") == value else repr(value).removesuffix(".0")
