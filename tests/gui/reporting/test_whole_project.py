from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

import riskapp
from riskapp.gui.reporting.compare_dialog import CompareDialog
from riskapp.gui.reporting.report_dialog import ReportDialog
from riskapp.gui.shell.workspaces import WORKSPACES
from riskapp.gui.traceability.dialogs import LinksDialog, SuggestionsDialog
from riskapp.gui.widgets.job_bar import JobBar
from riskapp.model.project import Settings


def event(window, name):
    return next(event for event in window.session.project.events.values() if event.name == name)


@pytest.fixture
def tug(window):
    window.files.open_example("space-tug")
    return window


@pytest.mark.parametrize("example", [None, "space-tug", "lunar-habitat", "constellation"])
def test_every_workspace_opens_and_fits_a_small_laptop(window, keys, settle, example):
    if example:
        window.files.open_example(example)
    window.navigator.setFocus()
    for entry in WORKSPACES:
        keys(entry.shortcut)
        assert type(window.workspace).__name__ == entry.class_name
        assert (window.width(), window.height()) == (1366, 768)
    settle()
    assert window.session.undo_stack.isClean()


def test_links_are_followed_and_edited(tug, settle):
    panel = tug.properties.links
    tug.reveal(event(tug, "BE49").key)
    settle()
    titles = [link.title for link in panel.links]
    assert titles == ["3.3.4.7 Transfer fuel", "Gear pump", "3.3.4.7 Fuel pump failure"]
    panel.text.linkActivated.emit("2")
    settle()
    assert tug.workspace.sheet.current_row().name == "Fuel pump failure"
    panel.edit_button.click()
    dialog = tug.findChild(LinksDialog)
    dialog.lists["Events"].tick([])
    dialog.accept()
    assert event(tug, "BE49").failure_modes == ()


@pytest.mark.filterwarnings("ignore::riskapp.RiskappWarning")
def test_suggested_links_are_made_only_when_confirmed(window, data):
    files = (data / "space-tug" / name for name in ("tree.xml", "matrix.csv"))
    window.session.open(riskapp.import_files(riskapp.Project(), *files))
    window.menus.commands["suggest"].trigger()
    assert event(window, "BE21").components == ()
    window.findChild(SuggestionsDialog).accept()
    (key,) = event(window, "BE21").components
    assert window.session.project.components[key].name == "Batteries"


def test_a_report_is_previewed_and_written(tug, user, settle, qtbot, tmp_path):
    tug.menus.commands["report"].trigger()
    dialog = tug.findChild(ReportDialog)
    qtbot.keyClick(dialog.preset, Qt.Key.Key_Down)
    qtbot.waitUntil(dialog.write_button.isEnabled, timeout=60_000)
    settle()
    assert dialog.document.subtitle == "Critical items list"
    assert not dialog.preview.picture.pixmap().isNull()
    user.files.append(tmp_path / "cil.html")
    qtbot.mouseClick(dialog.write_button, Qt.MouseButton.LeftButton)
    settle()
    assert "Total solar array failure" in (tmp_path / "cil.html").read_text("utf-8")
    dialog.item_pages.click()
    dialog.findChild(JobBar).cancel_button.click()
    assert not dialog.write_button.isEnabled()  # The last document lacks what is now ticked.


def test_the_open_project_is_compared_with_an_earlier_one(tug, user, tmp_path):
    riskapp.save(replace(tug.session.project, settings=Settings()), tmp_path / "old.risk")
    user.files.append(tmp_path / "old.risk")
    tug.menus.commands["compare"].trigger()
    assert "LOM fell from 0.5363 to 0.02412" in tug.findChild(CompareDialog).summary.text()


def test_an_import_is_one_undo_step_and_a_failed_one_changes_nothing(window, user, data):
    panel = [data / "panel" / name for name in ("judgements.csv", "tree.xml", "experts.csv")]
    window.open_or_import([*panel, data / "open-psa" / "cycle.xml"])
    assert "Nothing was imported" in user.told[0]
    assert window.session.undo_stack.count() == 0
    window.open_or_import(panel)
    assert (window.session.undo_stack.count(), len(window.session.project.experts)) == (1, 4)
