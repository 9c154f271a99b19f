"""Pydantic building blocks that accept forgiving numbers and refuse unknown keys."""

from collections.abc import Callable, Mapping
from typing import Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, model_validator

from rpsfix.errors import InputError, shown, suggestion
from rpsfix.inputs.ranges import distinct_numbers
from rpsfix.inputs.values import number, three_items, whole_number


def parsed_by(parse: Callable[..., Any], *arguments: Any) -> BeforeValidator:
    """A parser that takes (key, value, ...). The key is left empty, as pydantic knows the place."""
    return BeforeValidator(lambda value: parse("", value, *arguments))


def _text(key: str, value: object) -> str:
    if isinstance(value, list | dict) or value is None or not str(value).strip():
        raise InputError(key, f"must be text, got {shown(value)}")
    return str(value)


Number = Annotated[float, parsed_by(number)]
Numbers = Annotated[list[float], parsed_by(distinct_numbers)]
Weights = Annotated[list[Number], parsed_by(three_items)]
Text = Annotated[str, parsed_by(_text)]


def whole(least: int, most: int) -> BeforeValidator:
    return parsed_by(whole_number, least, most)


class Section(BaseModel):
    model_config = ConfigDict(frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            raise InputError("", f"must hold the keys {', '.join(cls.model_fields)}, got {shown(given)}")
        for key in given:
            if key not in cls.model_fields:
                raise InputError(f".{key}", f"unknown key; {suggestion(key, cls.model_fields)}")
        return given

    @classmethod
    def checked(cls, given: Mapping[str, Any]) -> Self:
        """Validate, and report the first problem as an `InputError` with its dotted key."""
        try:
            return cls.model_validate(given)
        except ValidationError as errors:
            first = errors.errors()[0]
            place = ".".join(map(str, first["loc"]))
            error = first.get("ctx", {}).get("error")
            if isinstance(error, InputError):
                raise InputError((place + error.key).lstrip("."), error.cause) from None
            raise InputError(
                place, "is required" if first["type"] == "missing" else first["msg"].lower()
            ) from None
