from dataclasses import replace

import pytest

from riskapp.analysis.fmeca.checks import fmeca_problems
from riskapp.analysis.fmeca.critical_list import list_entries
from riskapp.analysis.fmeca.tables import critical_table, items_table
from riskapp.analysis.traceability.agreement import CriticalModes
from riskapp.analysis.versions.comparison import compare_versions
from riskapp.figures.dashboard import critical_tile
from riskapp.figures.steps import steps
from riskapp.figures.versions import comparison_sentences
from riskapp.formats.project_file import save_project
from riskapp.model.edits.fmeca import list_single_points, put_worksheet, set_cells, set_scheme
from riskapp.model.faulttree import Event, FaultTree, Gate
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.fmeca_scales import with_scale
from riskapp.model.fmeca_schemes import THESIS
from riskapp.model.functions import Component, Function, Role
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import by_key
from riskapp.model.project import Project

ASSUMED = with_scale(THESIS, "severity", replace(THESIS.severity, assumed=True))


def mode(name, component, severity, **others):
    ratings = {"severity": severity, "occurrence": 1, "detection": 1}
    return FailureMode(key=name, name=name, component=component, **ratings, **others)


@pytest.fixture
def loop():
    modes = (
        mode("seizes", "pump", 4, function="cool"),
        mode("leaks", "pipe", 2),
        mode("hums", "spare", 1),
        mode("sticks", "spare", None, function="cool"),
    )
    return Project(
        functions=by_key(Function(key="cool", number="1", name="Cool")),
        components=by_key(
            Component(key="pipe", name="Pipe", functions={"cool": Role.NEEDED}),
            Component(key="pump", name="Pump", functions={"cool": Role.REDUNDANT}),
            Component(key="spare", name="Spare", functions={"cool": Role.REDUNDANT}),
            Component(key="tank", name="Tank", functions={"cool": Role.NEEDED}),
        ),
        worksheets=by_key(Worksheet(key="w", name="Loop", modes=modes)),
    )


def cells(table, heading):
    at = [column.heading for column in table.columns].index(heading)
    return [row[at] for row in table.rows]


@pytest.mark.parametrize("by", ["component", "function"])
def test_undecided_rows_head_the_list(loop, by):
    table = critical_table(loop, loop.worksheets["w"], by)
    assert cells(table, "Failure mode") == ["sticks", "seizes"]
    assert cells(table, "Why critical")[0] == "Undecided: no severity"
    assert "1 undecided failure mode" in table.note


def test_an_undecided_row_is_cleared_nowhere(loop):
    assert "1 more undecided" in critical_tile(loop, list(loop.worksheets.values())).details[0]
    assert "1 critical, 1 undecided" in [step.state for step in steps(loop)]
    assert set(CriticalModes(loop).by_key) == {"seizes", "sticks"}


def test_a_row_that_loses_its_rating_does_not_leave_the_list(loop):
    comparison = compare_versions(loop, set_cells(loop, "w", [(0, "severity", "")]))
    assert not comparison.left
    assert "2 in the new list and 1 in the old" in comparison_sentences(comparison)[-1]


def test_a_comparison_sees_the_single_points_of_the_matrix(loop):
    comparison = compare_versions(loop, list_single_points(loop, ["w"], True))
    assert [(move.item, move.reason) for move in comparison.entered] == [
        ("leaks (Pipe)", "Single point")
    ]


def test_single_points_of_the_matrix_are_a_criterion_on_request(loop):
    strict = list_single_points(loop, ["w"], True)
    table = critical_table(strict, strict.worksheets["w"], "component")
    assert cells(table, "Failure mode") == ["sticks", "leaks", "seizes"]
    assert cells(table, "Single point") == ["", "Yes (matrix)", ""]
    assert cells(table, "Why critical")[1] == "Single point"
    assert table.note.endswith("no failure mode yet: Tank.")
    items = items_table(strict, [strict.worksheets["w"]])
    assert cells(items, "Item") == ["Spare", "Tank", "Pipe", "Pump"]
    assert items.marked == {0, 1}
    assert list_single_points(strict, ["w"], False) == loop


