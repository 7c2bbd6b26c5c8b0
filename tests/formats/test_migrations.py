"""Projects of format version 1 keep their data, and ask where its import had guessed."""

import json
from dataclasses import replace

import pytest

from riskapp.analysis.fmeca.critical import item_criticalities
from riskapp.analysis.tops.assess import assess
from riskapp.formats.project_file import load_project, save_project
from riskapp.model.edits.fmeca import put_worksheet
from riskapp.model.fmeca import ExtraColumn, FailureMode, Worksheet
from riskapp.model.fmeca_fields import shown_fields
from riskapp.model.fmeca_scales import confirm_scales
from riskapp.model.fmeca_schemes import SCHEMES, THESIS
from riskapp.model.laws import PeriodicTest
from riskapp.model.project import Conversion, Project
from riskapp.model.quantities import Quantity
from tests.analysis.quantified import drawn


@pytest.fixture
def reopened(tmp_path):
    """Defaults are not written, so a worksheet with no newer field is as version 1 saved it."""

    def reopen(worksheet):
        return as_version_1(put_worksheet(Project(), worksheet), tmp_path).worksheets[worksheet.key]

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


def as_version_1(project, tmp_path):
    path = tmp_path / "old.risk"
    save_project(project, path)
    path.write_text(json.dumps(json.loads(path.read_text("utf-8")) | {"version": 1}))
    return load_project(path)


@pytest.mark.parametrize(("first_test", "kept"), [(720.0, None), (100.0, Quantity(100.0, "h"))])
def test_a_first_test_is_kept_only_if_it_differs_from_the_interval(tmp_path, first_test, kept):
    valve = PeriodicTest(Quantity(1e-5, "/h"), Quantity(720.0, "h"), Quantity(first_test, "h"))
    saved = drawn({"Top": "or Valve"}, Valve=valve)
    opened = as_version_1(saved, tmp_path)
    assert opened.events["Valve"].data == replace(valve, first_test=kept)
    assert assess(opened, "Top").probability == assess(saved, "Top").probability


def test_a_mixed_tree_of_version_1_is_converted_per_event(tmp_path):
    opened = as_version_1(drawn({"Top": "or A B"}, A=1e-5, B="very-low"), tmp_path)
    assert assess(opened, "Top").conversion is Conversion.EVENTS
