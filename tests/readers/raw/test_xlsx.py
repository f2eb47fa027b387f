import datetime
import io
import zipfile

import openpyxl
import pandas as pd
import pytest
import xlsxwriter

import certsolve
from certsolve.readers.raw import xlsx
from certsolve.readers.raw.source import open_source
from support import named_arcs

ARCS = [["winner", "loser", "weight"], ["Oak", "Pine", 2], ["Pine", "Yew", 1]]
CHAIN = {("Oak", "Pine"): 2, ("Pine", "Yew"): 1}


def book(rows, *merged, change=lambda sheet: None):
    workbook, saved = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        workbook.active.append(row)
    for cells in merged:
        workbook.active.merge_cells(cells)
    change(workbook.active)
    workbook.save(saved)
    return saved.getvalue()


def written(fill, **options):
    """By XlsxWriter, which shares strings as Excel does."""
    saved = io.BytesIO()
    with xlsxwriter.Workbook(saved, {"in_memory": True, **options}) as workbook:
        fill(workbook, workbook.add_worksheet())
    return saved.getvalue()


def archive(parts):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w") as packed:
        for name, text in parts.items():
            packed.writestr(name, text)
    return saved.getvalue()


def edited(content, *changes):
    with zipfile.ZipFile(io.BytesIO(content)) as packed:
        parts = {name: packed.read(name).decode() for name in packed.namelist()}
    for old, new in changes:
        assert any(old in text for text in parts.values())
        parts = {name: text.replace(old, new) for name, text in parts.items()}
    return archive(parts)


def with_rows(xml):
    return edited(written(lambda workbook, sheet: None), ("<sheetData/>", f"<sheetData>{xml}</sheetData>"))


@pytest.fixture
def sheets(file):
    def tables(content, wanted=None):
        with open_source(str(file(content))) as source:
            assert xlsx.looks_like(source)
            return xlsx.sheets(source, wanted)

    return tables


@pytest.fixture
def sheet(sheets):
    """The only sheet's rows, and the codes of its doubts."""

    def rows_and_doubts(content):
        (table,) = sheets(content).values()
        return [row.cells for row in table.head], [code for code, _ in table.doubts]

    return rows_and_doubts


def test_strict_open_xml(read):
    old, new = "http://schemas.openxmlformats.org", "http://purl.oclc.org/ooxml"
    changes = [(f"{old}/{kind}/2006/", f"{new}/{kind}/") for kind in ("spreadsheetml", "officeDocument")]
    assert named_arcs(read(edited(book(ARCS), *changes))) == CHAIN


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        ("<c><v>0.30000000000000004</v></c>", "0.3"),
        ("<c><v>3.0</v></c>", "3"),
        ("<c><v>1.5E-5</v></c>", "0.000015"),
        ("<c><v>12345678901234567</v></c>", "12345678901234567"),
        ("<c><v>-2</v></c>", "-2"),
        ('<c t="b"><v>1</v></c>', "TRUE"),
        ('<c t="e"><f>1/0</f><v>#DIV/0!</v></c>', "#DIV/0!"),
        ('<c t="str"><f>A2</f><v>Oak_x000D_</v></c>', "Oak"),
        ('<c t="d"><v>2051-01-31T00:00:00Z</v></c>', "2051-01-31"),
        ('<c t="inlineStr"><is><r><t>O</t></r><r><t>ak</t></r><rPh><t>oku</t></rPh></is></c>', "Oak"),
        ('<c t="inlineStr"><is><t>a_x005F_x0041_ _xD83C__xDF33_</t></is></c>', "a_x0041_ 🌳"),
    ],
)
def test_a_cell(sheet, cell, text):
    assert sheet(with_rows(f"<row>{cell}<c><v>1</v></c></row>")) == ([[text, "1"]], [])


def test_cells_and_rows_keep_their_places(sheets):
    xml = '<row r="7"><c r="C7"><v>3</v></c><c><v>4</v></c><c r="A7"><v>1</v></c></row><row><c><v>5</v></c></row>'
    (table,) = sheets(with_rows(xml)).values()
    assert table.head == [(7, ["1", "", "3", "4"]), (8, ["5"])]


