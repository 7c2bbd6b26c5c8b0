import random
from collections import Counter
from dataclasses import replace
from itertools import product

import pytest

from riskapp.analysis.fmeca import risk
from riskapp.analysis.fmeca.matrix import Zone, risk_matrix
from riskapp.analysis.fmeca.tables import item_criticality_table
from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.figures.fmeca.charts import pareto_chart
from riskapp.model import fmeca_scales as scales
from riskapp.model.edits.fmeca import put_worksheet, set_cells, set_scheme
from riskapp.model.errors import EditRefusedError
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.fmeca_schemes import SCHEMES, THESIS, SchemeKind
from riskapp.model.functions import Component
from riskapp.model.keys import by_key
from riskapp.model.progress import Progress
from riskapp.model.project import Project
from riskapp.reports.findings import ReportFindings
from riskapp.reports.sections.summary import summary

ECSS, NASA = SCHEMES[SchemeKind.ECSS], SCHEMES[SchemeKind.NASA]
PRIORITY, MIL = SCHEMES[SchemeKind.ACTION_PRIORITY], SCHEMES[SchemeKind.MIL_STD_1629A]


def rated(severity, occurrence=None, detection=None, **others):
    return FailureMode(severity=severity, occurrence=occurrence, detection=detection, **others)


def of_length(kind, length, lowest_is_worst=False):
    scheme = SCHEMES[kind]
    for name, scale in scheme.scales.items():
        fresh = scales.numbered_scale(scale.name, 1, length, lowest_is_worst)
        scheme = scales.with_scale(scheme, name, fresh)
    return scales.fit_limits(scheme)


def combinations(scheme):
    return product(*([level.value for level in s.levels] for s in scheme.scales.values()))


ALL_SCHEMES = [
    *SCHEMES.values(),
    of_length(SchemeKind.TEN_POINT, 5),
    of_length(SchemeKind.TEN_POINT, 5, lowest_is_worst=True),
    of_length(SchemeKind.TWO_RATINGS, 3, lowest_is_worst=True),
]


def test_the_four_point_scheme_is_still_found_by_its_released_name():
    assert THESIS.kind.label == "Four-point"
    assert {SchemeKind.named(name) for name in ("thesis", "Thesis", "four-point")} == {THESIS.kind}


def test_the_action_priority_table_has_its_published_counts_and_never_falls():
    found = {r: risk.action_priority(rated(*r), PRIORITY) for r in combinations(PRIORITY)}
    assert Counter(found.values()) == {"H": 318, "M": 214, "L": 468}
    assert [found[r] for r in ((8, 6, 2), (3, 5, 7), (9, 2, 5), (5, 8, 4))] == [*"HLMM"]
    for (s, o, d), letter in found.items():
        for worse in ((s + 1, o, d), (s, o + 1, d), (s, o, d + 1)):
            assert "LMH".index(found.get(worse, letter)) >= "LMH".index(letter)


def test_action_priority_takes_the_place_of_the_rpn():
    assert risk.critical_reason(rated(8, 6, 2), PRIORITY) == "Action priority H"
    assert not risk.is_listed(rated(3, 10, 10), PRIORITY)


def test_ecss_counts_from_category_one():
    for category, probability in product(range(1, 5), repeat=2):
        mode, number = rated(category, probability), (5 - category) * probability
        assert risk.rpn(mode, ECSS) == number
        assert risk.is_critical(mode, ECSS) == (category == 1 or number >= 6)


def test_without_probabilities_ecss_lists_catastrophes_and_single_points():
    plain = replace(ECSS, rpn_limit=None)
    for category, single in product(range(1, 5), (True, None)):
        expected = category == 1 or (single and category <= 3)
        assert risk.is_listed(rated(category, single_point=single), plain) == bool(expected)


def test_categories_are_read_with_their_suffixes():
    assert scales.ecss_category("2 sp/SH") == scales.EcssCategory(2, True, False, True)
    assert scales.ecss_category("5SP") is None
    texts = ["1", "1 r2", "2/1R", "2S", "12"]
    assert [scales.nasa_category(text) for text in texts] == [1, "1R2", "2/1R", None, None]


@pytest.mark.parametrize(
    ("category", "screens", "listed"),
    [
        (1, "Pass Pass Pass", True),
        ("1S", "Pass Pass Pass", True),
        (2, "Pass Pass Pass", True),
        ("2/1R", "Pass Pass Pass", True),
        ("1R", "Pass N/A Pass", False),
        ("1R3", "Pass Pass Pass", False),
        ("2R", "Pass Fail Pass", True),
        ("1R", "Pass Pass", True),
        (3, "Fail Fail Fail", False),
    ],
)
def test_only_passed_screens_clear_a_redundant_nasa_item(category, screens, listed):
    scheme = replace(NASA, severity=scales.nasa_scale(["1R3", "2/1R"]))
    results = dict(zip(("screen_a", "screen_b", "screen_c"), screens.split(), strict=False))
    assert risk.verdict(rated(category, **results), scheme) == ("Yes" if listed else "")


