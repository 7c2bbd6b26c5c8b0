"""The scenarios' drawings, read as a reviewer would read them."""

import random
import re

import pytest

from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.exports import export
from riskapp.figures.diagram.legend import legend_height
from riskapp.figures.diagram.sheets import SheetFrame
from riskapp.figures.drawing_options import Paper
from riskapp.figures.scenarios import sheets
from riskapp.figures.scenarios.event_tree import MOST_ROWS, EventTreeDrawer
from riskapp.figures.scenarios.sequence_diagram import SequenceDrawer
from riskapp.figures.scenarios.spots import Scene, SpotRole, subjects_of
from riskapp.figures.scenarios.tables import end_state_table
from riskapp.formats.importing import read_model
from riskapp.formats.project_file import load_project
from riskapp.formats.shipped import example_path
from riskapp.model.edits import event_trees as edits
from riskapp.model.edits.responses import add_response, open_columns
from riskapp.model.edits.scenarios import change_initiator
from riskapp.model.errors import InputError
from riskapp.model.progress import Progress
from riskapp.model.project import Project
from riskapp.model.quantities import Quantity
from riskapp.model.scenarios.event_trees import EventTree, FunctionalEvent
from riskapp.model.scenarios.initiators import InitiatingEvent, TypedFrequency
from riskapp.model.scenarios.instructions import Fraction
from riskapp.reports.report import write_report
from tests.analysis.quantified import with_settings
from tests.figures.faulttree.looking import all_text, clashes, text_rects, words

ROOM = SheetFrame(Paper.A4, Project().title).room


def started(column_count):
    columns = [FunctionalEvent(name=f"Q{n}", failure=Fraction(0.25)) for n in range(column_count)]
    tree = EventTree(name="Response", functional_events=tuple(columns))
    return add_response(Project(), InitiatingEvent(name="Start"), tree), tree.key


def random_scene(seed, column_count=14, steps=45):
    chance, (project, key) = random.Random(seed), started(column_count)
    for _ in range(steps):
        tree = project.event_trees[key]
        paths = [p for p in tree.paths() if p.target is None and open_columns(tree, p.key)]
        path = chance.choice(paths)
        column = chance.choice(open_columns(tree, path.key)[:2]).key
        forks = [fork.key for fork in tree.forks.values() if fork.functional_event == column]
        if forks and len(paths) > 4 and chance.random() < 0.2:
            project = edits.join(project, key, path.key, chance.choice(forks))
        else:
            project = edits.split(project, key, path.key, column)
    for number, path in enumerate(project.event_trees[key].paths()):
        if path.target is None:
            project = edits.end_in(project, key, path.key, f"End{number}")
    return sheets.quantified(project, subjects_of(project)[0])[0]


def assert_fit(drawn):
    for drawing, legend in drawn:
        assert drawing.width <= ROOM[0]
        assert drawing.height + legend_height(legend, ROOM[0]) <= ROOM[1]
        assert not clashes(list(text_rects(drawing)))


@pytest.mark.parametrize("seed", range(2))
def test_a_long_wide_tree_has_every_row_once_with_its_figure(seed):
    scene = random_scene(seed)
    drawn = sheets.event_tree_sheets(scene, ROOM)
    assert len(drawn) > 2
    assert_fit(drawn)
    ends = [words(node) for sheet in drawn for node in sheet.drawing.nodes if "End" in node.text]
    rows = [row for row in ends if len(row) > 1]
    ways = list(scene.tree.unfolded())
    assert [int(row[0]) for row in rows] == list(range(1, len(ways) + 1))
    for row, way in zip(rows, ways, strict=True):
        failures = sum(path.state == "failure" for path in way)
        by_hand = 0.25**failures * 0.75 ** (len(way) - 1 - failures)
        assert float(row[2]) == pytest.approx(by_hand, rel=1e-3, abs=0)


@pytest.mark.parametrize("seed", range(2))
def test_a_sequence_diagram_has_each_box_once_on_the_sheet_that_is_named_for_it(seed):
    scene = random_scene(seed)
    drawn = sheets.sequence_sheets(scene, ROOM, first_number=3)
    assert_fit(drawn)
    boxes = [
        (words(node)[0], number)
        for number, sheet in enumerate(drawn, 3)
        for node in sheet.drawing.nodes
        if node.key in scene.tree.forks
    ]
    assert len(boxes) == len(dict(boxes)) == len(scene.tree.forks)
    text = " ".join(all_text(sheet.drawing) for sheet in drawn)
    references = re.findall(r"Box (\d+) on sheet (\d+)", text)
    assert references
    assert all(dict(boxes)[box] == int(sheet) for box, sheet in references)
    assert sum(map(float, re.findall(r"probability (\S+)", text))) == pytest.approx(1, rel=1e-3)


