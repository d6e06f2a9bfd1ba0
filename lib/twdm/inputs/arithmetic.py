"""Arithmetic on numbers and rows of numbers, as MATLAB and NumPy write it, parsed without ``eval``.

    row     = sum [":" sum [":" sum]]
    sum     = product {("+" | "-") product}
    product = signed {("*" | "/") signed}
    signed  = ["+" | "-"] atom ["^" ["+" | "-"] atom]
    atom    = number | "pi" | "(" row ")" | "[" row {[","] row} "]" | function "(" row {"," row} ")"

Every operator acts element by element, with or without MATLAB's dot. Fractions stay exact.
"""

import math
import operator
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from twdm.inputs.ranges import Range

MAX_VALUES = 10_000
NUMBER = r"(?:(?:\d{1,3}(?:_\d{3})+|\d+)(?:\.\d*)?|\.\d+)(?:e[+-]?\d{1,3})?"

_MAX_BITS = 4000
_MAX_DEPTH = 12
_TOKEN = re.compile(rf"( ?)({NUMBER}|\.?(?:\*\*|[*/^])|\\?[a-z][a-z0-9.]*|.)")
_SPELLINGS = {"**": "^", ".**": "^", ".^": "^", ".*": "*", "./": "/", "π": "pi", "\\pi": "pi", ";": ","}
_NO_NUMBER = "it is not a number"


@dataclass(frozen=True)
class Row:
    """``numbers`` times π to the power ``pis``. π is kept apart, because it marks an angle as radians."""

    numbers: Sequence[Fraction]
    pis: int = 0

    def plain(self) -> list[Fraction]:
        return [number * Fraction(math.pi) ** self.pis for number in self.numbers]

    def single(self) -> Fraction:
        if len(self.numbers) != 1:
            raise ValueError("one number is needed where it has several")
        return self.numbers[0]


def calculate(text: str, remarks: list[str]) -> Row:
    """The value of a short expression. A ``ValueError`` gives the reason when there is none."""
    try:
        return _Parser(text.lower(), remarks).whole()
    except ZeroDivisionError:
        raise ValueError("it divides by zero") from None
    except OverflowError:
        raise ValueError("it is too large") from None


class _Parser:
    def __init__(self, text: str, remarks: list[str]) -> None:
        found = _TOKEN.findall(text)
        self._tokens = [_SPELLINGS.get(token, token) for _, token in found] + ["", ""]
        self._spaced = [bool(space) for space, _ in found] + [False, False]
        self._at = 0
        self._closers: list[str] = []
        self._remarks = remarks

    def whole(self) -> Row:
        row = self._sum()
        if self._tokens[self._at]:
            raise ValueError(_NO_NUMBER)
        return row

    def _take(self, *tokens: str) -> str:
        token = self._tokens[self._at]
        self._at += token in tokens
        return token if token in tokens else ""

    def _row(self) -> Row:
        parts: list[Row] = []
        typed = []
        while not parts or self._take(":"):
            first = self._at
            parts.append(self._sum())
            typed.append("".join(self._tokens[first : self._at]))
        if len(parts) == 1:
            return parts[0]
        if len(parts) > 3:
            raise ValueError("a range is start:stop:step")
        start, stop, step = [*parts, Row([Fraction(1)])][:3]
        pis = _common_pis(start, stop, step)
        steps = Range(start.single(), stop.single(), step.single())
        steps.check(typed, self._remarks)
        return Row(_spaced(steps.start, steps.step, steps.count), pis)

    def _sum(self) -> Row:
        left = self._product()
        # As in MATLAB, the sign in "10 -20" starts another number.
        while self._spaced[self._at] <= self._spaced[self._at + 1] or self._closers[-1:] == [")"]:
            if not (sign := self._take("+", "-")):
                break
            right = self._product()
            left = _paired(
                operator.add if sign == "+" else operator.sub, left, right, _common_pis(left, right)
            )
        return left

    def _product(self) -> Row:
        left = self._signed()
        while symbol := self._take("*", "/"):
            right = self._signed()
            if symbol == "*":
                left = _paired(operator.mul, left, right, left.pis + right.pis)
            else:
                left = _paired(operator.truediv, left, right, left.pis - right.pis)
        return left

    def _signed(self, is_exponent: bool = False) -> Row:
        sign = -1 if self._take("+", "-") == "-" else 1
        row = self._atom()
        if self._take("^"):
            if is_exponent:
                raise ValueError("MATLAB and Python read a^b^c differently, so add brackets")
            row = _paired(_power, Row(row.plain()), Row(self._signed(is_exponent=True).plain()))
        return Row([sign * number for number in row.numbers], row.pis)

    def _atom(self) -> Row:
        token = self._tokens[self._at]
        self._at += bool(token)
        if re.fullmatch(NUMBER, token):
            return Row([Fraction(token)])
        if token in ("(", "["):
            rows = self._rows(")" if token == "(" else "]")
            if token == "(" and len(rows) > 1:
                raise ValueError("a comma is ambiguous: write 0.5, or a list in square brackets")
            _require_few(sum(len(row.numbers) for row in rows))
            return Row([number for row in rows for number in row.numbers], _common_pis(*rows))
        name = re.sub(r"^(np|numpy|math)\.", "", token)
        if name == "pi":
            return Row([Fraction(1)], 1)
        if name in _FUNCTIONS and self._take("("):
            function, parameters = _FUNCTIONS[name]
            arguments = self._rows(")")
            if len(arguments) != len(parameters.split(",")):
                raise ValueError(f"write {name}({parameters})")
            return function(*arguments)
        if name.isidentifier() and self._take("("):
            raise ValueError(f"{_NO_NUMBER}; the functions are {', '.join(_FUNCTIONS)}")
        raise ValueError(_NO_NUMBER)

    def _rows(self, closer: str) -> list[Row]:
        self._closers.append(closer)
        if len(self._closers) > _MAX_DEPTH:
            raise ValueError("it has too many brackets")
        rows = [self._row()]
        while not self._take(closer):
            if not self._take(",") and not (closer == "]" and self._spaced[self._at]):
                raise ValueError(f"{_NO_NUMBER}; a {closer} may be missing")
            rows.append(self._row())
        self._closers.pop()
        return rows


