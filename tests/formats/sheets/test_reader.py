"""Every kind of file gives the same cells, or a plain error."""

import random
import zipfile

import openpyxl
import pytest
import xlsxwriter

from riskapp.formats.sheets import archive, workbook
from riskapp.formats.sheets.reader import read_workbook
from riskapp.formats.sheets.simple_table import find_table
from riskapp.model.errors import InputError

CLEAN = [["Pièce", "Taux", "Note"], ["Vérin", "0.25", "usé, déchiré"], ["Arrêt", "7", "a; b"]]


def rows_of(path):
    return [list(cells.values()) for cells in read_workbook(path).sheets[0].rows.values()]


def saved(tmp_path, content, name="table.csv"):
    path = tmp_path / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def with_part(source, target, name, change):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as new:
        for part in old.namelist():
            new.writestr(part, change(old.read(part)) if part == name else old.read(part))
    return target


@pytest.mark.parametrize("extension", ["xlsx", "xls", "ods"])
def test_cells_read_as_they_show_but_are_never_rounded(data, tmp_path, extension):
    misnamed = saved(tmp_path, (data / f"sheets/cells.{extension}").read_bytes())
    sheet, hidden = read_workbook(misnamed).sheets
    assert sheet.rows == {
        0: {0: "Gravità λ", 1: "two\nlines", 2: "Indented"},
        1: {0: "1.10", 1: "0.000123456", 2: "007", 3: "55%"},
        2: {0: "2025-03-04", 1: "6", 2: "=1+1"},
        3: {0: "Merged"},
    }
    assert sheet.merges == [(3, 0, 4, 1)]
    assert (sheet.hidden_columns, sheet.hidden, hidden.hidden) == ({3}, False, True)
    assert sheet.dates == {(2, 0): 45720}
    assert sheet.indents == ({} if extension == "ods" else {(0, 2): 8})
    assert sheet.place(2, 27) == "sheet 'Cells', cell AB3"


def test_a_formula_without_a_result_is_marked(data):
    (sheet,) = read_workbook(data / "spreadsheets/stated-rpn.xlsx").sheets
    assert (sheet.cell(1, 4), sheet.uncalculated) == ("=B2*C2*D2", {(1, 4)})


def test_values_hidden_under_a_merged_cell_are_not_read(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "merged.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.merge_range("A1:B2", "shown")
        sheet.write_column("B1", ["hidden", "hidden", "below"])
    assert rows_of(tmp_path / "merged.xlsx") == [["shown"], ["below"]]


def test_one_far_away_cell_costs_one_cell(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "near", "far"
    book.save(tmp_path / "sparse.xlsx")
    (sheet,) = read_workbook(tmp_path / "sparse.xlsx").sheets
    assert sheet.rows == {0: {0: "near"}, 1_048_575: {16_383: "far"}}


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac_roman", "cp850"],
)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "text",
    [
        'Pièce,Taux,Note\nVérin,0.25,"usé, déchiré"\nArrêt,7,a; b\n',
        'Pièce;Taux;Note\nVérin;0,25;usé, déchiré\nArrêt;7;"a; b"',
        "Pièce \t Taux\tNote\n\n Vérin\t0,25 \tusé, déchiré\t\nArrêt\t7\ta; b\n\t\t\n",
        "sep=|\nPièce|Taux|Note\nVérin|0.25|usé, déchiré\nArrêt|7|a; b",
        'Pièce, Taux, Note\nVérin, 0.25, "usé, déchiré"\nArrêt, 7, a; b',
    ],
    ids=["commas", "semicolons", "tabs", "stated", "padded"],
)
def test_delimited_text_reads_the_same_however_it_was_saved(tmp_path, text, ending, encoding):
    assert rows_of(saved(tmp_path, text.replace("\n", ending).encode(encoding))) == CLEAN


def test_a_guessed_code_page_is_said(tmp_path):
    text = "\n".join(["Отказ;Причина", "Двигатель не запускается;Обрыв обмотки двигателя"])
    book = read_workbook(saved(tmp_path, text.encode("cp1251")))
    assert book.sheets[0].cell(0, 0) == "Отказ"
    assert "cp1251" in book.warnings[0]