def with_tree(project, **links):
    """The top event needs the event `alone`, or both of the others."""
    events = [
        Event(key="alone", name="Alone", **links),
        Event(key="a", name="A", components=("pump",)),
        Event(key="b", name="B", components=("pump",)),
    ]
    gates = [
        Gate(key="top", name="Top", kind=GateKind.OR, inputs=("alone", "both")),
        Gate(key="both", name="Both", kind=GateKind.AND, inputs=("a", "b")),
    ]
    tree = FaultTree(name="Loop", top="top")
    return replace(project, events=by_key(*events), gates=by_key(*gates), trees=by_key(tree))


@pytest.mark.parametrize(
    ("links", "expected"),
    [
        ({"failure_modes": ("hums",)}, ["hums"]),
        ({"components": ("spare",)}, ["sticks", "hums"]),
        ({"components": ("spare",), "failure_modes": ("hums",)}, ["hums"]),
        ({"components": ("spare",), "failure_modes": ("leaks",)}, ["sticks", "leaks", "hums"]),
        ({"components": ("spare",), "units": 3}, ["sticks", "hums"]),
        ({"components": ("spare",), "units": 3, "must_fail": 2}, []),
    ],
)
def test_single_points_of_the_trees_are_a_column_and_a_criterion(loop, links, expected):
    strict = list_single_points(with_tree(loop, **links), ["w"], True)
    table = critical_table(strict, strict.worksheets["w"], "component")
    rows = zip(cells(table, "Failure mode"), cells(table, "Single point"), strict=True)
    assert [name for name, sources in rows if "fault tree" in sources] == expected
    assert ("hums" in cells(table, "Failure mode")) == ("hums" in expected)


def test_a_row_that_denies_a_single_point_of_the_matrix_is_warned_of(loop):
    def disputes(project):
        return [p.message for p in fmeca_problems(project) if "as redundant" in p.message]

    assert not disputes(loop)
    denied = set_cells(loop, "w", [(0, "single_point", "No"), (1, "single_point", "No")])
    assert disputes(denied) == ["Rated as redundant, but also a single point: leaks."]


def test_the_item_of_a_row_with_no_component_is_its_function(loop):
    project = set_cells(loop, "w", [(0, "component", ""), (3, "severity", "1")])
    assert cells(items_table(project, [project.worksheets["w"]]), "Item") == ["Function 1 Cool"]


def test_one_list_covers_all_worksheets_by_item(loop):
    more = Worksheet(name="Launch", modes=(mode("cracks", "pump", 4), mode("bursts", "pipe", 4)))
    project = put_worksheet(loop, more)
    worksheets = list(project.worksheets.values())
    entries = list_entries(project, worksheets, "component")
    assert [entry.mode.name for entry in entries] == ["sticks", "bursts", "seizes", "cracks"]
    assert cells(items_table(project, worksheets), "Critical") == [0, 1, 2]


def test_an_assumed_scale_is_named_wherever_the_list_is(loop, run, tmp_path):
    project = set_scheme(loop, "w", ASSUMED)
    worksheet, words = project.worksheets["w"], "scale was assumed"
    assert words in critical_table(project, worksheet, "function").note
    assert words in items_table(project, [worksheet]).note
    assert words in critical_tile(project, [worksheet]).warning
    assert words in next(fmeca_problems(project)).message
    assert words in compare_versions(loop, project).warnings[0]
    save_project(project, tmp_path / "loop.risk")
    run("report", tmp_path / "loop.risk", "-o", tmp_path / "loop.html", "--only", "cil")
    page = (tmp_path / "loop.html").read_text("utf-8")
    assert words in page
    listing = page[: page.rindex("Open problems of the model")]  # Those name the rows again.
    assert listing.rindex("sticks") < listing.rindex("seizes")