def test_the_two_worst_airworthiness_words_are_critical():
    assert risk.severe_levels(SCHEMES[SchemeKind.AIRWORTHINESS]) == ["Hazardous", "Catastrophic"]


@pytest.mark.parametrize("scheme", ALL_SCHEMES)
@pytest.mark.parametrize("limit", [None, 99])
def test_the_worst_severity_is_critical_whatever_the_limits(scheme, limit):
    loose = replace(scheme, rpn_limit=None, severity_limit=limit)
    assert risk.is_critical(rated(scheme.severity.worst.value), loose)


def test_limits_suit_the_length_of_the_scales():
    five, flipped = ALL_SCHEMES[-3:-1]
    assert (five.rpn_limit, five.severity_limit, flipped.severity_limit) == (13, 5, 1)
    assert all(scales.fit_limits(scheme) == scheme for scheme in SCHEMES.values())
    for ratings in combinations(five):
        mirrored = rated(*(6 - rating for rating in ratings))
        assert risk.verdict(mirrored, flipped) == risk.verdict(rated(*ratings), five)


def test_reversing_a_scale_turns_the_list_round_and_back():
    turned = scales.reverse_scale(THESIS, "severity")
    assert risk.critical_reason(rated(1, 1, 1), turned) == "Severity 1 (loss of mission)"
    assert not risk.is_listed(rated(4, 1, 1), turned)
    for scheme in ALL_SCHEMES:
        assert scales.reverse_scale(scales.reverse_scale(scheme, "severity"), "severity") == scheme


@pytest.mark.parametrize("scheme", ALL_SCHEMES)
def test_a_row_is_cleared_only_if_no_way_of_filling_it_in_is_critical(scheme):
    chance, complete = random.Random(1), list(combinations(scheme))
    critical = [ratings for ratings in complete if risk.is_critical(rated(*ratings), scheme)]
    for _ in range(150):
        known = [rating if chance.random() < 0.6 else None for rating in chance.choice(complete)]
        possible = any(
            all(mine in (None, other) for mine, other in zip(known, ratings, strict=True))
            for ratings in critical
        )
        mode = rated(*(chance.choice([None, "TBD"]) if r is None else r for r in known))
        assert risk.is_listed(mode, scheme) == possible
        assert bool(risk.critical_reason(mode, scheme)) == possible
        assert not (risk.is_critical(mode, scheme) and risk.is_undecided(mode, scheme))


@pytest.mark.parametrize("scheme", [scheme for scheme in ALL_SCHEMES if scheme.rpn_limit])
def test_a_cells_colour_says_whether_all_some_or_none_of_it_is_critical(scheme):
    modes = tuple(rated(*ratings) for ratings in combinations(scheme))
    matrix = risk_matrix(Worksheet(name="", scheme=scheme, modes=modes))
    for line in zip(matrix.rows, matrix.critical, matrix.zones, strict=True):
        for rows, critical, zone in zip(*line, strict=True):
            assert zone is {len(rows): Zone.HIGH, 0: Zone.LOW}.get(critical, Zone.MEDIUM)


@pytest.mark.parametrize(
    ("kind", "lines"),
    [
        ("mil-std-1629a", ["LLLLL", "LLLMM", "HHHHH", "HHHHH"]),
        ("airworthiness", ["LLLLL", "LLLLM", "LLLMM", "HHHHH", "HHHHH"]),
        ("nasa", ["LLLLL", "MMMMM", "HHHHH", "MMMMM", "HHHHH", "HHHHH"]),
        (
            "action-priority",
            ["LLLLLLLLLL", *["LLLLLLLMMM"] * 2, *["LLLMMMMMMM"] * 3, *["LMMMMMMHHH"] * 2]
            + ["HHHHHHHHHH"] * 2,
        ),
    ],
)
def test_with_no_rpn_limit_a_likely_failure_is_still_no_low_risk(kind, lines):
    zones = risk_matrix(Worksheet(name="", scheme=SCHEMES[kind])).zones
    assert ["".join(zone.name[0] for zone in line) for line in zones] == lines


def test_an_item_has_a_criticality_for_each_phase_and_is_in_the_matrix():
    def relay(phase, ratio, hours):
        inputs = {"effect_probability": 1, "mode_ratio": ratio, "failure_rate": 10}
        return rated("II", component="r", phase=phase, operating_time=hours, **inputs)

    modes = [relay("Launch", 0.6, 1), relay("launch", 0.4, 1), relay("Orbit", 1, 1000)]
    worksheet = Worksheet(name="", scheme=MIL, modes=(*modes, relay("Ground", 1, 0)))
    project = Project(components=by_key(Component(key="r", name="Relay")))
    assert item_criticality_table(project, worksheet).rows[:2] == [
        ["Relay", "II", "Orbit", 0.01],
        ["Relay", "II", "Launch", 1e-5],
    ]
    matrix = risk_matrix(worksheet)
    placed = zip(matrix.occurrences, matrix.rows[2], strict=True)
    assert {level.value: rows for level, rows in placed if rows} == {
        "< 1e-5": [3],
        "≥ 1e-5": [0, 1],
        "≥ 1e-2": [2],
    }


