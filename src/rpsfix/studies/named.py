"""The two options that hold values by name, so that a sweep or a flag can change one of them."""

from typing import Any

from rpsfix.model.own_options import constants_from, environment_from

BY_NAME = ("constants", "environment")


def named_values(key: str, given: object) -> dict[str, Any]:
    """From any of their spellings. None gives no values."""
    given = {} if given is None else given
    return dict((constants_from(given) if key == "constants" else environment_from(given, {})) or {})
