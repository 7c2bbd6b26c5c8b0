"""An export's formulas, as LibreOffice works them out, agree with Riskapp under every scheme."""

import random
from dataclasses import replace

import openpyxl
import pytest

from riskapp.analysis.fmeca import risk
from riskapp.analysis.fmeca.columns import all_columns
from riskapp.analysis.fmeca.single_points import with_single_points
from riskapp.formats.fmeca.reader import add_fmeca
from riskapp.formats.fmeca.writer import write_cil, write_fmeca
from riskapp.formats.sheets.reader import read_workbook
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.fmeca_fields import SCREENS, scheme_fields
from riskapp.model.fmeca_scales import nasa_scale, reverse_scale, with_scale
from riskapp.model.fmeca_schemes import SCHEMES, THESIS, Level, Scale, SchemeKind
from riskapp.model.functions import Component, Function, Role
from riskapp.model.keys import by_key
from riskapp.model.project import Project
from tests.formats.fmeca.libreoffice import saved_by_libreoffice

ASSUMED = with_scale(THESIS, "severity", replace(THESIS.severity, assumed=True))
MIXED = Scale("Occurrence", (Level("Never"), Level(1), Level(2), Level(4)))
VARIANTS = [
    *SCHEMES.values(),
    ASSUMED,
    with_scale(THESIS, "occurrence", MIXED),
    reverse_scale(reverse_scale(SCHEMES[SchemeKind.TEN_POINT], "severity"), "detection"),
    reverse_scale(SCHEMES[SchemeKind.ACTION_PRIORITY], "detection"),
    replace(SCHEMES[SchemeKind.ECSS], rpn_limit=None),
    replace(SCHEMES[SchemeKind.MIL_STD_1629A], single_point_limit=None, severity_limit=None),
    replace(SCHEMES[SchemeKind.NASA], severity=nasa_scale(["1R2", "2/1R"])),
    replace(SCHEMES[SchemeKind.NASA], severity_limit=1, single_point_limit=2),
]
FUNCTION = Function(number="1", name="Store gas")
TANK = Component(name="Tank", functions={FUNCTION.key: Role.NEEDED})


def random_mode(generator, scheme):
    values = {"single_point": generator.choice([None, None, True, False])}
    for name, scale in scheme.scales.items():
        ratings = [level.value for level in scale.levels] * 2 + [None, None, "TBD", 0, 2.5, 12]
        values[name] = generator.choice(ratings)
        values[f"residual_{name}"] = generator.choice([None, generator.choice(ratings)])
    values |= {name: generator.choice(["Pass"] * 5 + ["N/A", "Fail", ""]) for name in SCREENS}
    values = {name: value for name, value in values.items() if name in scheme_fields(scheme)}
    return FailureMode(name="Leaks", component=generator.choice([None, None, TANK.key]), **values)


def project_with(schemes, rows):
    generator = random.Random(1)
    worksheets = [
        Worksheet(
            name=f"W{number}",
            scheme=scheme,
            modes=tuple(random_mode(generator, scheme) for _ in range(rows)),
        )
        for number, scheme in enumerate(schemes)
    ]
    return Project(
        functions=by_key(FUNCTION), components=by_key(TANK), worksheets=by_key(*worksheets)
    )


def test_the_formulas_give_what_riskapp_gives(tmp_path):
    project, path = project_with(VARIANTS, 50), tmp_path / "out.xlsx"
    write_fmeca(project, path)
    openpyxl.load_workbook(path).save(path)  # This drops the saved results.
    book = openpyxl.load_workbook(saved_by_libreoffice([path])[0], data_only=True)
    for worksheet in project.worksheets.values():
        header, *rows = list(book[worksheet.name].values)[2 * worksheet.scheme.is_assumed :]
        columns, scheme = all_columns(project, worksheet), worksheet.scheme
        for mode, cells in zip(with_single_points(project, worksheet).modes, rows, strict=True):
            shown = {k: None if v == "" else v for k, v in zip(header, cells, strict=True)}
            assert (shown["Critical"] or "") == risk.verdict(mode, scheme), shown
            assert bool(shown["Why critical"]) == bool(shown["Critical"])
            for name in columns.keys() & {"rpn", "residual_rpn", "action_priority"}:
                expected = columns[name].get(mode)
                assert shown[columns[name].heading] == pytest.approx(expected), (name, mode)


@pytest.mark.parametrize("extension", [".xlsx", ".csv"])
def test_every_scheme_comes_back_as_it_was(tmp_path, extension):
    path = tmp_path / f"out{extension}"
    write_fmeca(project_with(VARIANTS, 2), path)
    back = add_fmeca(Project(), read_workbook(path)).project
    assert [worksheet.scheme for worksheet in back.worksheets.values()] == VARIANTS


@pytest.mark.parametrize("write", [write_fmeca, write_cil])
@pytest.mark.parametrize("extension", [".xlsx", ".csv"])
def test_an_export_says_that_a_scale_was_assumed(tmp_path, write, extension):
    write(project_with([ASSUMED], 9), tmp_path / f"out{extension}")
    first = read_workbook(tmp_path / f"out{extension}").sheets[0]
    assert "assumed" in str(first.rows).casefold()
