"""The largest file and table that will be read."""

from ...compute import ModelError

MAX_BYTES = 20 * 2**20
MAX_UNPACKED = 200 * 2**20
MAX_ROWS = 2**20  # As many as a spreadsheet has.
MAX_COLUMNS = 2**14
MAX_CELLS = 10_000_000
MAX_TABLES = 5_000  # On one sheet, or as the matrices of one set.


def check_file_size(size: int) -> None:
    if size > MAX_BYTES:
        raise ModelError(
            f"This is larger than the limit of {MAX_BYTES // 2**20} MB. "
            "Save just the rows and columns that you need."
        )


def check_limits(rows: int = 0, columns: int = 0, cells: int = 0, tables: int = 0) -> None:
    """Refuse a table that would take too much memory, however small its file."""
    for what, count, limit in (
        ("rows", rows, MAX_ROWS),
        ("columns", columns, MAX_COLUMNS),
        ("cells", cells, MAX_CELLS),
        ("tables or matrices", tables, MAX_TABLES),
    ):
        if count > limit:
            raise ModelError(
                f"The data spreads over more than {limit:,} {what}, which is the limit. "
                "Copy just the cells that you need to a new file."
            )
