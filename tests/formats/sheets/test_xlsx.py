"""Workbooks as other programs write them, and those that cannot be read."""

import subprocess
import sys
import zipfile
from datetime import timedelta

import openpyxl
import pytest

from riskapp.analysis.fmeca import risk
from riskapp.formats.importing import read_model
from riskapp.formats.sheets import xlsx
from riskapp.formats.sheets.reader import read_workbook
from riskapp.model.errors import InputError
from riskapp.model.quantities import Quantity
from tests.formats.sheets.test_reader import rows_of, saved, with_part

SHEET = "xl/worksheets/sheet1.xml"


def with_rows(data, tmp_path, rows):
    xml = f'<worksheet xmlns="{xlsx.SHEET_MAIN_NS}"><sheetData>{rows}</sheetData></worksheet>'
    return with_part(data / "sheets/cells.xlsx", tmp_path / "a.xlsx", SHEET, lambda _: xml)


def zipped(path, parts):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def test_a_cell_with_an_inline_string_and_a_value_is_read_once(data):
    assert rows_of(data / "sheets/inline-strings.xlsx")[1] == ["A1", "Leak", "4", "2", "2"]


@pytest.mark.parametrize("extension", ["xlsx", "xls", "ods"])
def test_a_duration_is_read_in_hours(data, extension):
    project = read_model([data / f"sheets/duration-cell.{extension}"]).project
    (worksheet,) = project.worksheets.values()
    assert risk.criticality(worksheet.modes[0], worksheet.scheme) == pytest.approx(0.00396)


@pytest.mark.parametrize("code", ["[h]:mm:ss", "[hh]:mm", "[mm]:ss"])
@pytest.mark.parametrize("unit", ["", " (h)", " (years)"])
def test_a_duration_in_event_data_is_in_hours_whatever_its_heading(tmp_path, code, unit):
    book = openpyxl.Workbook()
    book.active.append(["Event", "Failure rate (/h)", f"Test interval{unit}"])
    book.active.append(["Valve", 1e-6, timedelta(hours=720, minutes=30)])
    book.active["C2"].number_format = code
    book.save(tmp_path / "events.xlsx")
    (event,) = read_model([tmp_path / "events.xlsx"]).project.events.values()
    assert event.data.interval == Quantity(720.5, "h")


def test_cells_without_addresses_or_of_odd_types_keep_their_places(data, tmp_path):
    cells = '<c r="A1"/><c><v>NaN</v></c><c t="inlineStr"><v>a</v></c><c t="b"><v>1</v></c>'
    cells += '<c t="d"><v>2025-03-04T00:00:00Z</v></c><c t="e"><v>#N/A</v></c>'
    sheet = read_workbook(with_rows(data, tmp_path, f'<row r="1"/><row>{cells}</row>')).sheets[0]
    assert sheet.rows == {1: {1: "NaN", 2: "a", 3: "TRUE", 4: "2025-03-04", 5: "#N/A"}}


def test_inline_strings_read_alike_with_formatting_and_without(data, tmp_path):
    texts = ["<t>007</t>", "<r><t>0</t></r><r><t>07</t></r>", "<t/>", "<t>=A1_x000A_b</t>"]
    cells = "".join(f'<c t="inlineStr"><is>{text}</is></c>' for text in texts)
    sheet = read_workbook(with_rows(data, tmp_path, f"<row>{cells}</row>")).sheets[0]
    assert (sheet.rows, sheet.uncalculated) == ({0: {0: "007", 1: "007", 3: "=A1\nb"}}, set())


def test_strict_open_xml_reads_the_same(data, tmp_path):
    with zipfile.ZipFile(data / "sheets/cells.xlsx") as source:
        parts = {name: source.read(name) for name in source.namelist()}
    for strict, usual in xlsx._STRICT.items():
        parts = {name: content.replace(usual, strict) for name, content in parts.items()}
    assert rows_of(zipped(tmp_path / "a.xlsx", parts)) == rows_of(data / "sheets/cells.xlsx")


def test_a_look_that_breaks_the_standard_does_not_matter(data, tmp_path):
    def broken(xml):
        return xml.replace(b"<font>", b'<font><family val="34"/>').replace(b"<xf ", b'<xf id="1" ')

    path = with_part(data / "sheets/cells.xlsx", tmp_path / "a.xlsx", "xl/styles.xml", broken)
    assert rows_of(path) == rows_of(data / "sheets/cells.xlsx")


def test_empty_cells_and_oversized_sheets_are_never_parsed(data, tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx._CellParser, "parse_row", None)
    monkeypatch.setattr(xlsx, "MAX_ROWS", 3)
    hollow = "".join(f'<row r="{n}" ht="9"><c r="A{n}" s="1"/></row>' for n in range(1, 9))
    filled = hollow.replace("/>", "><v>1</v></c>")
    with pytest.raises(InputError, match="limit of 3 filled rows"):
        read_workbook(with_rows(data, tmp_path, filled))
    assert b"<row" not in xlsx._without_empty_cells(hollow.encode())


def test_a_binary_workbook_is_called_what_it_is(tmp_path):
    with pytest.raises(InputError, match=r"binary workbook \(\.xlsb\)"):
        read_workbook(zipped(tmp_path / "a.xlsx", {"xl/workbook.bin": b"\x83\x01\x00"}))


def test_a_workbook_with_a_password_is_called_what_it_is(tmp_path):
    excel = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + "EncryptedPackage".encode("utf-16-le")
    manifest = {"META-INF/manifest.xml": "<manifest:encryption-data/>", "content.xml": b"\x9c"}
    for path in (saved(tmp_path, excel, "a.xlsx"), zipped(tmp_path / "a.ods", manifest)):
        with pytest.raises(InputError, match="protected by a password"):
            read_workbook(path)


def test_delimited_text_does_not_wait_for_openpyxl(data):
    code = (
        "import sys, pathlib; from riskapp.formats.importing import read_model; "
        "read_model([pathlib.Path(sys.argv[1])]); assert 'openpyxl' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code, data / "spreadsheets/french.csv"], check=True)