def test_a_comma_that_may_mark_thousands_is_left_alone(tmp_path):
    assert rows_of(saved(tmp_path, "Event;Hours\nA;8,760"))[1] == ["A", "8,760"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b'a,b\n1,"open\n2,3\n', "row 2: A quotation mark is never closed"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "neither a spreadsheet nor a text"),
        (b"<html><table></table></html>", "web page"),
        (b"PK\x03\x04 cut short", "damaged"),
        ("a,b".encode("utf-16")[:-1], "damaged or cut short"),
    ],
)
def test_what_is_no_table_gets_a_plain_error(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read_workbook(saved(tmp_path, content))


def test_entities_are_never_expanded(data, tmp_path):
    declared = b'<!DOCTYPE sst [<!ENTITY a "text">]><sst><si><t>&a;</t></si></sst>'
    path = with_part(
        data / "sheets/cells.xlsx", tmp_path / "a.xlsx", "xl/sharedStrings.xml", lambda _: declared
    )
    with pytest.raises(InputError, match="never expanded"):
        read_workbook(path)


def test_files_past_the_limits_are_refused(data, tmp_path, monkeypatch):
    def repeated(xml):
        return xml.replace(
            b"<table:table-row ", b'<table:table-row table:number-rows-repeated="900000" ', 1
        )

    with pytest.raises(InputError, match="limit of 250,000 filled rows"):
        read_workbook(
            with_part(data / "sheets/cells.ods", tmp_path / "a.ods", "content.xml", repeated)
        )
    monkeypatch.setattr(workbook, "MAX_ROWS", 3)
    with pytest.raises(InputError, match="limit of 3 filled rows"):
        read_workbook(saved(tmp_path, "a,b\n" * 4))
    with monkeypatch.context() as patch:
        patch.setattr(archive, "_MAX_ELEMENTS", 20)
        with pytest.raises(InputError, match="limit of 20 XML elements"):
            read_workbook(data / "sheets/cells.xlsx")
    monkeypatch.setattr(archive, "MAX_UNPACKED_BYTES", 2**20)
    padded = with_part(
        data / "sheets/cells.xlsx", tmp_path / "a.xlsx", "xl/styles.xml", lambda x: x + b" " * 2**22
    )
    with pytest.raises(InputError, match="1 MB when unpacked"):
        read_workbook(padded)


@pytest.mark.parametrize(
    ("name", "part"),
    [
        ("sheets/cells.xlsx", "xl/worksheets/sheet1.xml"),
        ("sheets/cells.xlsx", None),
        ("sheets/cells.ods", "content.xml"),
        ("sheets/cells.xls", None),
        ("spreadsheets/french.csv", None),
        ("spreadsheets/italian.txt", None),
    ],
)
def test_damaged_files_give_a_result_or_a_plain_error(data, tmp_path, name, part):
    generator = random.Random(name)

    def damaged(content):
        changed = bytearray(content)
        for _ in range(generator.randint(1, 4)):
            changed[generator.randrange(len(changed))] = generator.choice(b'09A"-;\x00\xff')
        return bytes(changed)

    outcomes = set()
    for _ in range(120):
        if part:
            path = with_part(data / name, tmp_path / "damaged", part, damaged)
        else:
            path = saved(tmp_path, damaged((data / name).read_bytes()))
        try:
            read_workbook(path)
            outcomes.add("read")
        except InputError as error:
            outcomes.add(error.file)
    assert outcomes == {"read", path}


def test_a_simple_table_is_found_under_a_title_without_units_or_totals(tmp_path):
    text = "Rates, B\n\nEVENT NAME,Failure rate (FIT),Time,Who\n-,-,[h],-\nSum,3,5,Lab\nTotal,3,5"
    synonyms = {"event": ["event name"], "rate": ["failure rate"], "time": [], "label": []}
    book = read_workbook(saved(tmp_path, text))
    table = find_table(book, synonyms, ["event"])
    (record,) = table.records
    assert [record[name] for name in synonyms] == ["Sum", "3", "5", ""]
    assert (table.others, table.units[1], table.units[2]) == ({3: "Who"}, "FIT", "h")
    assert str(record.error("rate", "No.")).endswith("table.csv, cell B5: No.")
    assert find_table(book, synonyms, ["event", "label"]) is None


def test_a_comma_in_a_column_of_numbers_with_points_may_be_a_list_and_stays(tmp_path):
    path = saved(tmp_path, "Steps;Rate\n1.1;0,25\n2,3;0,5\n")
    assert rows_of(path)[1:] == [["1.1", "0.25"], ["2,3", "0.5"]]


@pytest.mark.parametrize(("rate", "is_doubtful"), [("2e-6", True), ("0.5", False), ("0,5", False)])
def test_a_point_that_may_part_thousands_between_semicolons_is_warned_of(
    tmp_path, rate, is_doubtful
):
    book = read_workbook(saved(tmp_path, f"Event;Rate;Interval\nValve;{rate};8.760\n"))
    assert ("'8.760' in cell C2" in "".join(book.warnings)) == is_doubtful
