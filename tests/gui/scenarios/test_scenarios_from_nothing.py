"""An analyst's whole path to a quantified event tree, through the window alone."""

import csv

import pytest
from PySide6.QtCore import Qt

from riskapp.analysis.scenarios.assess import assess_scenarios
from riskapp.formats.importing import read_model
from riskapp.model.project import Project

ENDS = ["Recovered", "SafeDisposal", "Derelict", "SafeDisposal", "Derelict"]
ENDS += ["BlindPassivation", "Derelict"]
PROBABILITIES = {"Controller": 0.01, "SensorA": 0.05, "SensorB": 0.05, "SensorC": 0.05}
PROBABILITIES |= {"ValveBus": 0.02, "LatchValveA": 0.1, "LatchValveB": 0.1}
PROBABILITIES |= {"BackupThruster": 0.03, "PyroVent": 0.2}


def draw_the_event_tree(desk, keys):
    desk.qtbot.mouseClick(desk.workspace.trees.empty.buttons[0], Qt.MouseButton.LeftButton)
    keys("PropellantLeak", "Tab", "Detect", "Tab", "Isolate", "Tab", "Switch", "Return")
    desk.press("Column")
    keys("Passivate", "Return")
    for row in (4, 3, 2):
        desk.double_click(desk.cell(row, "Passivate"))
    desk.click(desk.end(1))
    keys("Return")
    for name in ENDS:
        keys(name, "Tab")


def draw_the_fault_trees(desk, keys, dialog_keys):
    def start_from(column, name):
        keys("Ctrl+9")
        desk.click(desk.heading(column))
        keys("n", "Shift+F2", name, "Return")

    def add(key, *names):
        for name in names:
            keys(key, name, "Return", "Shift+F2", name, "Return")

    def use(name):
        keys("Shift+E")
        dialog_keys(name, "Return")

    start_from("Detect", "NoDetection")
    add("e", "Controller")
    add("k", "SensorsLost")
    add("e", "SensorA", "SensorB", "SensorC")
    start_from("Isolate", "NoIsolation")
    add("e", "ValveBus")
    add("a", "BothValvesStuck")
    add("e", "LatchValveA", "LatchValveB")
    start_from("Switch", "NoBackupBranch")
    add("e", "BackupThruster")
    use("ValveBus")
    use("LatchValveB")
    start_from("Passivate", "NoPassivation")
    use("NoDetection")
    keys("Home")
    add("a", "VentLost")
    add("e", "PyroVent")
    use("ValveBus")
    keys("Ctrl+PgDown")
    sheet = desk.window.workspace.table(1).view
    desk.click_cell(sheet, 0, "Probability")
    for event in list(sheet.sheet.rows):
        keys(str(PROBABILITIES[event.name]), "Return")


def cut_sets_by_sequence(project):
    (initiator,) = assess_scenarios(project).initiators
    return {own.name: {c.names for c in own.cut_sets.listed} for own in initiator.sequences}


def test_the_propellant_leak_is_drawn_saved_reopened_and_undone(
    desk, keys, dialog_keys, user, data, tmp_path
):
    def assert_expected_result():
        keys("Ctrl+9")
        rows = desk.rows()
        assert [row[1] for row in rows] == ENDS
        assert [row[0] for row in rows if row[2] == "impossible"] == ["3", "6"]
        found = {own.name: own.probability for own in desk.view.scene.result.sequences}
        assert found == pytest.approx(expected, rel=1e-6)

    with (data / "event-trees" / "expected.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["file"] == "propellant-leak.xml"]
    expected = {row["sequence"]: float(row["probability"]) for row in rows}
    draw_the_event_tree(desk, keys)
    draw_the_fault_trees(desk, keys, dialog_keys)
    assert_expected_result()
    imported = read_model([data / "event-trees" / "propellant-leak.xml"]).project
    assert cut_sets_by_sequence(desk.session.project) == cut_sets_by_sequence(imported)

    user.files = [tmp_path / "leak.risk"] * 2
    keys("Ctrl+S")
    desk.settle()
    saved = desk.session.project
    keys(*["Ctrl+Z"] * desk.session.undo_stack.count())
    assert not desk.session.project.differs_from(Project())
    assert desk.workspace.trees.empty.isVisible()

    user.answers = ["Discard"]
    keys("Ctrl+O")
    desk.settle()
    assert desk.session.project == saved
    assert_expected_result()
