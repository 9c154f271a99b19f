"""Refusals that name the option, and show the digits that decide them."""

from decimal import ROUND_FLOOR, Context

from rpsfix.errors import InputError


def require(condition: bool, key: str, cause: str) -> None:
    if not condition:
        raise InputError(key, cause)


def within(key: str, value: float, least: float, most: float) -> float:
    require(least <= value <= most, key, f"must be between {least:g} and {most:g}, got {in_full(value)}")
    return value


def in_full(value: float) -> str:
    """The shortest text that reads back as `value`, so that a refused number never looks allowed."""
    return f"{value:g}" if float(f"{value:g}") == value else repr(value).removesuffix(".0")


def rounded_down(limit: float) -> str:
    """An upper limit in six digits that are themselves allowed."""
    return f"{float(Context(6, ROUND_FLOOR).create_decimal(limit)):g}"
