"""Categories, limits and lists that come back edited. The content is invented, model-labelled."""

import csv
from dataclasses import replace

import openpyxl
import pytest

from riskapp.analysis.fmeca.checks import fmeca_problems
from riskapp.formats.changes import Side
from riskapp.formats.fmeca import exported
from riskapp.formats.fmeca.writer import write_cil, write_fmeca
from riskapp.model.edits import fmeca as edits
from riskapp.model.fmeca_scales import with_scale
from riskapp.model.fmeca_schemes import SchemeKind
from riskapp.model.project import Project
from tests.formats.fmeca.colleague import Colleague
from tests.formats.fmeca.test_round_trip import column, cooling, merge, typed, worksheet_of


def rated(kind, **severities):
    project = edits.put_worksheet(Project(), edits.new_worksheet(Project(), "Feed", kind))
    for row, (name, severity) in enumerate(severities.items()):
        project = typed(project, row, name=name, severity=severity)
    return project


def errors(project):
    return [problem for problem in fmeca_problems(project) if problem.severity == "error"]


@pytest.mark.parametrize("write", [write_fmeca, write_cil])
def test_an_ecss_suffix_typed_in_excel_marks_its_column_and_clears_none(tmp_path, write):
    project, path = rated(SchemeKind.ECSS, Bursts="1SP", Leaks="3"), tmp_path / "out.xlsx"
    write(project, path)
    colleague = Colleague(path).edit("Bursts", Severity_category="2 sh")
    imported = merge(project, colleague.edit("Leaks", Severity_category="2SP").save())
    modes = worksheet_of(imported.project).modes
    assert [(m.severity, m.single_point, m.safety_hazard) for m in modes] == [
        (2, True, True),
        (2, True, None),
    ]
    assert not imported.warnings


def test_nasa_paths_typed_on_both_sides_join_the_scale_without_a_clash(tmp_path):
    project, path = rated(SchemeKind.NASA, Sticks="3", Leaks="3"), tmp_path / "out.xlsx"
    write_fmeca(project, path)
    Colleague(path).edit("Sticks", Criticality_category="1r2").save()
    imported = merge(typed(project, 1, severity="2R3"), path)
    assert column(imported.project, "Criticality category") == ["1R2", "2R3"]
    assert not imported.warnings
    assert not errors(imported.project)


def test_a_limit_that_clears_rows_says_how_many(tmp_path):
    project, path = cooling(), tmp_path / "out.xlsx"
    write_fmeca(project, path)
    book = openpyxl.load_workbook(path)
    (row,) = (row for row in book["Scales"] if row[1].value == "RPN limit")
    row[3].value = 200  # 'Tears' has 126. 'Stalls' stays, by its severity.
    book.save(path)
    (change,) = merge(project, path).changes
    assert change.note == "It takes 1 row off the critical items list."


def edit_csv(path, row, cells):
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    rows[row] |= cells
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)


def test_a_cil_in_csv_brings_its_rationale_and_overwrites_nothing_unasked(tmp_path):
    project, path = cooling(), tmp_path / "cil.csv"
    key, scheme = worksheet_of(project).key, worksheet_of(project).scheme
    assumed = with_scale(scheme, "severity", replace(scheme.severity, assumed=True))
    project = edits.set_scheme(project, key, assumed)
    write_cil(project, path)
    assert merge(project, path).project == project
    edit_csv(path, 0, {"Retention rationale": "Two fans", "Detection": "1"})
    imported = merge(project, path, prefer=Side.OURS)
    assert imported.project == typed(project, 0, rationale="Two fans")
    assert [change.subject for change in imported.changes if change.is_clash] == ["Detection"]


def test_a_cil_of_several_worksheets_in_csv_goes_back_to_each(tmp_path):
    project, path = cooling(), tmp_path / "cil.csv"
    copy = edits.copied_worksheet(project, worksheet_of(project).key)
    project = edits.put_worksheet(project, copy)
    write_cil(project, path)
    edit_csv(path, -1, {"Retention rationale": "Inspected"})
    expected = edits.set_cells(project, copy.key, [(4, "rationale", "Inspected")])
    assert merge(project, path).project == expected


def test_a_cil_workbook_has_a_row_for_each_item_and_merges_without_its_base(tmp_path):
    project, path = cooling(), tmp_path / "cil.xlsx"
    write_cil(project, path)
    colleague = Colleague(path).edit("Tears", Retention_rationale="Inspected")
    items = [row[0] for row in colleague.book["Critical items"].iter_rows(values_only=True)]
    assert items[-3:] == ["Item", "Cabin fan", "Filter"]
    del colleague.book[exported.BASE_SHEET]
    imported = merge(project, colleague.save())
    assert imported.project == typed(project, 4, rationale="Inspected")
    assert not imported.warnings


@pytest.mark.parametrize("extension", [".csv", ".xlsx"])
def test_an_empty_cil_with_no_base_adds_no_worksheet(tmp_path, extension):
    project, path = rated(SchemeKind.NASA, Sticks="3"), tmp_path / f"cil{extension}"
    write_cil(project, path)
    if extension == ".xlsx":
        colleague = Colleague(path)
        del colleague.book[exported.BASE_SHEET]
        colleague.save()
    imported = merge(project, path)
    assert imported.project == project
    assert (imported.summary, imported.warnings) == ("no changes to the FMECA", ())