def test_a_tree_of_a_million_rows_is_cut_short_and_its_sequence_diagram_is_whole():
    project, key = started(20)
    paths = [project.event_trees[key].start]
    for column in project.event_trees[key].functional_events:
        project = edits.split(project, key, paths[0].key, column.key)
        fork = project.event_trees[key].path(paths[0].key).target
        for other in paths[1:]:
            project = edits.join(project, key, other.key, fork)
        paths = project.event_trees[key].forks[fork].paths
    scene = Scene(project, subjects_of(project)[0])
    drawer = EventTreeDrawer(scene)
    assert drawer.is_cut_short
    assert len(drawer.rows) == MOST_ROWS
    assert (
        sum(spot.role is SpotRole.FORK for spot in SequenceDrawer(scene).draw().spots.values())
        == 20
    )


def test_a_sheet_names_the_shared_event_and_what_multiplying_gives(data, tmp_path):
    project = read_model([data / "event-trees" / "propellant-leak.xml"]).project
    export(project, "event-tree", tmp_path / "leak.svg", name="LeakResponse")
    drawn = (tmp_path / "leak.svg").read_text()
    assert re.search(r"No\. 6: [^<]*NoDetection", drawn)
    assert "(0.01681)" in drawn  # (1 - 0.98282) x 0.97889, for a sequence that cannot happen.
    with pytest.raises(InputError, match="LeakResponse"):
        export(project, "event-tree", tmp_path / "leak.svg", name="LeakRespons")


def test_the_report_has_the_diagrams_the_end_states_and_the_risk_curve(tmp_path):
    project = load_project(example_path("tug-scenarios"))
    write_report(
        project, tmp_path / "report.html", ["scenarios"], "Tug", AnalysisOptions(), Progress()
    )
    page = (tmp_path / "report.html").read_text()
    for heading in ("Master logic diagram", "Event tree: ", "Cut sets of", "Risk curve of cost"):
        assert heading in page
    assert all(cause.screened_out in page for cause in project.loss_causes.values())


def quarter_lost(failure_ends_in):
    """A start twice a year, of which a quarter fails, in a mission of three years."""
    project, key = started(1)
    (initiator,), tree = project.initiators, project.event_trees[key]
    project = change_initiator(project, initiator, frequency=TypedFrequency(Quantity(2, "/year")))
    project = edits.split(project, key, tree.start.key, tree.functional_events[0].key)
    _, success, failure = project.event_trees[key].paths()
    project = edits.end_in(project, key, success.key, "Safe")
    project = edits.end_in(project, key, failure.key, failure_ends_in)
    project = with_settings(project, mission_time=Quantity(3, "year"))
    return sheets.quantified(project, subjects_of(project)[0])[0]


def test_an_end_state_is_given_per_year_and_per_mission():
    table = end_state_table(quarter_lost("Lost").found)
    assert [column.heading for column in table.columns] == ["End state", "Per year", "Per mission"]
    assert table.rows[1] == ["Lost", pytest.approx(0.5), pytest.approx(1.5)]


def test_a_sheet_warns_where_its_sequences_do_not_add_up():
    ((_, legend),) = sheets.event_tree_sheets(quarter_lost(""), ROOM)
    assert "The named sequences add up to 0.75, not to 1." in [entry.meaning for entry in legend]


@pytest.mark.parametrize(("example", "is_needed"), [("cubesat", False), ("tug-scenarios", True)])
def test_the_editor_draws_the_product_only_where_it_differs_and_moves_nothing(example, is_needed):
    project = load_project(example_path(example))
    subject = subjects_of(project)[-1]
    waiting = EventTreeDrawer(Scene(project, subject), editing=True)
    answered = EventTreeDrawer(sheets.quantified(project, subject)[0], editing=True)
    assert answered.shows_products == is_needed
    before, after = ([node.rect.x for node in d.draw().diagram.nodes] for d in (waiting, answered))
    assert before == after
