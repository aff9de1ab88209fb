"""Encodings, workbooks, limits and templates, and what any file at all may do."""

import io
import random
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from demolab_widgets.compute import MatrixModel, ModelError
from demolab_widgets.files.export import csv_bytes
from demolab_widgets.files.tables.options import KINDS, AmbiguousError
from demolab_widgets.files.tables.reading import read_file, read_text
from demolab_widgets.files.tables.result import Reading
from demolab_widgets.files.tables.templates import template

A = [[0.3, 1.5], [0.2, 0.7]]
CELLS = [["stage", "a", "b"], ["a", 0.3, 1.5], ["b", 0.2, 0.7]]
SHEET = "xl/worksheets/sheet1.xml"


def table(first, second):
    return f"stage;{first};{second}\r\n{first};0,3;1,5\r\n{second};0,2;0,7\r\n"


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title == "hidden" else "visible"
        for row in rows:
            sheet.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


def zipped(members):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new:
        for name, content in members.items():
            new.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, 1)
    return data.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def edited(data, old, new):
    members = unzipped(data)
    assert old in members[SHEET]
    return zipped(members | {SHEET: members[SHEET].replace(old, new)})


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        *(
            (e, ("Plántula", "成体"))
            for e in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32")
        ),
        ("cp1252", ("Plántula", "Größer")),
        ("mac_roman", ("Plántula", "Pequeño")),
        ("cp1250", ("młode", "dorosłe")),
        ("cp1251", ("молодые", "взрослые")),
        ("cp932", ("わかい個体", "おとなの個体")),
    ],
)
def test_encodings(encoding, names):
    reading = read_file(memoryview(table(*names).encode(encoding)))
    assert reading.value == MatrixModel(A, names)
    assert any(encoding in note for note in reading.notes) == (not encoding.startswith("utf"))


def test_a_few_words_that_fit_several_encodings_are_asked_about():
    data = table("幼体", "成体").encode("gbk")
    with pytest.raises(AmbiguousError) as doubt:
        read_file(data)
    assert doubt.value.answers["gb18030"] == "幼体 成体: Chinese"
    assert read_file(data, encoding="gb18030").value.stages == ("幼体", "成体")


def test_one_stray_byte_in_unicode_text():
    data = table("bébé", "âgé").encode().replace("â".encode(), b"\xe2", 1)
    assert read_file(data).value == MatrixModel(A, ["bébé", "âgé"])


def test_a_named_encoding_is_obeyed():
    data = table("mládě", "dospělý").encode("cp1250")
    assert read_file(data, encoding="cp1250").value.stages == ("mládě", "dospělý")
    for name, message in (("utf-8", "not text in utf-8"), ("rot13", "no encoding named")):
        with pytest.raises(ModelError, match=message):
            read_file(data, encoding=name)


def test_names_lose_terminal_codes_and_nothing_else():
    text = table("\x1b[31mred\x1b[0m\x07\u202e", "<b>e\u0301</b>")
    assert read_text(text).value.stages == ("red", "<b>é</b>")


