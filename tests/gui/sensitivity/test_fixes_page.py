from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt

import riskapp
from riskapp.formats.importing import read_model
from riskapp.gui.widgets.picker import Picker
from riskapp.model.edits.fixes import goal_of
from riskapp.model.fixes import Effect, Goal
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.keys import by_key
from tests.analysis.fixes.planned import names
from tests.analysis.quantified import drawn, with_event


@pytest.fixture
def open_fixes(window, settle):
    def opened(project):
        window.session.open(project)
        workspace = window.show_workspace("Sensitivity")
        workspace.tabs.setCurrentIndex(list(workspace.pages).index("Fixes"))
        settle()
        return workspace.pages["Fixes"]

    return opened


def test_a_plan_is_chosen_tried_and_applied(window, open_fixes, data, qtbot, keys, settle, user):
    files = [data / "hand-off/satellite.xml", data / "decisions/satellite-fixes.csv"]
    page, session = open_fixes(read_model(files).project), window.session
    page.goal.setFocus()
    keys("0.05", "Return")
    settle()
    assert "It costs 650, and lowers the probability from 0.1626 to 0.04266" in page.sentence.text()
    assert len(page.table.table.rows) == 5
    before = session.project
    x, y = page.chart.points[1]
    spot = QPoint(round(x * page.chart.width()), round(y * page.chart.height()))
    qtbot.mouseClick(page.chart, Qt.MouseButton.LeftButton, pos=spot)
    assert names(page.plan) == ["Fixed antenna"]
    page.chart.setFocus()
    keys("Right")
    plan = page.plan
    assert plan == page.plans.front[2]
    assert session.project is before
    qtbot.mouseClick(page.keep, Qt.MouseButton.LeftButton)
    settle()
    assert goal_of(session.project, page.result.top) == Goal(budget=plan.cost)
    kept = session.project
    user.answers.append("Apply")
    qtbot.mouseClick(page.apply, Qt.MouseButton.LeftButton)
    settle()
    assert page.result.headline == pytest.approx(plan.risk)
    session.undo_stack.undo()
    assert session.project == kept


def test_fixes_are_typed_or_started_from_an_event_or_an_action(window, open_fixes, keys, settle):
    mode = FailureMode(key="M", name="Leaks", actions="Weld the joints")
    project = with_event(drawn({"Top": "or A B"}, A=0.1, B=0.2), "A", failure_modes=("M",))
    page = open_fixes(replace(project, worksheets=by_key(Worksheet(name="W", modes=(mode,)))))
    page.sheet.setFocus()
    page.sheet.setCurrentIndex(page.sheet.sheet.index(0, 0))
    keys("Screen", "Tab", "12", "Tab", "Tab", "A", "Tab", "0.5", "Return")
    for action in page.add_menu.actions()[:2]:
        action.trigger()
        next(picker for picker in page.findChildren(Picker) if picker.isVisible()).accept()
    settle()
    typed, unit, action = window.session.project.fixes.values()
    assert (typed.name, typed.cost, typed.effects) == ("Screen", 12, (Effect("A", 0.5),))
    assert unit.effects == (Effect("B", added_units=1),)
    assert (action.name, action.effects) == ("Weld the joints", (Effect("A"),))
    assert "having no cost: Add a unit: B" in page.warnings.text()
    page.sheet.delete.trigger()
    assert list(window.session.project.fixes) == [typed.key, unit.key]


def test_another_tree_gets_neither_a_plan_nor_the_last_tree_s_selection(window, open_fixes, settle):
    page = open_fixes(riskapp.example("cubesat"))
    window.session.select(next(iter(window.session.project.events)))
    assert page.plans
    window.workspace.top_choice.setCurrentIndex(2)
    window.workspace.top_choice.activated.emit(2)
    settle()
    assert page.result.name == "SailFails"
    assert (page.plans, page.warnings.isVisible(), window.session.selection) == (None, False, ())