def test_shared_strings_with_rich_text_and_escapes(sheet):
    def fill(workbook, sheet):
        sheet.write_rich_string(0, 0, "O", workbook.add_format({"bold": True}), "ak")
        sheet.write_row(0, 1, ["Pine\r\nTree", "_x0041_"])

    assert sheet(written(fill))[0] == [["Oak", "Pine Tree", "_x0041_"]]


@pytest.mark.parametrize("from_1904", [False, True])
def test_dates_and_times(sheet, from_1904):
    cells = [
        (datetime.date(2051, 1, 31), 14, "2051-01-31"),
        (datetime.datetime(2051, 1, 31, 18, 30), "dd/mm/yyyy hh:mm", "2051-01-31 18:30:00"),
        (datetime.date(2051, 1, 31), 31, "2051-01-31"),
        (datetime.time(15, 5), "h:mm AM/PM", "15:05:00"),
        (datetime.timedelta(hours=25, seconds=1.5), "[h]:mm:ss.0", "25:00:01.500"),
        (2.5, '0.0 "days"', "2.5"),
        (0.715, "0.0%", "0.715"),
    ]

    def fill(workbook, sheet):
        for column, (value, code, _) in enumerate(cells):
            sheet.write(0, column, value, workbook.add_format({"num_format": code}))

    assert sheet(written(fill, date_1904=from_1904)) == ([[text for _, _, text in cells]], [])


def test_scores_that_became_dates_or_times(read, sheet):
    day = datetime.date(2051, 2, 1)
    assert sheet(book([["Date", "Home", "Away", "Score"], [day, "Oak", "Pine", day]]))[1] == [
        "scores-as-dates"
    ]
    assert sheet(book([["Oak", "Pine", day], ["Pine", "Yew", "0-0"]]))[1] == ["scores-as-dates"]
    assert sheet(book([["Date", "Home", "Away", "Score"], [day, "Oak", "Pine", "2-1"]]))[1] == []
    rows = [
        ["Home", "Away", "Score"],
        ["Oak", "Pine", datetime.time(3, 1)],
        ["Yew", "Pine", datetime.time(0, 1)],
    ]
    assert named_arcs(read(book(rows), weight="margin")) == CHAIN


def formulas(*values):
    def fill(workbook, sheet):
        for line, row in enumerate(ARCS):
            sheet.write_row(line, 0, row)
        for line, value in enumerate(values, 1):
            sheet.write_formula(line, 2, "=1+1", None, value)

    return written(fill)


def test_formulas(read, refusal, sheet):
    for content in (formulas(0, 0), book([*ARCS[:1], ["Oak", "Pine", "=1+1"]])):
        assert "never computed, as in C2" in refusal(content).advice
    assert named_arcs(read(formulas(2, 1))) == CHAIN
    assert sheet(formulas(2, 0))[1] == ["uncomputed-formulas"]
    rows, doubts = sheet(edited(formulas(0, 0), (' fullCalcOnLoad="1"', "")))
    assert (rows[1], doubts) == (["Oak", "Pine", "0"], [])
    assert sheet(with_rows('<row><c t="str"><f>""</f><v/></c><c><v>1</v></c></row>')) == ([["", "1"]], [])


def test_formulas_on_another_sheet_are_no_obstacle(sheets):
    content = book(ARCS, change=lambda sheet: sheet.parent.create_sheet("Sum").append(["Total", "=1+1"]))
    tables = sheets(content)
    assert (tables["Sheet"].doubts, tables["Sum"].head[0].cells) == ([], ["Total", "#VALUE!"])
    assert "never computed" in sheets(content, "Sum")["Sum"].doubts[0][1]


def test_formulas_in_an_unused_column_are_no_obstacle(read):
    instance = read(book([["winner", "loser", "note"], ["Oak", "Pine", "=1+1"]]))
    assert (named_arcs(instance), instance.reading.warning_codes) == (
        {("Oak", "Pine"): 1},
        ["uncomputed-formulas"],
    )


