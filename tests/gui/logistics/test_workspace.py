from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from riskapp.formats.importing import read_model
from riskapp.gui.logistics.link_dialog import LinkDialog, send_to_study
from riskapp.gui.logistics.workspace import LogisticsWorkspace
from riskapp.logistics.kinds import KINDS
from riskapp.model.keys import put
from riskapp.model.laws import Rate
from riskapp.model.project import Project
from riskapp.model.quantities import Quantity
from riskapp.model.scenario_uses import end_states_of
from tests.analysis.parts.relay import relay
from tests.analysis.scenarios.test_known_cases import CASES
from tests.logistics.linked import key_of, satellite, with_study


@pytest.fixture
def show(window, settle):
    def show_project(project):
        window.session.open(project)
        window.show_workspace("Logistics")
        settle()
        return window.findChild(LogisticsWorkspace)

    return show_project


def _form_with(page, name):
    return next(form for form in page.inputs.forms if name in form.editors)


def _type(keys, form, name, *strokes):
    form.editors[name].setFocus()
    keys("Ctrl+A", *strokes)


def _choose(qtbot, form, name, text):
    box = form.editors[name]
    while box.currentText() != text:
        later = box.findText(text) > box.currentIndex()
        assert box.findText(text) >= 0
        qtbot.keyClick(box, Qt.Key.Key_Down if later else Qt.Key.Key_Up)
        box = form.editors[name]


def _inputs(workspace):
    return workspace.page.study.inputs


def _command(workspace, text):
    return next(command for command in workspace.commands if command.text() == text)


def test_the_first_step_adds_a_published_case_and_answers_it(show, qtbot, keys, settle):
    workspace = show(Project())
    qtbot.mouseClick(workspace.empty.buttons[0], Qt.MouseButton.LeftButton)
    keys("Return")
    settle()
    assert "17 spares" in workspace.page.answer.headline.text()
    workspace.session.undo_stack.undo()
    assert workspace.empty.isVisible()


def test_every_kind_gets_a_form_and_an_answer(show, settle):
    workspace = show(relay(mass=Quantity(1.0, "kg")))
    for kind in KINDS.values():
        workspace.add(kind)
        settle()
        assert workspace.page.answer.figures.figures, kind.name
        assert "Up to date" in workspace.page.status.text()


def test_an_input_is_checked_as_it_is_typed_and_the_answer_follows(show, keys, settle):
    workspace = show(with_study(Project(), "depot")[0])
    form = _form_with(workspace.page, "fill_rate")
    _type(keys, form, "lead_time", "90 kg")
    assert "not of time" in form.errors["lead_time"].text()
    keys("Escape")
    _type(keys, form, "fill_rate", "99 %", "Return")
    settle()
    assert _inputs(workspace)["fill_rate"] == 0.99
    assert workspace.page.solved.answer.values["capacity"] > 17
    workspace.session.undo_stack.undo()
    assert form.text("fill_rate") == "0.95"


def test_no_solution_shows_beside_the_input_that_binds(show, keys, settle):
    page = show(with_study(Project(), "habitat")[0]).page
    form = _form_with(page, "launch.max_burns")
    _type(keys, form, "launch.max_burns", "1", "Return")
    settle()
    assert "Allow at least 2" in form.errors["launch.max_burns"].text()
    assert page.status.text().startswith("No answer")
    assert not page.answer.figures.figures
    form.editors["launch"].setFocus()
    keys("Space")
    settle()
    assert "launch" not in page.solved.answer.values
    assert "launch.max_burns" not in form.editors


def test_parts_are_pasted_into_the_current_subsystem_and_deleted(show, keys, settle):
    workspace = show(with_study(Project(), "habitat")[0])
    subsystems = next(iter(workspace.page.inputs.sheets))
    subsystems.sheet.select_row(2, 0)
    parts = subsystems.inner["parts"].sheet
    parts.setFocus()
    parts.setCurrentIndex(parts.sheet.index(4, 0))
    QApplication.clipboard().setText("Fan\t0,05\t12\nValve\tMTBF 90000 h\t500 g\n")
    keys("Ctrl+V")
    settle()
    assert _inputs(workspace)["subsystems"][2]["parts"][4:] == [
        {"name": "Fan", "failure_rate": "0.05 /year", "mass": "12 kg"},
        {"name": "Valve", "failure_rate": "MTBF 90000 h", "mass": "500 g"},
    ]
    assert len(workspace.page.solved.answer.values["spares"][2]) == 6
    keys("Shift+Down", "Ctrl+-")
    assert _inputs(workspace) == KINDS["habitat"].published


def test_a_half_entered_row_is_kept_and_says_what_it_lacks(show, keys, settle):
    workspace = show(with_study(Project(), "habitat")[0])
    subsystems = next(iter(workspace.page.inputs.sheets))
    subsystems.sheet.setFocus()
    subsystems.sheet.setCurrentIndex(subsystems.sheet.sheet.index(3, 0))
    keys("Waste", "Return")
    settle()
    assert subsystems.error.text().startswith("Waste > Parts: It is missing")
    assert subsystems.inner["parts"].path == ("subsystems", 3, "parts")


