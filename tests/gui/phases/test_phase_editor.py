from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

import riskapp
from riskapp.checking import check_project
from riskapp.gui.faulttrees.workspace import PHASES
from riskapp.model.edits.phases import names_in_flow
from riskapp.model.keys import put
from riskapp.model.links import failure_modes
from riskapp.model.uncertainty import Distribution, Uncertainty
from tests.analysis.phases.missions import case, phased, rate
from tests.analysis.quantified import drawn


@pytest.fixture
def open_on(window, qtbot, settle):
    def opened(project):
        window.session.open(project)
        workspace = window.show_workspace("Fault trees")
        spot = workspace.tabs.tabRect(PHASES).center()
        qtbot.mouseClick(workspace.tabs, Qt.MouseButton.LeftButton, pos=spot)
        editor = workspace.table(PHASES)
        editor.setFocus()
        settle()
        return editor

    return opened


def names(window):
    return [phase.name for phase in window.session.project.phases.values()]


def test_a_typed_timeline_has_a_result_that_follows_edits(window, open_on, keys, settle):
    editor = open_on(replace(case("two-engines"), phases={}))
    keys("Cruise", "Tab", "100 h", "Tab", "BothLost", "Return")
    editor.view.setCurrentIndex(editor.view.sheet.index(1, 0))
    keys("Landing", "Tab", "1 h", "Tab", "EitherLost", "Tab", "10", "Tab")
    settle()
    assert "0.1975" in editor.answer.text()
    assert editor.view.sheet.index(1, 5).data() == "0.1722"
    keys("Alt+Shift+Up")
    assert names(window) == ["Landing", "Cruise"]
    assert "0.1975" not in editor.answer.text()
    settle()
    assert editor.view.sheet.index(0, 5).data() == "0"
    keys("Ctrl+Z")
    settle()
    assert "0.1975" in editor.answer.text()


def test_a_click_in_the_picture_selects_the_row(open_on, qtbot):
    editor = open_on(case("tug"))
    spot = editor.picture.position_of(editor.picture.diagram.nodes[2].id)
    qtbot.mouseClick(editor.picture.viewport(), Qt.MouseButton.LeftButton, pos=spot)
    assert editor.view.current_row().name == "Docking"


def test_the_flow_and_the_fmeca_give_a_start_and_modes_follow_a_new_name(
    window, open_on, keys, qtbot
):
    project = riskapp.example("space-tug")
    sheet = next(iter(project.worksheets.values()))
    steps = names_in_flow(project)
    named = [
        replace(sheet.modes[0], phase=steps[0].upper()),
        replace(sheet.modes[1], phase="Storage"),
    ]
    sheet = replace(sheet, modes=tuple(named))
    editor = open_on(replace(project, phases={}, worksheets=put({}, sheet)))
    editor.from_flow.trigger()
    assert names(window) == list(dict.fromkeys(steps))
    assert "Rendezvous with the client" in steps
    assert not editor.from_flow.isEnabled()
    qtbot.waitUntil(lambda: editor.picture.viewport().height() >= editor.picture.diagram.height)
    unknown = "The timeline has no phase 'storage'."
    assert unknown in [problem.message for problem in check_project(window.session.project)]
    editor.from_fmeca.trigger()
    assert names(window)[-1] == "Storage"
    editor.view.setCurrentIndex(editor.view.sheet.index(0, 0))
    keys("Lift-off", "Return")
    assert [mode.phase for mode in failure_modes(window.session.project)] == ["Lift-off", "Storage"]


def test_sensitivity_offers_the_mission_with_tabs_of_its_own(window, settle, keys):
    window.session.open(case("tug"))
    workspace = window.show_workspace("Sensitivity")
    by_phase = list(workspace.pages).index("Loss by phase")
    assert not workspace.tabs.isTabVisible(by_phase)
    workspace.top_choice.setFocus()
    keys("End")
    settle()
    assert [figure.value for figure in workspace.figures.figures][:2] == ["0.09545", "Docking"]
    assert workspace.tabs.tabRect(by_phase).width() > 0
    workspace.tabs.setCurrentIndex(by_phase)
    workspace.top_choice.setFocus()
    keys("Home")
    assert workspace.tabs.currentIndex() == 0


def test_monte_carlo_of_the_mission_runs_in_the_window(window, settle, keys):
    uncertain = rate(1e-6, uncertainty=Uncertainty(Distribution.LOGNORMAL, (3.0, 0.95)))
    window.session.open(phased(drawn({"Top": "or A"}, A=uncertain), ("Top", 10, 100)))
    workspace = window.show_workspace("Sensitivity")
    workspace.top_choice.setFocus()
    keys("End")
    workspace.tabs.setCurrentIndex(list(workspace.pages).index("Monte Carlo"))
    settle()
    mean = workspace.pages["Monte Carlo"].figures.figures[0].value
    assert float(mean) == pytest.approx(1e-3, rel=0.03)