def _common_pis(*rows: Row) -> int:
    powers = {row.pis for row in rows if any(row.numbers)}
    if len(powers) > 1:
        raise ValueError("it mixes multiples of pi, which are radians, with plain numbers")
    return powers.pop() if powers else 0


def _paired(operation: Callable[[Fraction, Fraction], Fraction], left: Row, right: Row, pis: int = 0) -> Row:
    count = max(len(left.numbers), len(right.numbers))
    lefts, rights = (list(row.numbers) * (count if len(row.numbers) == 1 else 1) for row in (left, right))
    if len(lefts) != len(rights):
        raise ValueError(f"it combines {len(lefts)} values with {len(rights)}")
    numbers = list(map(operation, lefts, rights))
    if max(map(_bits, numbers)) > _MAX_BITS:
        raise OverflowError
    return Row(numbers, pis)


def _bits(number: Fraction) -> int:
    return max(number.numerator.bit_length(), number.denominator.bit_length())


def _power(base: Fraction, exponent: Fraction) -> Fraction:
    if exponent.denominator == 1:
        if (_bits(base) - 1) * abs(exponent) > _MAX_BITS:
            raise OverflowError
        return base**exponent.numerator
    if base < 0:
        raise ValueError("it is not a real number")
    return Fraction(float(base) ** float(exponent))


def _require_few(count: int) -> None:
    if count > MAX_VALUES:
        raise ValueError(f"an expression has at most {MAX_VALUES:,} values")


def _spaced(start: Fraction, step: Fraction, count: int) -> list[Fraction]:
    _require_few(count)
    return [start + index * step for index in range(count)]


def _linspace(first: Row, last: Row, count: Row) -> Row:
    points = count.single()
    if count.pis or points.denominator > 1 or points < 2:
        raise ValueError("the count comes last, and is a whole number from 2")
    step = (last.single() - first.single()) / (points - 1)
    return Row(_spaced(first.single(), step, int(points)), _common_pis(first, last))


def _logspace(first: Row, last: Row, count: Row) -> Row:
    return _paired(_power, Row([Fraction(10)]), Row(_linspace(first, last, count).plain()))


def _log10(row: Row) -> Row:
    if min(row.numbers) <= 0:
        raise ValueError("a logarithm needs a number above zero")
    return Row([Fraction(math.log10(x.numerator) - math.log10(x.denominator)) for x in row.plain()])


def _sqrt(row: Row) -> Row:
    return _paired(_power, Row(row.plain()), Row([Fraction(1, 2)]))


def _round(row: Row) -> Row:
    """Halves go away from zero, as in MATLAB."""
    return Row([Fraction(math.trunc(x + Fraction(1 if x > 0 else -1, 2))) for x in row.plain()])


_FUNCTIONS: dict[str, tuple[Callable[..., Row], str]] = {
    "linspace": (_linspace, "first, last, count"),
    "logspace": (_logspace, "first exponent, last exponent, count"),
    "log10": (_log10, "x"),
    "sqrt": (_sqrt, "x"),
    "round": (_round, "x"),
}