def test_the_summary_starts_from_the_worst_class_whatever_the_criticalities():
    inputs = {"effect_probability": 1, "mode_ratio": 1, "operating_time": 1}
    modes = (
        rated("IV", name="Dims", failure_rate=900, **inputs),
        rated("I", name="Bursts", failure_rate=2, **inputs),
    )
    project = put_worksheet(Project(), Worksheet(name="W", scheme=MIL, modes=modes))
    blocks = summary(ReportFindings(project, AnalysisOptions(), Progress()), ["fmeca"], [])
    assert "The highest mode criticality in class I is 2e-6, for Bursts" in str(blocks)


def typed(scheme, *severities):
    project = put_worksheet(Project(), Worksheet(key="w", name="W", scheme=scheme))
    return set_cells(project, "w", [(row, "severity", text) for row, text in severities])


def test_an_ecss_category_is_typed_with_its_suffixes():
    project = typed(ECSS, (0, "2SP"), (1, "1 r sh"), (2, "3SP"), (2, "2"), (3, "2SP"), (3, "2R"))
    assert [
        (mode.severity, mode.single_point, mode.redundant, mode.safety_hazard)
        for mode in project.worksheets["w"].modes
    ] == [
        (2, True, None, None),
        (1, None, True, True),
        (2, True, None, None),
        (2, None, True, None),
    ]


def test_a_nasa_category_is_typed_with_its_number_of_paths():
    worksheet = typed(NASA, (0, "1r2"), (1, "1R3"), (2, "1R2"), (3, "2")).worksheets["w"]
    assert [mode.severity for mode in worksheet.modes] == ["1R2", "1R3", "1R2", 2]
    assert worksheet.scheme.severity.span == "3, 2R, 2, 1R, 1R3, 1R2, 1S, 1"


def test_ratings_of_one_to_five_are_never_looked_up_as_if_of_ten():
    short = of_length(SchemeKind.ACTION_PRIORITY, 5)
    nearly_the_worst = rated(4, 5, 5)
    assert risk.action_priority(nearly_the_worst, short) is None
    assert risk.verdict(nearly_the_worst, short) == risk.UNDECIDED
    assert "scales of 1 to 10" in risk.critical_reason(nearly_the_worst, short)
    assert risk.verdict(rated(5, 1, 1), short) == risk.CRITICAL
    project = put_worksheet(Project(), Worksheet(key="pump", name="Pump", scheme=PRIORITY))
    with pytest.raises(EditRefusedError, match="1 to 10"):
        set_scheme(project, "pump", short)


@pytest.mark.parametrize(
    ("kind", "assumed"),
    [
        ("two-ratings", []),
        ("ecss", ["severity"]),
        ("ten-point", ["severity", "occurrence"]),
        ("airworthiness", []),
    ],
)
def test_a_scheme_that_gives_the_ratings_a_new_meaning_is_assumed(kind, assumed):
    scheme = scales.adopted_scheme(Worksheet(name="Pump", modes=(rated(4, 2),)), SCHEMES[kind])
    assert [name for name, scale in scheme.scales.items() if scale.assumed] == assumed
    assert scales.adopted_scheme(Worksheet(name="Empty"), SCHEMES[kind]) == SCHEMES[kind]


def test_a_major_failure_of_unknown_probability_is_not_coloured_as_a_low_risk():
    scheme = SCHEMES[SchemeKind.AIRWORTHINESS]
    matrix = risk_matrix(Worksheet(name="Flaps", scheme=scheme, modes=(rated("Major"),)))
    assert matrix.rows[2] == [[0]]
    assert matrix.zones[2] == [Zone.MEDIUM]


def test_an_item_criticality_that_leaves_out_a_mode_says_so():
    inputs = {"effect_probability": 1, "mode_ratio": 0.5, "operating_time": 1000}
    modes = (
        rated("I", failure_rate=2, **inputs),
        rated("II", failure_rate=4, **inputs),
        rated("II", **inputs),
    )
    table = item_criticality_table(Project(), Worksheet(name="Relay", scheme=MIL, modes=modes))
    assert [row[1:] for row in table.rows] == [["I", 0.001, 0], ["II", 0.002, 1]]
    assert table.marked == {1}
    assert "too low" in table.note


def test_mode_criticalities_are_ranked_only_within_their_class():
    inputs = {"effect_probability": 1.0, "mode_ratio": 1.0, "operating_time": 1000.0}
    rows = (("Lamp dark", "IV", 90.0), ("Tank leaks", "I", 0.1), ("Tank bursts", "I", 0.5))
    modes = tuple(FailureMode(name=n, severity=s, failure_rate=r, **inputs) for n, s, r in rows)
    worksheet = Worksheet(name="Feed", scheme=SCHEMES[SchemeKind.MIL_STD_1629A], modes=modes)
    chart = pareto_chart(Project(), worksheet)
    assert chart.names == ["[I] Tank bursts", "[I] Tank leaks", "[IV] Lamp dark"]
    assert not chart.cumulative
