from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from riskapp.gui.phases.editor import PhaseEditor
from riskapp.gui.shell.problems import COMMAND, MESSAGE, PLACE
from riskapp.gui.shell.workspaces import WORKSPACES
from riskapp.gui.widgets.dialogs import TextDialog
from riskapp.model.faulttree import Event, FaultTree, Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import by_key, put
from riskapp.model.laws import Rate, Repairable
from riskapp.model.project import Conversion, Project
from riskapp.model.quantities import Quantity
from tests.analysis.quantified import drawn

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def tug(window):
    window.files.open_example("space-tug")
    return window


@pytest.fixture
def dashboard_of(settle):
    def show(window):
        overview = window.show_workspace("Overview")
        settle()
        return overview.dashboard

    return show


def click_row(qtbot, problems, row, column):
    problems.scrollToItem(row)
    cell = problems.visualRect(problems.indexFromItem(row, column))
    qtbot.mouseClick(problems.viewport(), LEFT, pos=cell.center())


def group(problems, heading):
    return problems.findItems(heading, Qt.MatchFlag.MatchStartsWith, PLACE)[0]


def test_each_part_gives_its_figure_and_is_a_link(tug, qtbot, keys, settle, dashboard_of):
    board = dashboard_of(tug)
    assert (board.headline.value.text(), board.critical.value.text()) == ("0.02412", "51 of 56")
    assert "40 with no action" in board.critical.details.text()
    assert board.verticalScrollBar().maximum() == 0
    for part, workspace in (
        (board.headline, "Fault trees"),
        (board.critical, "Critical items"),
        (board.risks.link, "Critical items"),
        (board.next_step, "Matrix"),
        (board.step_buttons["Flow"], "Flow"),
    ):
        tug.show_workspace("Overview")
        qtbot.mouseClick(part, LEFT)
        assert tug.entry.title == workspace
    bar = dashboard_of(tug).bars.bars[1]
    bar.setFocus()
    keys("Return")
    assert (tug.entry.title, tug.session.selection) == ("Fault trees", (bar.contributor.event,))
    matrix = dashboard_of(tug).matrix
    cell = matrix.findItems(" of ", Qt.MatchFlag.MatchContains)[-1]
    critical = cell.text().split()[0]
    qtbot.mouseClick(matrix.viewport(), LEFT, pos=matrix.visualItemRect(cell).center())
    settle()
    assert tug.workspace.count.text().startswith(f"{critical} shown")
    qtbot.mouseClick(dashboard_of(tug).problems, LEFT)
    assert tug.problems.isVisible()


def test_doubtful_numbers_carry_their_warnings(tug, qtbot, dashboard_of):
    project = tug.session.project
    measured = replace(next(iter(project.events.values())), data=Rate(rate=Quantity(1e-6, "/h")))
    (sheet,) = project.worksheets.values()
    scheme = replace(sheet.scheme, severity=replace(sheet.scheme.severity, assumed=True))
    tug.session.open(
        replace(
            project,
            events=put(project.events, measured),
            settings=replace(project.settings, conversion=Conversion.TOP),
            worksheets=by_key(replace(sheet, scheme=scheme)),
        )
    )
    board = dashboard_of(tug)
    assert "orders of magnitude" in board.headline.warning.text()
    assert "scale was assumed" in board.critical.warning.text()
    assert all(part.warning.isVisible() for part in (board.headline, board.critical, board.risks))
    assert board.next_step.value.text().startswith("Confirm or reverse")
    qtbot.mouseClick(board.next_step, LEFT)
    assert tug.entry.title == "FMECA"


def test_a_repaired_tree_leads_with_its_mean_and_errors_come_first(window, qtbot, dashboard_of):
    law = Repairable(rate=Quantity(1e-3, "/h"), repair_rate=Quantity(1e-3, "/h"))
    pump = Event(name="Pump", data=law)
    empty, top = (
        Gate(name="Empty", kind=GateKind.OR),
        Gate(name="Top", kind=GateKind.OR, inputs=(pump.key,)),
    )
    trees = by_key(FaultTree(name="Begun", top=empty.key), FaultTree(name="Dry", top=top.key))
    window.session.open(Project(events=by_key(pump), gates=by_key(empty, top), trees=trees))
    board = dashboard_of(window)
    assert (board.headline.value.text(), board.next_step.value.text()) == ("", "Correct 1 error.")
    assert window.problems.topLevelItem(0).text(COMMAND) == ""
    qtbot.mouseClick(board.other_tops[0], LEFT)
    # 0.5 (1 - 1 / 17.52), where the last moment has 0.5.
    assert board.headline.value.text() == "0.4715"
    assert board.headline.meaning.text().startswith("Mean unavailability over")


def test_an_empty_project_offers_the_example(window, qtbot, dashboard_of):
    qtbot.mouseClick(window.show_workspace("Overview").welcome.buttons[-1], LEFT)
    assert dashboard_of(window).headline.isVisible()


def test_the_arrow_keys_pass_the_navigators_headings_by(window, keys):
    window.show_workspace("Overview")
    window.navigator.setFocus()
    keys("Down")
    assert window.entry is WORKSPACES[1]
    assert window.navigator.item(1).text() == "DESIGN"


def test_a_problem_is_found_in_its_group_and_jumps_to_its_place(tug, qtbot, keys, settle):
    tug.navigator.setFocus()
    keys("F9")
    settle()
    head = group(tug.problems, "Mission-ending")
    click_row(qtbot, tug.problems, head, PLACE)
    rows = map(head.child, range(head.childCount()))
    click_row(qtbot, tug.problems, next(r for r in rows if "3.4.1" in r.text(PLACE)), MESSAGE)
    assert tug.workspace.sheet.current_row().name == "End effector failure"


def test_a_kind_is_accepted_with_a_reason_and_withdrawn(tug, qtbot, settle):
    tug.problems_button.click()
    settle()
    before = len(tug.problems.problems)
    click_row(qtbot, tug.problems, group(tug.problems, "Functions with no failure"), COMMAND)
    dialog = tug.findChild(TextDialog)
    dialog.accept()
    assert dialog.isVisible()
    qtbot.keyClicks(dialog.line, "Covered in the <b>GNC</b> FMECA")
    qtbot.keyClick(dialog.line, Qt.Key.Key_Return)
    settle()
    assert tug.problems_button.text().endswith(f"{before - 4} warnings, 4 accepted")
    click_row(qtbot, tug.problems, group(tug.problems, "Functions with no failure"), COMMAND)
    settle()
    assert len(tug.problems.problems) == before


def test_a_phased_mission_has_a_card_that_leads_to_its_timeline(window, qtbot, dashboard_of):
    window.files.open_example("cubesat")
    card = dashboard_of(window).other_tops[0]
    assert card.value.text() == "0.1295"
    qtbot.mouseClick(card, LEFT)
    board = dashboard_of(window)
    assert "Riskiest phase: Imaging" in board.headline.details.text()
    assert board.bars.bars[0].contributor.name == "Wheels"
    qtbot.mouseClick(board.headline, LEFT)
    assert window.workspace.findChild(PhaseEditor).isVisible()


def test_an_old_count_of_problems_goes_with_the_edit(window, dashboard_of):
    window.session.open(drawn({"Top": "or"}))
    problems = dashboard_of(window).problems
    assert "error" in problems.tile.value
    window.session.edit("Mend", lambda _: drawn({"Top": "or A"}, A=0.1))
    assert (problems.tile.value, problems.tile.details) == ("", ["Checking…"])
