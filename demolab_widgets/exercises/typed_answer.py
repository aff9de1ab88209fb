"""Read the number in what a learner types as an answer or a prediction."""

import math
import re
from contextlib import suppress
from typing import NamedTuple

from ..kit.typed_numbers import parse_number
from .arithmetic import work_out
from .exercise import NotAnAnswerError

MAX_LENGTH = 100  # The most characters in an answer.

# "λ = about 13.5 years": a name, a hedge and a unit may stand around the number or the sum.
TYPED = re.compile(
    r"(?:.*=)?\s*(?:about|[≈~])?\s*(?P<sum>.*?[\d)²])\.?"
    r"\s*(?P<percent>%|per ?cent)?\s*(?P<words>[^\W\d²][^\d%]*)?",
    re.IGNORECASE,
)
ONE_NUMBER = re.compile(r"(?P<sign>[-+−–]?)\s*(?P<digits>[\d.,][\d\s.,]*(?:e[-+]?\d+)?)", re.I)


class TypedAnswer(NamedTuple):
    """What the typing may mean, likeliest first: "1,095" is 1095 to some and 1.095 to others."""

    meanings: list[float]
    has_percent_sign: bool
    is_sum: bool


def read_answer(typed: str, *, as_percentage: bool = False) -> TypedAnswer:
    """Read a number or a sum. A percentage comes back as a share.

    Where a percentage is asked for, 80 means 80%, and 0.8 may mean either 0.8% or 80%.
    """
    found = TYPED.fullmatch(typed.strip()) if len(typed) <= MAX_LENGTH else None
    if found and not re.match(r"(?i)k\b|hundred|thousand|million", found["words"] or ""):
        with suppress(ValueError):
            return _read(found["sum"], bool(found["percent"]), as_percentage)
    example = "25" if as_percentage else "12 or 0.25"
    raise NotAnAnswerError(f"Type one number, such as {example}, or a sum, such as 0.4 * 40 + 9.")


def _read(formula: str, ends_in_percent: bool, as_percentage: bool) -> TypedAnswer:
    if number := ONE_NUMBER.fullmatch(formula):
        digits = number["digits"]
        values = [parse_number("", digits, is_count=True)]
        if re.fullmatch(r"\d+,\d+", digits):
            values.append(float(digits.replace(",", ".")))
        if not all(map(math.isfinite, values)):
            raise ValueError(f"This is too large: {formula}")
        sign = -1 if number["sign"] in ("-", "−", "–") else 1
        values = [sign * value / (100 if ends_in_percent else 1) for value in values]
    else:
        values = [work_out(formula + ("%" if ends_in_percent else ""))]
    has_sign = ends_in_percent or "%" in formula
    if as_percentage and not has_sign:
        values = [value / 100 for value in values] + [value for value in values if abs(value) <= 1]
    return TypedAnswer(values, has_sign, is_sum=not number)
