from itertools import product

import pytest

from riskapp.analysis.fmeca import risk
from riskapp.analysis.fmeca.checks import MOST_OF_A_KIND, fmeca_problems
from riskapp.analysis.fmeca.critical import item_criticalities, pareto
from riskapp.analysis.fmeca.matrix import risk_matrix
from riskapp.analysis.fmeca.occurrence import suggested_occurrence
from riskapp.analysis.fmeca.tables import critical_table
from riskapp.figures.fmeca.charts import matrix_chart, pareto_chart
from riskapp.formats.importing import read_model
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.fmeca_schemes import SCHEMES, THESIS, SchemeKind
from riskapp.model.functions import Component, Function
from riskapp.model.keys import by_key
from riskapp.model.project import Project


def rated(severity, occurrence, detection=None, **others):
    return FailureMode(severity=severity, occurrence=occurrence, detection=detection, **others)


def sheet(*modes):
    return Worksheet(name="FMECA", modes=modes)


@pytest.mark.parametrize(
    ("kind", "top", "rule"),
    [
        (SchemeKind.THESIS, 4, lambda s, o, d: s * o * d > 8 or s == 4),
        (SchemeKind.TEN_POINT, 10, lambda s, o, d: s * o * d >= 100 or s >= 9),
        (SchemeKind.TWO_RATINGS, 4, lambda s, o, d: s * o >= 6 or s == 4),
    ],
)
def test_every_combination_of_ratings_follows_its_schemes_rule(kind, top, rule):
    for ratings in product(range(1, top + 1), repeat=3):
        assert risk.is_critical(rated(*ratings), SCHEMES[kind]) == rule(*ratings)
        assert bool(risk.critical_reason(rated(*ratings), SCHEMES[kind])) == rule(*ratings)


def test_letters_and_gaps_give_no_rpn_but_severity_still_counts():
    assert risk.rpn(rated(4, "B", 1), THESIS) is None
    assert risk.critical_reason(rated(4, None), THESIS) == "Severity 4 (loss of mission)"


def test_residual_ratings_left_blank_count_as_unchanged():
    assert risk.residual_rpn(rated(4, 3, 2), THESIS) is None
    assert risk.residual_rpn(rated(4, 3, 2, residual_occurrence=1), THESIS) == 8


def test_criticality_is_summed_by_item_and_class(data):
    project = read_model([data / "spreadsheets/mil-1629a.xlsx"]).project
    (worksheet,) = project.worksheets.values()
    figures = [risk.criticality(mode, worksheet.scheme) for mode in worksheet.modes]
    assert figures == [0.00396, 0.00162, 0.0004]
    doubled = Worksheet(name="", scheme=worksheet.scheme, modes=worksheet.modes * 2)
    assert list(item_criticalities(doubled).values()) == [0.00792, 0.00324, 0.0008]


def test_the_cil_goes_by_component_and_the_cfl_by_function():
    project = Project(
        components=by_key(Component(key="f", name="Fan"), Component(key="d", name="Duct")),
        functions=by_key(Function(key="c", number="1", name="Cool")),
    )
    worksheet = sheet(
        rated(4, 1, 1, name="loose"),
        rated(3, 3, 1, name="splits", component="d", function="c"),
        rated(1, 1, 1, name="hums", component="f"),
        rated(4, 1, 1, name="stalls", component="f"),
    )
    by_component = [row[:3] for row in critical_table(project, worksheet, "component").rows]
    assert by_component == [["Fan", "", "stalls"], ["Duct", "Cool", "splits"], ["", "", "loose"]]
    by_function = critical_table(project, worksheet, "function", only_rows=[1, 2, 3])
    assert [row[2] for row in by_function.rows] == ["splits", "stalls"]


def test_the_matrix_counts_each_mode_once():
    worksheet = sheet(rated(4, 1, 1), rated(4, 1, 2), rated(1.5, 3, 1), rated(2, None), rated(9, 1))
    matrix, chart = risk_matrix(worksheet), matrix_chart(worksheet)
    assert (matrix.rows[3][0], matrix.rows[1][2], matrix.unplaced) == ([0, 1], [2], 1)
    assert (chart.columns[4], matrix.rows[1][4]) == ("Not rated", [3])
    assert (chart.texts[3][0], chart.texts[1][4], chart.texts[0][0]) == ("2 of 2", "0+1? of 1", "")


def test_the_pareto_ranks_by_rpn():
    worksheet = sheet(rated(1, 2, 1), rated(3, 2, 2), rated(None, 1), rated(3, 2, 1))
    assert [(e.row, e.cumulative_share) for e in pareto(worksheet)] == [(1, 0.6), (3, 0.9), (0, 1)]
    chart = pareto_chart(Project(), worksheet, most=2)
    assert (chart.values, chart.marked) == ([12, 6], [True, False])
    assert "90 %" in chart.note


def test_wrong_values_are_errors_and_unfinished_work_is_a_warning():
    worksheet = sheet(
        rated(2, 5, 0, actions="Test"),
        rated(1, 1, 1, function="gone"),
        rated(1, None),
        rated(4, 1, 1),
        rated(4, 1, 1, rationale="Flown before"),
    )
    functions = by_key(Function(number="1", name="Cool"))
    problems = fmeca_problems(Project(worksheets=by_key(worksheet), functions=functions))
    assert [(problem.severity, problem.message) for problem in problems] == [
        ("error", "Occurrence 5 is not on the scale."),
        ("error", "Mitigation 0 is not on the scale."),
        ("error", "Its function no longer exists."),
        ("warning", "It is not fully rated."),
        ("warning", "It is critical and has no action."),
        ("warning", "It has no failure mode."),
    ]


def test_thousands_of_like_problems_are_summed_up():
    problems = list(fmeca_problems(Project(worksheets=by_key(sheet(*[FailureMode()] * 5000)))))
    assert len(problems) == MOST_OF_A_KIND + 1
    assert problems[-1].message == "4,900 more failure modes are not fully rated."


@pytest.mark.parametrize(
    ("ratios", "wrong"),
    [
        ([("", 0.5), ("", 0.3)], ["0.8"]),
        ([("Launch", 0.7), ("Launch", 0.6)], ["1.3"]),
        ([("Launch", 0.7), ("Orbit", 0.3)], []),
    ],
)
def test_mode_ratios_that_are_no_whole_are_warned_of(ratios, wrong):
    modes = [
        FailureMode(name=f"Mode {row}", component="f", phase=phase, mode_ratio=ratio)
        for row, (phase, ratio) in enumerate(ratios)
    ]
    fan = Component(key="f", name="Fan")
    problems = fmeca_problems(Project(components=by_key(fan), worksheets=by_key(sheet(*modes))))
    messages = [problem.message for problem in problems if "ratios" in problem.message]
    assert messages == [f"Its mode ratios add up to {total}." for total in wrong]


def test_an_airworthiness_occurrence_goes_by_the_hour_and_not_by_the_mission():
    scheme = SCHEMES[SchemeKind.AIRWORTHINESS]
    assert suggested_occurrence(scheme, 5e-8, 10_000) == "Extremely remote"
