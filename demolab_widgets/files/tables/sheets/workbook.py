"""The sheets of an .xlsx, .xls or .ods workbook. Formulas are never run."""

import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from ....compute import ModelError, checks
from ..limits import MAX_UNPACKED, check_limits
from ..options import ReadOptions
from .cells import UNSAVED, key, quoted, tidy
from .decoding import SAVE_AS
from .sheet import Sheet, Split

ZIP, XLS = (b"PK\x03\x04", b"PK\x05\x06"), b"\xd0\xcf\x11\xe0"
# The XML of each sheet is edited before a library reads it.
EDITS = {
    rb"<c [^>]*/>": b"",  # Cells, and then rows, that have only a format.
    rb"<row [^>]*(?:/>|></row>)": b"",
    rb'<c( r="\w+")(?![^>]*t="str")[^>]*><f(?:[^>]*/>|[^>]*>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>': (
        rb'<c\1 t="str"><v>%s</v></c>' % UNSAVED.encode()
    ),
    rb' office:string-value=""': b"",  # It would hide an error such as #DIV/0! in .ods.
}
Pages = Iterator[tuple[str, bool, Any]]  # Each sheet's title, whether it is visible, and its rows.


def sheets(data: bytes, options: ReadOptions) -> list[Sheet]:
    """The sheet that `options` names, or else all that are not hidden."""
    found, titles, wanted = [], [], tidy(options.sheet or "")
    try:
        with warnings.catch_warnings(action="ignore"):  # About styles, which are not read.
            for title, is_visible, rows in _xls(data) if data.startswith(XLS) else _zipped(data):
                titles.append(tidy(title) or "unnamed")
                if key(titles[-1]) == key(wanted) or (is_visible and not wanted):
                    found.append(Sheet(Split.of(_cells(rows)), options, name=titles[-1]))
    except ModelError:
        raise
    except Exception as error:  # A damaged file can fail in any of several libraries.
        raise ModelError(f"The workbook is damaged, or locked by a password. {SAVE_AS}") from error
    if wanted and not found:
        raise ModelError(
            f"The workbook has no sheet named {quoted(wanted)}. It has {checks.listed(titles)}."
        )
    return found


def _cells(rows: Any) -> Iterator[tuple[int, list[Any]]]:
    spread = 0
    for number, row in enumerate(rows, start=1):
        if row or number % 1000 == 0:
            check_limits(number, cells=(spread := spread + len(row)))
            yield number, ["" if value is None else _cell(value) for value in row]


def _cell(value: Any) -> float | str:
    return float(value) if type(value) in (int, float) else str(value).removesuffix(" 00:00:00")


def _xls(data: bytes) -> Pages:
    import xlrd

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        is_error = cell.ctype == xlrd.XL_CELL_ERROR
        return xlrd.error_text_from_code[cell.value] if is_error else cell.value

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)
    for page in book.sheets():
        yield page.name, not page.visibility, (list(map(value, row)) for row in page.get_rows())


def _zipped(data: bytes) -> Pages:
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(edited := io.BytesIO(), "w") as new,
    ):
        # Python unpacks no more of a member than the size that it declares.
        if (size := sum(member.file_size for member in old.infolist())) > MAX_UNPACKED:
            raise ModelError(
                f"The workbook unpacks to {math.ceil(size / 2**20):,} MB, and the limit is "
                f"{MAX_UNPACKED // 2**20} MB. Copy the sheet that you need to a new workbook."
            )
        for name in (names := old.namelist()):
            content = old.read(name)
            if "worksheets/" in name or name == "content.xml":
                for pattern, replacement in EDITS.items():
                    content = re.sub(pattern, replacement, content)
            new.writestr(name, content)
    if "content.xml" in names:
        from python_calamine import CalamineWorkbook, SheetVisibleEnum

        book = CalamineWorkbook.from_filelike(io.BytesIO(edited.getvalue()))
        for about in book.sheets_metadata:
            page = book.get_sheet_by_name(about.name)
            check_limits(cells=page.total_height * page.total_width)
            yield about.name, about.visible == SheetVisibleEnum.Visible, page.to_python(False)
    elif any(re.fullmatch(r"xl/workbook\w*\.xml", name) for name in names):
        from openpyxl import load_workbook  # With defusedxml installed, it refuses XML entities.

        sheet: Any
        for sheet in load_workbook(edited, True, data_only=True, keep_links=False).worksheets:
            sheet.reset_dimensions()  # The stated size can be wrong, or vast.
            yield sheet.title, sheet.sheet_state == "visible", sheet.values
    else:
        raise ModelError(f"This is an archive or a document, not an .xlsx workbook. {SAVE_AS}")
