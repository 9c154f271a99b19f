"""Formulas as users write them. The text is only ever parsed into a tree, and printed from one."""

import math
import re
from typing import Any, NamedTuple

from rpsfix.errors import InputError, shown, suggestion
from rpsfix.inputs.values import number, plain

MAX_TOKENS, MAX_DEPTH = 300, 30
FUNCTIONS = ("exp", "log", "sqrt", "abs", "min", "max")
NAME = r"[^\W\d]\w{0,39}"
NUMBER_NODE, NAME_NODE, NEGATIVE, COMPARISON = "number", "name", "negative", "comparison"

_MAX_CHARACTERS = 20_000
_DIGITS = r"[0-9]+(?:_[0-9]+)*"
_NUMBER = rf"(?:{_DIGITS}\.?(?:{_DIGITS})?|\.{_DIGITS})(?:[eE][+-]?[0-9]+)?"
_TOKEN = re.compile(rf"{_NUMBER}|{NAME}|\*\*|[<>=!]=|\S")
_SYMBOLS = str.maketrans({"−": "-", "–": "-", "×": "*", "·": "*", "≤": "<=", "≥": ">="})
_COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
# How tightly each kind of node binds. Numbers, names and functions bind most.
_BINDING = {COMPARISON: 0, "+": 1, "-": 1, "*": 2, "/": 2, NEGATIVE: 3, "^": 4}


class Formula(NamedTuple):
    """`kind` is an operator, a function or one of the four above. `value` is a number, a name or the signs
    of a comparison, which may be a chain such as a < b <= c."""

    kind: str
    parts: tuple["Formula", ...] = ()
    value: Any = None

    def __str__(self) -> str:
        """The same text for the same tree, whatever spaces and spare brackets it was written with."""
        if self.kind == NUMBER_NODE:
            return repr(self.value).removesuffix(".0")
        if self.kind == NAME_NODE:
            return str(self.value)
        if self.kind in FUNCTIONS:
            return f"{self.kind}({', '.join(map(str, self.parts))})"
        binding, first, last = _BINDING[self.kind], self.parts[0], self.parts[-1]
        if self.kind == COMPARISON:
            links = zip(self.value, self.parts[1:], strict=True)
            return first._within(1) + "".join(f" {sign} {part._within(1)}" for sign, part in links)
        if self.kind == NEGATIVE:
            return f"-{first._within(binding)}"
        if self.kind == "^":
            return f"{first._within(binding + 1)}^{last._within(binding)}"
        sign = f" {self.kind} " if binding == 1 else self.kind
        return f"{first._within(binding)}{sign}{last._within(binding + 1)}"

    def _within(self, binding: int) -> str:
        return f"({self})" if _BINDING.get(self.kind, 5) < binding else str(self)


def formula(key: str, given: object) -> Formula:
    """From text or a number."""
    given = plain(given)
    return _Parser(key, given if isinstance(given, str) else repr(number(key, given))).whole()


class _Parser:
    """Each method reads one level of binding, from the loosest to the tightest."""

    def __init__(self, key: str, text: str) -> None:
        self._key, self._text, self._depth = key, text, 0
        self._left = _TOKEN.findall(text[:_MAX_CHARACTERS].translate(_SYMBOLS))[::-1]
        if len(self._left) > MAX_TOKENS or len(text) > _MAX_CHARACTERS:
            raise self._error(f"is too long; the limit is {MAX_TOKENS} numbers, names and signs")

    def whole(self) -> Formula:
        tree = self._comparison()
        if self._left:
            raise self._unexpected("an operator")
        return tree

    def _comparison(self) -> Formula:
        parts, signs = [self._sum()], []
        while sign := self._take(*_COMPARISONS):
            signs.append(sign)
            parts.append(self._sum())
        return Formula(COMPARISON, tuple(parts), tuple(signs)) if signs else parts[0]

    def _sum(self) -> Formula:
        tree = self._product()
        while sign := self._take("+", "-"):
            tree = Formula(sign, (tree, self._product()))
        return tree

    def _product(self) -> Formula:
        tree = self._signed()
        while sign := self._take("*", "/"):
            tree = Formula(sign, (tree, self._signed()))
        return tree

    def _signed(self) -> Formula:
        self._depth += 1
        if self._depth > MAX_DEPTH + 1:
            raise self._error(f"is nested too deeply; the limit is {MAX_DEPTH} levels")
        if sign := self._take("+", "-"):
            tree = Formula(NEGATIVE, (self._signed(),)) if sign == "-" else self._signed()
        else:
            tree = self._atom()
            if self._take("^", "**"):
                tree = Formula("^", (tree, self._signed()))
        self._depth -= 1
        return tree

    def _atom(self) -> Formula:
        if self._take("("):
            return self._closed(self._comparison())
        token = self._left[-1] if self._left else ""
        if re.fullmatch(_NUMBER, token):
            if not math.isfinite(value := float(self._left.pop())):
                raise self._error(f"holds {token}, which is not a finite number")
            return Formula(NUMBER_NODE, value=value)
        if not re.fullmatch(NAME, token):
            raise self._unexpected("a number, a name or a bracket")
        self._left.pop()
        if self._take("("):
            return self._closed(self._call(token))
        if token in FUNCTIONS:
            raise self._error(f"needs brackets after {token}")
        return Formula(NAME_NODE, value=token)

    def _call(self, function: str) -> Formula:
        if function not in FUNCTIONS:
            advice = suggestion({"ln": "log"}.get(function, function), FUNCTIONS)
            raise self._error(f"calls {function}, which is no function (a product needs *); {advice}")
        parts = [self._comparison()]
        while self._take(","):
            parts.append(self._comparison())
        if (len(parts) > 1) != (function in ("min", "max")):
            wanted = "one value" if len(parts) > 1 else "two or more values"
            raise self._error(f"must give {function} {wanted}")
        return Formula(function, tuple(parts))

    def _closed(self, tree: Formula) -> Formula:
        if not self._take(")"):
            raise self._unexpected("a closing bracket")
        return tree

    def _take(self, *tokens: str) -> str | None:
        return self._left.pop() if self._left and self._left[-1] in tokens else None

    def _unexpected(self, wanted: str) -> InputError:
        if not self._left:
            return self._error(f"ends where {wanted} should follow")
        token = self._left[-1]
        hints = {",": "decimals take a point", "=": "a comparison takes ==", "(": "a product needs *"}
        hint = hints.get("(" if re.fullmatch(rf"{NAME}|{_NUMBER}", token) else token)
        return self._error(f"has {token!r} where {wanted} should be" + (f" ({hint})" if hint else ""))

    def _error(self, cause: str) -> InputError:
        return InputError(self._key, f"the formula {shown(self._text)} {cause}")
