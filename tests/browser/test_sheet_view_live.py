"""Pointing at a table on a sheet, and naming its columns, in a real browser."""

import openpyxl
from browser.test_workbench_live import bench  # noqa: F401
from playwright.sync_api import expect

ROWS = [
    ["Keksitty aineisto <b>"],
    ["kausi", "parit", None, "ikä", "elossa", "poikaset"],
    [1, 41, None, 0, 200, 0],
    [2, 38, None, 1, 100, 1],
    [3, 44, None, 2, 40, 3],
    [4, 35, None, 3, 0, 0],
]


def test_two_tables_under_unknown_headings(bench, page, axe, tmp_path):  # noqa: F811
    book = openpyxl.Workbook()
    for row in ROWS:
        book.active.append(row)
    book.save(path := tmp_path / "taulut.xlsx")
    bench.upload("Upload data", path)
    bench.says("There are 2 tables")
    sheet = bench.root.locator(".dl-sheet")
    expect(sheet).to_contain_text("aineisto <b>")
    sheet.get_by_role("cell", name="kausi").drag_to(sheet.get_by_role("cell", name="44"))
    expect(sheet.locator(".dl-chosen")).to_have_count(8)
    sheet.get_by_role("cell", name="elossa").click()
    expect(sheet.locator(".dl-chosen")).to_have_count(15)
    sheet.get_by_label("What elossa holds").select_option("survivorship")
    bench.says("cannot be projected without fertility")
    expect(sheet.get_by_label("What ikä holds")).to_have_value("age")
    sheet.get_by_label("What poikaset holds").select_option("fertility")
    bench.root.get_by_label("Your answer").select_option(label="Of each individual")
    bench.says("λ = 1.0639")  # The root of 0.5/λ + 0.6/λ² = 1.
    assert axe(page) == []
    bench.press("Use this")
    assert bench.risks()[0].endswith("%")
