"""Numbers and names as they stand in a sentence."""

import math
from collections.abc import Iterable

from . import checks
from .checks import SUPERSCRIPT


def amount(x: float, digits: int = 3, *, smallest: float = 1e-5) -> str:
    """Significant digits, with every whole digit kept: 0.0123, 27.5, 12,345, 1.2×10¹²."""
    if x == 0:
        return "0"
    if not smallest <= abs(x) < 1e9:
        mantissa, exponent = f"{x:.{digits - 1}e}".split("e")
        return f"{amount(float(mantissa), digits)}×10{str(int(exponent)).translate(SUPERSCRIPT)}"
    text = f"{x:,.{max(digits - 1 - math.floor(math.log10(abs(x))), 0)}f}"
    return (text.rstrip("0").rstrip(".") if "." in text else text).replace("-", "−")


def percent(share: float) -> str:
    """One decimal, or as many as it takes not to claim 0% or 100% falsely."""
    gap = 100 * min(abs(share), abs(1 - share))
    decimals = 1 if not 1e-6 < gap < 0.1 else -math.floor(math.log10(gap) + 1e-9)
    return f"{100 * share:,.{decimals}f}".removesuffix(".0").replace("-", "−") + "%"


def counted(count: float, noun: str) -> str:
    """A count with its noun, in the plural where needed: '1 year', '2.5 years'."""
    return f"{amount(count)} {noun}{'' if amount(count) == '1' else 's'}"


def trend(growth_rate: float, unit: str) -> str:
    """What a population with this growth rate does: 'grows by 9% a year'."""
    if abs(growth_rate - 1) < 1e-7:
        return "stays the same size"
    verb = "grows" if growth_rate > 1 else "shrinks"
    return f"{verb} by {percent(abs(growth_rate - 1))} a {unit}"


def joined(words: Iterable[str]) -> str:
    """Words as they would stand in a sentence: 'a, b and c'."""
    *first, last = words
    return f"{', '.join(first)} and {last}" if first else last


def stages_in_words(names: checks.StageChoice) -> str:
    return "every stage" if names is None else checks.listed(checks.as_list(names))


def only_in(places: Iterable[str]) -> str:
    """The words that confine the next sentence to some patches or seasons, if any are given."""
    return f"Only in {names}. " if (names := checks.listed(places)) else ""
