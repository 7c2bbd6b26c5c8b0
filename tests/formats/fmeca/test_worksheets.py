"""Invented worksheets, each with a fault met in real ones. `expected.csv` says what is right."""

import csv
from pathlib import Path

import pytest

from riskapp.analysis.fmeca import risk
from tests.formats.fmeca.grids import Read

FOLDER = Path(__file__).parents[2] / "data" / "worksheets"
with (FOLDER / "expected.csv").open(encoding="utf-8") as table:
    EXPECTED = {row["file"]: row for row in csv.DictReader(table)}


def read(name):
    return Read.from_file(FOLDER / name)


@pytest.mark.parametrize("name", EXPECTED)
def test_rows_rpns_and_critical_items(run, name):
    expected, modes = EXPECTED[name], run("fmeca", FOLDER / name, "--json").json["modes"]
    assert len(modes) == int(expected["failure_modes"])
    if expected["rpn_sum"]:
        assert sum(mode["rpn"] or 0 for mode in modes) == int(expected["rpn_sum"])
    for row in map(int, expected["critical_rows"].split()):
        assert modes[row - 1]["critical"]
    for row in map(int, expected["uncritical_rows"].split()):
        assert not modes[row - 1]["critical"]
        assert not modes[row - 1]["undecided"]


@pytest.mark.parametrize(
    ("name", "roles"),
    [
        ("safeguards-as-actions.xlsx", {"F": "controls", "K": "actions"}),
        ("sparse-number-as-id.csv", {"I": "keep"}),
        (
            "russian-after-action.xls",
            {"B": "name", "D": "severity", "F": "occurrence", "G": "detection"}
            | {"L": "residual_severity", "M": "residual_occurrence", "N": "residual_detection"},
        ),
        (
            "chinese-wrong-mode.csv",
            {"B": "component", "C": "name", "D": "end_effect", "F": "causes"},
        ),
        ("percent-ratings.xlsx", {"E": "keep", "F": "keep"}),
    ],
)
def test_columns_have_their_roles(name, roles):
    found = read(name).layout.roles
    assert {letter: found[ord(letter) - ord("A")] for letter in roles} == roles


@pytest.mark.parametrize(
    ("name", "column", "cells"),
    [
        ("category-leaks-down.xlsx", "component", ["Lighting"] * 3 + ["Sound"] * 2),
        ("status-as-rating.csv", "occurrence", [None] * 6),
        ("fmeda-coverage.xlsx", "severity", [None] * 6),
        ("fmeda-coverage.xlsx", "occurrence", [None] * 6),
        ("fmeda-coverage.xlsx", "detection", [None] * 6),
        ("ecss-suffixes.csv", "severity", [1, 2, 1, 2, 3, 4]),
        ("mil-spelled-levels.csv", "occurrence", ["A", "E", "C"]),
        ("mil-two-phases.csv", "phase", ["Launch", "Launch", "Orbit", "Orbit"]),
    ],
)
def test_a_column_holds_what_the_sheet_means(name, column, cells):
    assert read(name)[column] == cells


def test_nothing_is_carried_into_an_id_or_over_a_gap():
    permits = read("sparse-number-as-id.csv")
    assert sum(map(bool, permits["Permit number"])) == 2
    assert not any(mode.number for mode in permits.modes)
    assert [mode.component for mode in read("item-carried-over-gap.xlsx").modes[4:]] == [None] * 2


def test_titles_and_rule_lines_are_no_failure_modes():
    assert {"3.1.00", "3.2.00"}.isdisjoint(read("numbered-sections.xlsx")["number"])
    assert "cell" not in read("markdown-tables.md").warnings


def test_ratings_after_action_give_the_residual_rpn():
    found = read("russian-after-action.xls")
    assert sum(risk.residual_rpn(mode, found.scheme) or 0 for mode in found.modes) == 125


def test_a_range_of_severities_is_undecided():
    found = read("one-odd-severity-word.csv")
    assert risk.is_undecided(found.modes[2], found.scheme)
    assert "cell D4" in found.warnings


@pytest.mark.parametrize(
    ("name", "least"),
    [("legend-says-otherwise.xlsx", "A"), ("airworthiness-words.csv", "Extremely improbable")],
)
def test_the_least_likely_level_does_not_follow_from_the_alphabet(name, least):
    scale = read(name).scheme.occurrence
    assert (scale.levels[0].value, scale.assumed) == (least, False)


def test_import_reads_the_sheet_that_fmeca_reads(run, tmp_path):
    sheet, project = FOLDER / "fmeda-import-refused.xlsx", tmp_path / "a.risk"
    assert run("import", project, sheet).status == 0
    modes = run("fmeca", project, "--json").json["modes"]
    assert modes == run("fmeca", sheet, "--json").json["modes"]
    assert modes[0]["worksheet"] == "Terminals"


def test_suffixes_mark_single_points(run):
    modes = run("fmeca", FOLDER / "ecss-suffixes.csv", "--json").json["modes"]
    assert [mode["single_point"] for mode in modes] == [True] * 2 + [False] * 4


def test_action_priority_is_not_the_rpn(run):
    first, _, third = run("fmeca", FOLDER / "action-priority.csv", "--json").json["modes"]
    assert [(m["action_priority"], m["rpn"]) for m in (first, third)] == [("H", 96), ("L", 105)]


def test_criticality_goes_by_phase_and_by_the_hours_that_a_cell_shows():
    relay = read("mil-two-phases.csv")
    sums = {"Launch": 0, "Orbit": 0}
    for mode in relay.modes:
        sums[mode.phase] += risk.criticality(mode, relay.scheme)
    assert sums == pytest.approx({"Launch": 1e-5, "Orbit": 0.01})
    timed = read("duration-cell.xlsx")
    assert risk.criticality(timed.modes[0], timed.scheme) == pytest.approx(0.00396)


def test_an_inline_string_is_read_once():
    mode = read("inline-strings.xlsx").modes[0]
    assert (mode.number, mode.name, mode.severity) == ("A1", "Leak", 4)