def test_a_gate_sent_to_a_new_study_feeds_it_and_puts_it_out_of_date(
    window, show, qtbot, keys, settle
):
    workspace = show(project := satellite())
    send_to_study(window, window.session, key_of(project, "SatelliteLost"))
    dialog = window.findChild(LinkDialog)
    _choose(qtbot, dialog.form, "study", f"New: {KINDS['direct-resupply'].title}")
    qtbot.keyClicks(dialog.form.editors["over"], "5 year")
    qtbot.keyClick(dialog.form.editors["over"], Qt.Key.Key_Return)
    settle()
    page = workspace.page
    assert page.solved.links[0].value == pytest.approx(0.19815456)
    assert "Payload would save the most" in page.links.headline.text()

    event = replace(project.events[key_of(project, "Payload")], data=Rate(Quantity(0.01, "/year")))
    window.session.apply("Edit", lambda now: replace(now, events=put(now.events, event)))
    assert workspace.chooser.currentText().endswith("(out of date)")
    assert "Out of date" in page.status.text()
    settle()
    assert page.solved.links[0].value == pytest.approx(0.15815456)
    assert not workspace.chooser.currentText().endswith("(out of date)")


def test_the_serviceable_share_comes_from_ticked_events(window, show, qtbot, keys):
    workspace = show(project := with_study(satellite(), "servicing")[0])
    share = "service.serviceable_share"
    form = _form_with(workspace.page, share)
    form.editors[share].setFocus()
    keys("Ctrl+L")
    dialog = window.findChild(LinkDialog)
    dialog.accept()
    assert dialog.isVisible()  # No event is ticked.
    dialog.events.tick([key_of(project, "Antenna")])
    dialog.accept()
    assert form.text(share) == "Antenna in gate SatelliteLost"


def test_any_output_of_a_sweep_can_be_plotted(show, qtbot, keys, settle):
    page = show(with_study(Project(), "depot")[0]).page
    page.tabs.setCurrentWidget(sweep := page.sweep)
    _choose(qtbot, sweep.what, "input", "Required fill rate")
    _type(keys, sweep.spacing, "points", "4")
    qtbot.mouseClick(sweep.start_button, Qt.MouseButton.LeftButton)
    settle()
    _choose(qtbot, sweep.what, "output", page.solved.answer.output("capacity").heading)
    capacities = sweep.view.charts[0].chart.series[0].y
    assert len(capacities) == 4
    assert capacities[0] == 12 < capacities[-1]
    _type(keys, _form_with(page, "lead_time"), "lead_time", "30 day", "Return")
    settle()
    assert not sweep.view.charts  # It is out of date.


def test_a_simulation_can_be_cancelled_and_goes_when_an_input_changes(show, keys, settle):
    workspace = show(with_study(Project(), "habitat")[0])
    simulation = workspace.page.simulation
    _command(workspace, "Check by simulation").trigger()
    simulation.job.cancel()
    settle()
    assert not simulation.view.tables
    _command(workspace, "Check by simulation").trigger()
    settle()
    assert "short of the target" in simulation.view.warnings.text()
    assert simulation.view.headline.text().startswith("The simulation gives 1 warning")
    assert "short of the target" in workspace.page.answer.warnings.text()
    _type(keys, _form_with(workspace.page, "mission"), "mission", "2 year", "Return")
    assert not simulation.view.tables


def test_studies_are_duplicated_exported_and_deleted(show, user, keys, settle, tmp_path):
    workspace = show(with_study(Project(), "depot")[0])
    _command(workspace, "Duplicate study").trigger()
    user.files.append(tmp_path / "copy.toml")
    _command(workspace, "Export…").trigger()
    settle()
    assert 'name = "Servicing depot 2"' in (tmp_path / "copy.toml").read_text()
    _type(keys, _form_with(workspace.page, "lead_time"), "lead_time", "5 day")
    _command(workspace, "Delete study").trigger()
    settle()
    assert workspace.chooser.count() == 1
    assert _inputs(workspace) == KINDS["depot"].published


def test_published_inputs_are_marked_and_one_that_misfits_says_so(show, qtbot, keys, settle):
    page = show(with_study(Project(), "direct-resupply")[0]).page
    form = _form_with(page, "planes")
    _type(keys, form, "satellites_per_plane", "6", "Return")
    _type(keys, page.inputs.money, "money_unit", "kEUR", "Return")
    settle()
    assert form.marks["planes"].isVisible()
    assert not form.marks["satellites_per_plane"].isVisible()
    assert "36 spares" in form.errors["reorder_level"].text()
    assert "14 of the 15 inputs" in page.answer.details.text()
    assert "kEUR a year" in page.answer.headline.text()
    qtbot.mouseClick(page.inputs.keep_button, Qt.MouseButton.LeftButton)
    settle()
    assert not form.marks["planes"].isVisible()
    assert "36 spares" in page.answer.warnings.text()


def test_a_project_with_only_event_trees_can_link_a_study_to_an_end_state(window, show):
    scenarios = replace(
        read_model([CASES / "tug-mission.xml"]).project, trees={}, gates={}, events={}
    )
    workspace = show(with_study(scenarios, "depot")[0])
    _command(workspace, "Link to a tree…").trigger()
    window.findChild(LinkDialog).accept()
    assert _inputs(workspace)["failure_rate"]["gate"] in end_states_of(scenarios)