@pytest.mark.parametrize(
    ("rows", "merged", "expected"),
    [
        (["v|a|b|c", "1|1||3"], ["B2:C2"], ["v|a|b|c", "1|1|1|3"]),
        (["a|b", "x|y", "|z"], ["A2:A3"], ["a|b", "x|y", "x|z"]),
        (["Cup", "", "a|b|c"], ["A1:C2"], ["Cup", "a|b|c"]),
        (["Cup|||2051", "a|b|c|d"], ["A1:C1"], ["Cup|||2051", "a|b|c|d"]),
        (["a|b", "May", "x|y"], ["A2:XFD2"], ["a|b", "May", "x|y"]),
        (["a|b", "x|y", "", "y|z"], ["A2:A3", "B2:B3"], ["a|b", "x|y", "y|z"]),
        (["|note", "", "a||b", "x||y"], ["A3:B3", "A4:B4"], ["|note", "a||b", "x||y"]),
        (["a|b|c", "||d", "x|y|z"], ["A1:A2", "B1:B2"], ["a|b|c", "a|b|d", "x|y|z"]),
    ],
    ids=["tie", "down", "title", "title and remark", "divider", "tall rows", "wide columns", "tall header"],
)
def test_merged_cells(sheet, rows, merged, expected):
    found, doubts = sheet(book([[cell or None for cell in row.split("|")] for row in rows], *merged))
    assert (["|".join(row) for row in found], doubts) == (expected, [])


def test_a_value_under_a_merged_range_is_not_seen(sheet):
    merged = ("</sheetData>", '</sheetData><mergeCells><mergeCell ref="C2:C3"/></mergeCells>')
    assert sheet(edited(book(ARCS), merged))[0][2] == ["Pine", "Yew", "2"]


def test_a_result_merged_over_two_rows_is_doubted(sheet):
    rows = [["winner", "loser", "scorer"], ["Oak", "Pine", "Ada"], [None, None, "Ben"]]
    assert sheet(book(rows, "A2:A3", "B2:B3"))[1] == ["merged-rows"]


@pytest.mark.parametrize("engine", ["openpyxl", "xlsxwriter"])
def test_a_frame_with_a_merged_index(read, engine):
    saved, rows = io.BytesIO(), [*ARCS[1:], ["Pine", "Oak", 0.1 + 0.2]]
    pd.DataFrame(rows, columns=ARCS[0]).set_index(["winner", "loser"]).to_excel(saved, engine=engine)
    assert read(saved.getvalue()) == certsolve.read([*ARCS[1:], ["Pine", "Oak", 0.3]])


def test_hidden_rows_and_columns_are_read_and_told(sheet):
    def hide(sheet):
        sheet.row_dimensions[2].hidden = sheet.column_dimensions["C"].hidden = True

    def hide_nothing(sheet):
        sheet.row_dimensions[9].hidden = sheet.column_dimensions["F"].hidden = True

    rows, doubts = sheet(book(ARCS, change=hide))
    assert (rows[1], doubts) == (["Oak", "Pine", "2"], ["hidden-rows", "hidden-columns"])
    assert sheet(book(ARCS, change=hide_nothing))[1] == []


def test_a_hidden_sheet_is_read_only_on_request(read, refusal):
    def hide(sheet):
        sheet.parent.create_sheet("Front")
        sheet.parent.active, sheet.sheet_state = 1, "hidden"

    content = book(ARCS, change=hide)
    assert 'sheet=: "Sheet"' in refusal(content).advice
    assert named_arcs(read(content, sheet="sheet")) == CHAIN


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (archive({"results.csv": "Oak,Pine"}), "zip archive"),
        (archive({}), "zip archive"),
        (archive({"mimetype": "", "content.xml": ""}), ".ods"),
        (archive({"xl/workbook.bin": ""}), ".xlsb"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), ".xls"),
        (b'<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"/>', "2003"),
        (edited(book(ARCS), ("</sheetData>", "")), "no readable xlsx"),
        (
            edited(book(ARCS), ("<worksheet ", '<!DOCTYPE a [<!ENTITY b "c">]><worksheet ')),
            "no readable xlsx",
        ),
        (with_rows('<row><c t="s"><v>5</v></c></row>'), "no readable xlsx"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_workbook_is_refused_by_name(refusal, content, cause):
    assert cause in refusal(content).cause
