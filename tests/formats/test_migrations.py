"""Worksheets of format version 1 keep their ratings, and ask where its import had guessed."""

import json
from dataclasses import replace

import pytest

from riskapp.analysis.fmeca.critical import item_criticalities
from riskapp.formats.project_file import load_project, save_project
from riskapp.model.edits.fmeca import put_worksheet
from riskapp.model.fmeca import ExtraColumn, FailureMode, Worksheet
from riskapp.model.fmeca_fields import shown_fields
from riskapp.model.fmeca_scales import confirm_scales
from riskapp.model.fmeca_schemes import SCHEMES, THESIS
from riskapp.model.project import Project


@pytest.fixture
def reopened(tmp_path):
    """Defaults are not written, so a worksheet with no newer field is as version 1 saved it."""

    def reopen(worksheet):
        path = tmp_path / "old.risk"
        save_project(put_worksheet(Project(), worksheet), path)
        path.write_text(json.dumps(json.loads(path.read_text("utf-8")) | {"version": 1}))
        return load_project(path).worksheets[worksheet.key]

    return reopen


def test_a_scale_typed_downwards_keeps_its_results_and_asks(reopened):
    downwards = replace(THESIS.severity, levels=THESIS.severity.levels[::-1])
    scheme = reopened(Worksheet(name="W", scheme=replace(THESIS, severity=downwards))).scheme
    assert scheme.severity.assumed
    assert confirm_scales(scheme) == THESIS


@pytest.mark.parametrize(
    ("kind", "severities", "assumed"),
    [
        ("ten-point", [5, 2, 4], True),
        ("ten-point", [5, 2, 6], False),
        ("ten-point", [5], False),
        ("two-ratings", [1, 4], True),
        ("two-ratings", [None], False),
        ("thesis", [1, 2, 4], False),
    ],
)
def test_a_scale_that_may_have_been_misread_is_assumed(reopened, kind, severities, assumed):
    modes = tuple(FailureMode(severity=severity, occurrence=2) for severity in severities)
    saved = Worksheet(name="W", scheme=SCHEMES[kind], modes=modes)
    opened = reopened(saved)
    assert opened.scheme.is_assumed == assumed
    assert replace(opened, scheme=confirm_scales(opened.scheme)) == saved


@pytest.mark.parametrize("columns", [(), ("name", "p", "n")])
def test_an_added_column_of_mission_phases_becomes_the_field(reopened, columns):
    inputs = {"severity": "II", "effect_probability": 1, "mode_ratio": 1, "failure_rate": 10}
    added = (ExtraColumn(key="p", heading="Mission Phase"), ExtraColumn(key="n", heading="Note"))
    modes = (
        FailureMode(operating_time=1, extra={"p": "Launch", "n": "Shaken"}, **inputs),
        FailureMode(operating_time=1000, extra={"p": "Orbit"}, **inputs),
    )
    scheme = SCHEMES["mil-std-1629a"]
    opened = reopened(
        Worksheet(name="W", scheme=scheme, columns=columns, extra_columns=added, modes=modes)
    )
    assert [(m.phase, m.extra) for m in opened.modes] == [
        ("Launch", {"n": "Shaken"}),
        ("Orbit", {}),
    ]
    assert opened.extra_columns == added[1:]
    assert {"phase", "n"} <= set(shown_fields(opened))
    assert list(item_criticalities(opened).values()) == [1e-5, 0.01]
