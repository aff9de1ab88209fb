"""From the bytes of a file to its text."""

import codecs
import re

from ....compute import ModelError
from ..options import AmbiguousError
from .cells import tidy

SAVE_AS = "Save the table as .xlsx or .csv, or copy its cells and paste them."
OTHER_FORMATS = {
    b"%PDF": "a PDF",
    b"{\\rtf": "a word-processor document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF8": "a picture",
    b"\x1f\x8b": "a compressed file, or R's own data file",
    b"\xfd7zXZ": "a compressed file, or R's own data file",
    b"MATLAB 5.0": "MATLAB's own data file",
    b"MATLAB 7.3": "MATLAB's own data file",
}
MARKS = {  # UTF-32's mark starts with UTF-16's.
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
CODE_PAGES = {
    "cp1252": "Western European",
    "mac_roman": "Western European, from a Mac",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp932": "Japanese",
    "gb18030": "Chinese",
    "big5": "Traditional Chinese",
    "cp949": "Korean",
}
EAST_ASIAN = ("gb18030", "cp949", "cp932", "big5")  # Each can pass for another.
ESCAPED = re.compile("[\udc80-\udcff]")  # Bytes that are not UTF-8.


def decode(data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be guessed."""
    for start, what in OTHER_FORMATS.items():
        if data.startswith(start):
            raise ModelError(f"This is {what}, which cannot be read. {SAVE_AS}")
    if encoding := encoding or _utf16_or_32(data):
        try:
            return _text_only(data.decode(encoding)), []
        except UnicodeError:
            raise ModelError(f"The file is not text in {encoding}. {SAVE_AS}") from None
        except ModelError:
            raise
        except (LookupError, ValueError):
            raise ModelError(f"There is no encoding named {encoding!r}.") from None
    text = _text_only(data.decode("utf-8", "surrogateescape"))
    if text.isascii() or not (strays := ESCAPED.subn("", text)[1]):
        return text, []
    # Other encodings can be UTF-8 in places by chance, but not with lone bytes between.
    is_mostly_utf8 = len(text) - len(text.encode("ascii", "ignore")) >= 2 * strays
    if is_mostly_utf8 and not re.search(
        "[^\0-\x7f][\udc80-\udcff]|[\udc80-\udcff][^\0-\x7f]", text
    ):
        text = ESCAPED.sub(lambda c: bytes([ord(c[0]) - 0xDC00]).decode("cp1252", "replace"), text)
        return text, ["The file mixes two ways of storing accented letters. Check the names."]
    page = _code_page(data)
    return data.decode(page, "replace"), [
        f"The file does not say how its letters are stored. They were read as {CODE_PAGES[page]} "
        f"({page}). If the names look wrong, save the file as 'CSV UTF-8'."
    ]


def _utf16_or_32(data: bytes) -> str | None:
    """UTF-16 or UTF-32, known by its mark or by the zero beside each digit."""
    for mark, name in MARKS.items():
        if data.startswith(mark):
            return name
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if abs(even - odd) > len(data[:2000]) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _text_only(text: str) -> str:
    start = text[:4000].rstrip("\0")
    if len(re.findall("[\0-\x08\x0e-\x19\x1c-\x1f]", start)) > 2 + len(start) / 25:
        raise ModelError(f"This file holds neither text nor a workbook. {SAVE_AS}")
    if re.match(r"\W{0,9}<(!doctype|html|\?xml|table)", start, re.IGNORECASE):
        raise ModelError(f"This is a web page or XML, which cannot be read. {SAVE_AS}")
    return text


def _code_page(data: bytes) -> str:
    first = data.decode("ascii", "replace").index("\ufffd")
    words = re.findall(rb"[@-~\x80-\xff]+", data[max(first - 50, 0) : first + 200_000])
    sample = b" ".join([word for word in dict.fromkeys(words) if not word.isascii()][:500])
    readings = {page: sample.decode(page, "replace") for page in CODE_PAGES}
    readings = {page: text for page, text in readings.items() if "\ufffd" not in text}
    if re.search("[ぁ-ヶ]{2}", readings.get("cp932", "")):
        return "cp932"
    # A few accents among plain letters are too little for statistics, and are mostly Western.
    if not re.search(rb"[\x80-\xff]{3}", sample):
        for page in ("cp1252", "cp1250", "mac_roman"):
            inside = re.findall("(?<=[A-Za-z]).(?=[A-Za-z])", readings.get(page, "a?a"))
            if all(letter.isalpha() or letter in " \xa0’–—°×·" for letter in inside):
                return page

    from charset_normalizer import from_bytes

    # Repeated, since the library does not weigh the language of very short texts.
    matches = from_bytes((sample + b" ") * (1 + 200 // len(sample)), cp_isolation=list(CODE_PAGES))
    ranked = [match.encoding for match in matches if match.encoding in readings]
    rivals = [page for page in EAST_ASIAN if page in readings]
    if ranked and (ranked[0] not in rivals or len(rivals) == 1 or len(sample) > 200):
        return ranked[0]
    if len(readings) < 2:
        return next(iter(readings), "cp1252")
    raise AmbiguousError(
        "The file does not say how its letters are stored, and has too few words to tell. "
        "Which of these looks right?",
        "encoding",
        {
            page: f"{tidy(readings[page][:20])}: {CODE_PAGES[page]}"
            for page in dict.fromkeys([*rivals, *ranked, *readings])
        },
    )