def test_the_content_tells_the_format(tmp_path):
    (tmp_path / "book.csv").write_bytes(workbook(one=CELLS))
    (tmp_path / "text.xlsx").write_text(table("a", "b"))
    for path in tmp_path.iterdir():
        assert read_file(path).value == read_file(str(path)).value == MatrixModel(A, ["a", "b"])
    for path, message in ((tmp_path / "x", "no file named"), (tmp_path, "cannot be opened")):
        with pytest.raises(ModelError, match=message):
            read_file(path)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "empty"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "damaged, or locked by a password"),
        (b"%PDF-1.7", "a PDF"),
        (b"<html><table>", "web page"),
        (bytes(range(256)), "neither text nor a workbook"),
        (zipped({"content.xml": ""}), "damaged"),
        (zipped({"word/document.xml": ""}), "not an .xlsx workbook"),
        (b"PK\x03\x04 cut short", "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_formats_are_named(data, message):
    with pytest.raises(ModelError, match=message):
        read_file(data)


@pytest.mark.parametrize("options", [{"decimals": ","}, {"kind": "graph"}, {"row": "x"}])
def test_bad_options(options):
    with pytest.raises(ModelError, match=next(iter(options))):
        read_text("0.5", **options)


def test_a_workbook_with_notes_and_a_hidden_sheet():
    rows = [[], [None, "Title"], [None, "stage", "a", "b"], [None, "a", "0,3", 1.125]]
    rows.append([None, "b", 0.2, 0.7])
    reading = read_file(workbook(about=[["Version", 2]], hidden=CELLS, rates=rows))
    assert reading.value.matrix.tolist() == [[0.3, 1.125], [0.2, 0.7]]
    assert reading.notes[0] == "Read from the sheet 'rates'."


def test_sheets_make_a_set_or_the_parts_of_a_matrix():
    births = [CELLS[0], ["a", 0, 2], ["b", 0, 0.1]]
    assert read_file(workbook(wet=CELLS, dry=births)).labels == ("wet", "dry")
    model = read_file(workbook(Fecundity=births, Survival=CELLS)).value
    assert model == MatrixModel.from_parts(A, [[0, 2], [0, 0.1]], ["a", "b"])


def test_unlike_sheets_are_asked_about_and_a_bad_one_is_never_skipped():
    bad = [CELLS[0], CELLS[1], ["b", "NA", 0.7]]
    data = workbook(good=CELLS, bad=bad, seen=[["year", "count"], [2001, 5]])
    with pytest.raises(AmbiguousError, match="Sheet 'bad', row 3, column B") as doubt:
        read_file(data)
    assert (doubt.value.option, list(doubt.value.answers)) == ("sheet", ["good", "bad", "seen"])
    assert read_file(data, sheet="SEEN").kind == "counts"
    with pytest.raises(ModelError, match="no sheet named 'x'"):
        read_file(data, sheet="x")


def test_a_formula_needs_its_stored_result():
    data = workbook(one=[CELLS[0], ["a", 0.3, "=3/2"], CELLS[2]])
    with pytest.raises(ModelError, match=r"row 2, column C: .* formula that was saved without"):
        read_file(data)
    assert read_file(edited(data, b"</f>", b"</f><v>1.5</v>")).value.matrix.tolist() == A


def test_a_sheet_that_claims_to_be_vast_is_read_for_what_it_holds():
    data = edited(workbook(one=CELLS), b'ref="A1:C3"', b'ref="A1:XFD1048576"')
    assert read_file(data).value.matrix.tolist() == A


def test_a_workbook_cannot_define_xml_entities():
    data = edited(workbook(one=CELLS), b"<v>1.5</v>", b"<v>&x;</v>")
    with pytest.raises(ModelError, match="damaged"):
        read_file(edited(data, b"<worksheet", b'<!DOCTYPE w [<!ENTITY x "1.5">]><worksheet'))


def far_cells():
    rows = "".join(f'<row r="{r}"><c r="XFD{r}"><v>1</v></c></row>' for r in range(4, 700))
    return edited(workbook(one=CELLS), b"</sheetData>", rows.encode() + b"</sheetData>")


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: bytes(20 * 2**20 + 1), "limit of 20 MB"),
        (lambda: zipped({"xl/workbook.xml": bytes(201 * 2**20)}), "201 MB, and the limit is 200"),
        (lambda: b"0," * 500 + b"0\n" + b"0," * 500 + b"0", "limit is 500 stages"),
        (lambda: b"age,px,mx" + b"\n1,0.5,0" * 501, "limit is 500 stages"),
        (lambda: b"stage,fate" + b"".join(b"\ns%d,dead" % i for i in range(501)), "limit is 500"),
        (lambda: b'id,matA\n1,"[' + b"0 " * 501**2 + b']"', "far too long"),
        (lambda: b"1\n" * 2**21, "1,048,576 rows"),
        (lambda: b"1," * 2**15, "16,384 columns"),
        (lambda: edited(workbook(one=CELLS), b'row r="3"', b'row r="99999999999"'), "1,048,576"),
        (far_cells, "10,000,000 cells"),
    ],
)
def test_limits(make, message):
    with pytest.raises(ModelError, match=message):
        read_file(make())


def test_the_largest_matrix():
    matrix = np.eye(500, k=-1) / 2
    text = "\n".join(",".join(f"{x:g}" for x in row) for row in matrix)
    assert np.array_equal(read_text(text).value.matrix, matrix)


def same(first, second):
    if isinstance(first.value, pd.DataFrame):
        return first.value.equals(second.value)
    details = ("kind", "value", "labels", "initial", "capacities")
    return all(getattr(first, name) == getattr(second, name) for name in details)


@pytest.mark.parametrize("kind", KINDS)
def test_a_template_reads_as_its_kind_and_so_does_its_preview(kind):
    reading = read_text(template(kind))
    assert (reading.kind, bool(reading.warnings)) == (kind, kind == "survivorship")
    assert "made-up" in template(kind).lower()
    assert same(reading, read_text(template(kind), kind=kind))
    assert same(reading, read_file(csv_bytes(reading.table)))


def test_names_like_formulas_survive_an_export():
    reading = read_text(table("=1+1", "'tis"))
    assert b"'=1+1" in (saved := csv_bytes(reading.table))
    assert read_file(saved).value.stages == ("=1+1", "'tis")


