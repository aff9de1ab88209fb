"""What the text of one cell means."""

import re
import unicodedata
from functools import lru_cache

from ...export import FORMULA

TERMINAL_CODES = re.compile(r"\x1b\[[0-?]*[ -/]*[@-~]|\x1b\][^\x07\x1b]*(?:\x07|\x1b\\)")
INVISIBLE = re.compile(
    "[\0-\x08\x0e-\x1f\x7f-\x9f\xad\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff\ud800-\udfff]"
)
DASHES = {"-", "--", "–", "—", "−", "."}
UNKNOWN = {"na", "n/a", "n.a.", "<na>", "nan", "null", "nd", "n.d.", "?", "#n/a"}
NUMBER_PATTERNS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{other} '’]\d{{3}})+)(?:[{mark}]\d+|\.(?!\d))?"
        rf"|[{mark}]\d+)(?:e[+-]?\d+)?(?: ?%)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
UNSAVED = "=(no result)"  # Stands for a workbook's formula that was saved without its result.
ERROR_CODE = re.compile(r"#[A-Z/0]+[!?]|Err:\d+|(?i:[+-]?inf(inity)?)")
ROUGH_NUMBER = re.compile(r"([~≈<>≥≤]=?|ca?\.)? ?\d([\W\d]|to)*(y|yrs?|years?)?")
YEAR = re.compile(r"(1[5-9]|2[01])\d\d(\.0)?")

# The types of cell. A rough number is one such as '5+' or '140 ± 8', and a stand-in such as 'NA'.
EMPTY, WORD, ROUGH, STAND_IN, NUMBER = range(5)


def tidy(text: str) -> str:
    """Text on one line, without stray spaces, terminal codes or invisible characters."""
    if text.isascii() and text.isprintable():
        return " ".join(text.split())
    text = INVISIBLE.sub("", TERMINAL_CODES.sub("", text))
    return " ".join(unicodedata.normalize("NFC", text).split())


def cell(text: str) -> str:
    """Tidy text, without the apostrophe that keeps a spreadsheet from running it."""
    return tidy(text[1:] if text.startswith("'") and FORMULA.match(text, 1) else text)


def key(name: str) -> str:
    """Fold a name's case and Unicode form, so that names can be compared."""
    return unicodedata.normalize("NFKC", name).casefold()


@lru_cache(maxsize=4096)
def stage_key(name: str) -> str:
    """Reduce a stage's name for comparing: 'From adult' is 'adult', R's 'X1.year' '1 year'."""
    name = re.sub(r"^(from|to)[ _:.]+|^x(?=\d)|(?<=\d)\.0$", "", key(name))
    return re.sub(r"[ ._]+", " ", name).strip() or name


def as_numbers(text: str) -> dict[str, float]:
    """The text's value under each decimal mark that fits: '1,200' is {'.': 1200, ',': 1.2}."""
    if len(text) > 100 or text[:1].isalpha():
        return {}
    # Full-width digits are digits, but a footnote's ² is not.
    text = re.sub("[！-～]", lambda c: key(c[0]), text).lower().replace("−", "-")
    return {
        mark: float(re.sub(rf"[^\de+\-{mark}]", "", text).replace(mark, "."))
        / (100 if "%" in text else 1)
        for mark, grammar in NUMBER_PATTERNS.items()
        if grammar.fullmatch(text)
    }


def is_unknown(text: str) -> bool:
    return text.casefold() in UNKNOWN or text in DASHES


def type_of(text: str) -> int:
    """The type of a cell that is not a number."""
    if is_unknown(text) or text == UNSAVED or ERROR_CODE.fullmatch(text):
        return STAND_IN
    if not text:
        return EMPTY
    return ROUGH if ROUGH_NUMBER.fullmatch(text) else WORD


def is_value(text: str) -> bool:
    """Whether the cell holds a number, or something that stands in for one."""
    return bool(as_numbers(text)) or type_of(text) == STAND_IN


def quoted(text: str) -> str:
    """Put a user's text in quotes for a message, cut short if it is long."""
    return f"'{text[:57]}…'" if len(text) > 60 else f"'{text}'"
