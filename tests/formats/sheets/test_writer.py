"""Text stays text, and numbers keep their value."""

import csv

import openpyxl
import pytest

from riskapp.display.table import Column, Table
from riskapp.formats.files import TABLE_EXTENSIONS
from riskapp.formats.sheets import writer
from riskapp.formats.sheets.reader import read_workbook
from riskapp.formats.sheets.writer import stream_table, write_tables
from riskapp.model.errors import InputError

TEXTS = [
    "=1+1",
    "+A1",
    "-28 V",
    "@home",
    "'=1",
    "1.10",
    "<r>a</r>",
    "_x000D_",
    'a "b",\nc',
    "{=1}",
    "λ",
    "a;=1+1",
    "a;'=1\t@b\n- c; =2",
    "it's; 'quoted'",
]
TABLE = Table(
    "Texts", [Column("=Name"), Column("P", "probability")], [(t, 1.25e-30) for t in TEXTS]
)


@pytest.mark.parametrize("extension", TABLE_EXTENSIONS)
@pytest.mark.parametrize("streamed", [False, True])
def test_cells_read_back_unchanged(tmp_path, extension, streamed):
    path = tmp_path / f"out{extension}"
    if streamed:
        stream_table(path, Table("Texts", TABLE.columns, ()), iter(TABLE.rows))
    else:
        write_tables(path, [TABLE])
    rows = [list(cells.values()) for cells in read_workbook(path).sheets[0].rows.values()]
    assert rows == [["=Name", "P"], *([text, "1.25e-30"] for text in TEXTS)]


def test_no_text_becomes_a_formula(tmp_path):
    write_tables(tmp_path / "out.xlsx", [TABLE])
    assert {
        cell.data_type for cell in openpyxl.load_workbook(tmp_path / "out.xlsx").active["A"]
    } == {"s"}
    write_tables(tmp_path / "out.csv", [TABLE])
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as lines:
        assert not any(row[0].startswith(("=", "+", "-", "@")) for row in csv.reader(lines))


@pytest.mark.parametrize("separator", ",;\t")
def test_no_formula_starts_a_cell_whatever_separator_is_expected(tmp_path, separator):
    texts = ["\t=1+1", "\tplain", "a;=1+1", 'b;"=1+1"', "c\t@SUM(A1)", "d\n+A1", "e; =1"]
    write_tables(
        tmp_path / "out.csv", [Table("T", [Column("A"), Column("B")], [("x", t) for t in texts])]
    )
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as lines:
        cells = [cell for row in csv.reader(lines, delimiter=separator) for cell in row]
    assert not [cell for cell in cells if cell.lstrip(' "').startswith(("=", "+", "@", "\t"))]
    (sheet,) = read_workbook(tmp_path / "out.csv").sheets
    assert [cells[1] for cells in sheet.rows.values()][1:] == [text.strip() for text in texts]


def test_a_long_name_with_emoji_is_cut_by_excels_count(tmp_path):
    write_tables(tmp_path / "out.xlsx", [Table("🚀" * 40, TABLE.columns, ())] * 2)
    assert openpyxl.load_workbook(tmp_path / "out.xlsx").sheetnames == ["🚀" * 15, "🚀" * 13 + " 2"]


def test_sheets_get_names_that_excel_takes_and_drop_downs_of_any_text(tmp_path):
    tables = [Table(title, TABLE.columns, TABLE.rows) for title in ("a/b", "A:B", "x" * 40, "")]
    write_tables(tmp_path / "out.xlsx", tables, {0: ["Low, very", "=High"]})
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert book.sheetnames == ["a b", "A B 2", "x" * 31, "Table", "Lists"]
    assert book["a b"].data_validations.dataValidation[0].formula1 == "Lists!$A$1:$A$2"
    assert [cell.value for cell in book["Lists"]["A"]] == ["Low, very", "=High"]


def test_text_too_long_for_excel_is_not_cut_in_silence(tmp_path):
    (warning,) = write_tables(tmp_path / "out.xlsx", [Table("T", [Column("A")], [["x" * 40_000]])])
    assert "cell A2: The text was cut" in warning


def test_too_many_rows_are_refused_and_leave_no_file(tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "_EXCEL_ROWS", 600)
    with pytest.raises(InputError, match="too large for Excel"):
        stream_table(tmp_path / "out.xlsx", TABLE, iter(lambda: ("a", 0.5), None))
    assert not list(tmp_path.iterdir())
