"""Numbers and names as learners type them, and as they stand in an input box."""

import math
import re

from ..compute import ModelError
from ..compute.wording import amount


def editable(x: float) -> str:
    """A number as it stands in an input box."""
    if math.isinf(x):
        return "forever"
    if 1e-7 <= abs(x) < 1e-3:
        return amount(x, 4, smallest=1e-7)
    return f"{x:.0f}" if 1e5 <= abs(x) < 1e15 else f"{x:.5g}"


def parse_number(name: str, text: str, *, is_count: bool = False, is_share: bool = False) -> float:
    """Read a typed number, with a decimal point or comma.

    Counts may group their thousands. Only a share may be a percentage: as a growth rate, "5%"
    would be meant as 1.05.
    """
    typed = text.strip().replace("−", "-")
    if typed.endswith("%"):
        if not is_share:
            raise ModelError(f"{name} is not a percentage. Type a plain number, with no % sign.")
        return parse_number(name, typed.removesuffix("%")) / 100
    if re.fullmatch(r"[1-9]\d{0,2}([,\s]\d{3})+(\.\d*)?", typed):
        if not is_count and re.fullmatch(r"\d+,\d+", typed):
            raise ModelError(
                f"{name}: “{typed}” could mean {typed.replace(',', '.')} or "
                f"{typed.replace(',', '')}. Type the one you mean."
            )
        typed = re.sub(r"[,\s]", "", typed)
    try:
        return float(typed.replace(",", "."))
    except ValueError:
        found = f"“{text}” is not one" if typed else "the box is empty"
        raise ModelError(f"{name} needs a number, and {found}.") from None


def parse_numbers(name: str, text: str) -> list[float]:
    """Read numbers with spaces, semicolons, or commas and spaces between them."""
    # Next to a decimal point, a comma can only be a separator.
    separators = r"[;\s,]+" if "." in text else r"(?:,?[;\s])+"
    return [parse_number(name, word) for word in re.split(separators, text) if word]


def parse_names(text: str) -> list[str]:
    """Read names with semicolons between them."""
    return [name.strip() for name in text.split(";") if name.strip()]
