"""Exports are fit for a review, and import again with nothing lost."""

from dataclasses import replace

import openpyxl
import pytest

from riskapp.analysis.fmeca.columns import all_columns, filled
from riskapp.formats.fmeca.reader import add_fmeca
from riskapp.formats.fmeca.writer import write_cil, write_fmeca
from riskapp.formats.sheets.reader import read_workbook
from riskapp.model.edits import fmeca as edits
from riskapp.model.errors import InputError
from riskapp.model.fmeca_schemes import THESIS, Level, Scale, SchemeKind
from riskapp.model.keys import by_key
from riskapp.model.project import Project
from tests.formats.fmeca.grids import Read
from tests.formats.fmeca.test_forms import FORMS


def content(project):
    """All that the worksheets say, without keys."""
    return [
        (
            worksheet.name,
            worksheet.scheme,
            {c.heading: [c.get(m) for m in worksheet.modes] for c in columns if c.name in used},
            [getattr(project.functions.get(m.function), "number", "") for m in worksheet.modes],
            [
                getattr(project.components.get(m.component), "subsystem", "")
                for m in worksheet.modes
            ],
        )
        for worksheet in project.worksheets.values()
        for columns in [all_columns(project, worksheet).values()]
        for used in [filled(columns, worksheet.modes)]
    ]


def through(path, project, into=None):
    assert not write_fmeca(project, path)
    return add_fmeca(into or Project(), read_workbook(path))


@pytest.fixture
def awkward():
    """Three worksheets with all that an import would otherwise tidy up or guess."""
    project = Project()
    names = {"A/B: the first of all the worksheets": SchemeKind.THESIS}
    names |= {"Scales": SchemeKind.TEN_POINT, "=MIL": SchemeKind.MIL_STD_1629A}
    for name, kind in names.items():
        project = edits.put_worksheet(project, edits.new_worksheet(project, name, kind))
    first, second, third = project.worksheets
    harm = Scale("Harm", (Level(1, 'None; "at all"'), Level(2, "=2"), Level(5, "Death")))
    project = edits.set_scheme(project, first, replace(THESIS, severity=harm, severity_limit=5))
    project = edits.add_column(project, first, "Sev")
    extra = project.worksheets[first].extra_columns[0].key
    cells = {
        first: [
            {"function": "1.10 Cool", "name": "=1+1", "causes": "-28 V\n@ 'end'", extra: "007"},
            {"name": "Total", "severity": "5", "occurrence": "2.5", "detection": "1"},
            {"causes": '"', "rationale": "<b>5 V</b> & $x_1$ λ", "residual_severity": "2"},
            {"number": "X", "function": "Cool", "component": "Fan", "name": "Approved by:"},
        ],
        second: [{"name": "Low", "severity": "1", "occurrence": "2", "detection": "3"}],
        third: [
            {"severity": "II", "occurrence": "B", "failure_rate": "3 FIT", "mode_ratio": "0.3"}
        ],
    }
    for key, rows in cells.items():
        typed = [(row, *cell) for row, values in enumerate(rows) for cell in values.items()]
        project = edits.set_cells(project, key, typed)
    (fan,) = project.components.values()
    return replace(project, components=by_key(replace(fan, subsystem="Air")))


@pytest.mark.parametrize("extension", [".xlsx", ".csv", ".tsv"])
def test_nothing_is_lost(tmp_path, awkward, extension):
    back = through(tmp_path / f"out{extension}", awkward)
    assert content(back.project) == content(awkward)
    assert not back.warnings


@pytest.mark.parametrize("extension", [".xlsx", ".csv"])
def test_every_form_survives_export_and_import(tmp_path, extension):
    for title, form in FORMS.items():
        project = Read(form.split("\n=>")[0]).project
        back = through(tmp_path / f"out{extension}", project).project
        assert content(back) == content(project), title


def test_the_workbook_is_fit_for_a_review(tmp_path):
    project = Read("Failure mode|S|O|D|Supplier\n=1+1|9|4|2|Acme\nSplits|3|2|5").project
    write_fmeca(project, tmp_path / "out.xlsx")
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    sheet = book["FMEA"]
    assert {"CIL", "Scales"} <= set(book.sheetnames)
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("B2", "A1:J3")
    assert (sheet["A2"].value, sheet["A2"].data_type) == ("=1+1", "s")
    assert sheet["A2"].alignment.wrap_text
    assert sheet["E2"].value == '=IF(COUNT($B2,$C2,$D2)=3,$B2*$C2*$D2,"")'
    assert len(sheet.data_validations.dataValidation) == 3
    assert len(sheet.conditional_formatting) == 1
    saved = openpyxl.load_workbook(tmp_path / "out.xlsx", data_only=True)["FMEA"]
    assert [saved[cell].value for cell in ("E2", "F2", "H2")] == [72, "Yes", "Acme"]


@pytest.mark.parametrize("extension", [".xlsx", ".csv"])
def test_the_cil_holds_the_critical_rows_with_their_reasons(tmp_path, extension):
    path = tmp_path / f"cil{extension}"
    write_cil(Read("Item|Failure mode|S|O|D\nFan|Stalls|9|4|3\nDuct|Splits|3|2|5").project, path)
    last = list(read_workbook(path).sheets[0].rows.values())[-1]
    assert list(last.values())[:2] == ["Fan", "Stalls"]
    assert "RPN 108 ≥ 100; severity 9 (hazardous with warning)" in last.values()
    (worksheet,) = add_fmeca(Project(), read_workbook(path)).project.worksheets.values()
    assert [mode.name for mode in worksheet.modes] == ["Stalls"]


def test_an_unknown_worksheet_is_refused(tmp_path, awkward):
    with pytest.raises(InputError, match="Did you mean 'Scales'"):
        write_fmeca(awkward, tmp_path / "out.csv", "Scale")