@pytest.mark.parametrize("kind", KINDS)
def test_untidy_saving_changes_nothing(kind):
    rng, clean = random.Random(1), read_text(template(kind))
    rows = [line.split(",") for line in template(kind).splitlines()]
    for _ in range(25):
        separator, mark = rng.choice([",.", ";.", ";,", "\t.", "\t,"])
        form, margin = rng.choice(["{}", " {} ", '"{}"']), rng.choice([[], [""]])
        lines = [
            separator.join(margin + [form.format(c.replace(".", mark)) for c in row] + margin)
            for row in rows
        ]
        lines.insert(rng.randrange(len(lines)), rng.choice(["", " ", separator * 3]))
        text = rng.choice(["\n", "\r\n", "\r"]).join(lines)
        assert same(clean, read_file(text.encode(rng.choice(["utf-8-sig", "utf-16"])))), text


GOOD = [
    *(template(kind).encode() for kind in KINDS),
    table("é", "b").encode("cp1252"),
    b"$U\n     [,1] [,2]\n[1,] 0.3 0\n[2,] 0.2 0.7\n\n$F\n     [,1] [,2]\n[1,] 0 2\n[2,] 0 0\n",
    b"wet = [0.3 1.5; 0.2 0.7];\ndry = [0 1; 1 0]",
    b"A =\n 1.0e+03 *\n Column 1\n 0.3\n 0.2\n Column 2\n 1.5\n 0.7",
    b"wet (p = 0.5)\n,0,1\n0,0,2\n1,1,0\ndry (p = 0.5)\n,0,1\n0,0,1\n1,1,0",
    b'matA,matU,matF,MatrixClassAuthor\n"[0 2 1 0]","[0 0 1 0]","[0 2 0 0]","[a||b]"',
    b"age\t0\t1\t2\nlx\t1\t0.5\t0.2\nmx\t0\t1\t4",
    b"id year stage\n1 2001 a\n1 2002 b\n2 2001 b\n2 2002 dead",
    b"2001 5\n2002 7\n2003 NA",
]
PIECES = [
    *(bytes([c]) for c in b",;\t \n\n\r\"'[]()-+.%#$=|019e\0\xff"),
    *(b"NA", b"1e999", b"1,200", b"inf", b"total", b"stage", b"year", b"fate", b"U", b"\x1b[0m"),
]
OPTIONS = [{}] * 8 + [{"kind": kind} for kind in KINDS] + [{"transpose": True}, {"decimal": ","}]


def mutated(rng, data):
    for _ in range(rng.randint(1, 4)):
        at, lines = rng.randrange(len(data) + 1), data.split(b"\n")
        if rng.random() < 0.3:
            lines[rng.randrange(len(lines))] = rng.choice([b"", *lines])
            data = b"\n".join(lines)
        else:
            data = data[:at] + rng.choice([b"", *PIECES]) + data[at + rng.choice([0, 1, 1, 9]) :]
    return data


def outcome(data, **options):
    """Whether the data could be read. Each doubt is answered, and may not come up again."""
    try:
        return isinstance(read_file(data, **options), Reading)
    except AmbiguousError as doubt:
        assert doubt.option not in options, data
        return outcome(data, **options, **{doubt.option: next(iter(doubt.answers))})
    except ModelError as error:
        assert str(error).isprintable(), data
        return False
    except Exception as error:
        error.add_note(f"Reading {data!r} with {options}")
        raise


def test_a_spoilt_file_is_read_or_refused():
    rng = random.Random(2)
    read = [outcome(mutated(rng, good), **rng.choice(OPTIONS)) for good in GOOD * 120]
    assert 0.1 < np.mean(read) < 0.9  # The changes are neither all harmless nor all fatal.


def test_any_bytes_are_read_or_refused():
    rng = random.Random(3)
    noise = [rng.randbytes(rng.randrange(40)) for _ in range(100)]
    jumbles = [b"".join(rng.choices(PIECES, k=n % 30)) for n in range(1500)]
    assert {outcome(data, **rng.choice(OPTIONS)) for data in noise + jumbles} == {True, False}


def test_a_spoilt_workbook_is_read_or_refused():
    rng, members = random.Random(4), unzipped(workbook(one=CELLS))
    good = [SHEET, SHEET, "xl/workbook.xml", "[Content_Types].xml"]
    spoilt = [zipped(members | {name: mutated(rng, members[name])}) for name in good * 10]
    spoilt += [mutated(rng, zipped(members)) for _ in range(20)]
    spoilt += [
        workbook(one=[[rng.choice([c, c, c, None, True, -1, "NA"]) for c in r] for r in CELLS])
        for _ in range(20)
    ]
    assert set(map(outcome, spoilt)) == {True, False}
