"""What must be the same wherever the analyst is."""

import pytest
from PySide6.QtCore import QUrl
from PySide6.QtGui import QTextDocument
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtWidgets import QApplication, QCheckBox, QLineEdit, QPushButton, QTabBar, QWidget

import riskapp
from riskapp.analysis.tops.assess import assess
from riskapp.gui import theme
from riskapp.gui.shell.manual import Manual
from riskapp.gui.shell.workspaces import WORKSPACES
from riskapp.gui.traceability.dialogs import LinksDialog
from riskapp.gui.widgets import dialogs
from riskapp.gui.widgets.chooser import Chooser
from tests.analysis.quantified import drawn

TITLES = [entry.title for entry in WORKSPACES]


@pytest.fixture
def tug(window):
    window.files.open_example("space-tug")
    return window


def test_every_empty_workspace_puts_the_focus_on_its_first_step(window):
    for title in TITLES[1:]:
        window.show_workspace(title)
        assert isinstance(QApplication.focusWidget(), QPushButton), title


@pytest.mark.parametrize("title", TITLES)
def test_the_same_keys_export_choose_and_turn_tabs(tug, keys, settle, monkeypatch, title):
    exported = []
    if title == "Scenarios":
        tug.files.open_example("tug-scenarios")
    monkeypatch.setattr(dialogs, "choose_target", lambda *asked: exported.append(asked))
    workspace = tug.show_workspace(title)
    settle()
    keys("Ctrl+E")
    assert len(exported) == (title != "Overview")
    for bar in [bar for bar in workspace.findChildren(QTabBar) if bar.isVisible()]:
        keys("Ctrl+PgDown")
        assert bar.currentIndex() > 0
        assert workspace.isAncestorOf(QApplication.focusWidget())
        keys("Ctrl+PgUp")
        assert bar.currentIndex() == 0
    for chooser in filter(Chooser.isVisible, workspace.findChildren(Chooser)):
        keys("F4")
        assert chooser.view().isVisible()
        chooser.hidePopup()


def test_turning_to_the_judgements_puts_the_focus_in_the_grid(tug, keys):
    experts = tug.show_workspace("Experts")
    keys("Ctrl+PgDown", "Ctrl+PgUp")
    assert experts.judgements.grid.hasFocus()


def test_f6_reaches_a_studys_inputs_and_tab_goes_down_them(tug, keys, settle):
    inputs = tug.show_workspace("Logistics").page.inputs
    settle()
    keys("Shift+F6")
    heights = []
    for _ in range(8):
        focused = QApplication.focusWidget()
        assert inputs.isAncestorOf(focused)
        heights.append(focused.mapTo(inputs.widget(), focused.rect().topLeft()).y())
        keys("Tab")
    assert heights == sorted(set(heights))


def test_a_common_cause_group_is_made_from_the_keyboard(window, keys):
    window.session.open(drawn({"Top": "and A B"}))
    window.show_workspace("Fault trees")
    keys("Ctrl+PgDown", "Ctrl+PgDown", "Return", "Home", "Space", "Down", "Space")
    keys(*["Tab"] * 6, "0.01", "Tab", "0.1", "Return")
    # 0.1 of 0.01 is common, and the rest must happen to both.
    assert assess(window.session.project, "Top").probability == pytest.approx(
        1 - 0.999 * (1 - 0.009**2)
    )


def test_a_component_shows_its_links_and_takes_a_note(tug, keys, settle):
    matrix = tug.show_workspace("Matrix")
    keys("Down")
    settle()
    assert tug.properties.links.isVisible()
    assert {link.group for link in tug.properties.links.links} >= {"Functions", "Events"}
    keys("F6", "Tab", "Heritage", "Ctrl+K")
    assert matrix.grid.current_row().note == "Heritage"
    assert tug.findChild(LinksDialog).isVisible()


def test_the_failure_mode_stays_in_view_beside_its_ratings(tug, keys):
    sheet = tug.show_workspace("FMECA").sheet
    assert not sheet.pinned.isVisible()
    keys("End")
    assert sheet.pinned.isVisible()
    for _ in range(9):
        keys("Left")
        covered = sheet.pinned.width() if sheet.pinned.isVisible() else 0
        assert sheet.visualRect(sheet.currentIndex()).left() >= covered


def test_printing_gives_the_diagram_or_says_what_to_do(tug, keys, settle, monkeypatch, tmp_path):
    def choose_file(dialog):
        dialog.printer().setOutputFileName(str(tmp_path / "flow.pdf"))
        return True

    monkeypatch.setattr(QPrintDialog, "exec", choose_file)
    tug.show_workspace("FMECA")
    keys("Ctrl+P")
    assert "no diagram here" in tug.banner.label.text()
    tug.show_workspace("Flow")
    keys("F6", "Ctrl+P")
    settle()
    assert b"/Type /Page\n" in (tmp_path / "flow.pdf").read_bytes()


def test_the_manual_opens_at_the_workspace_and_is_searched(window, keys, qtbot):
    window.show_workspace("Matrix")
    keys("F1")
    manual = window.findChild(Manual)
    assert manual.browser.toPlainText().startswith("Matrix")
    qtbot.waitUntil(manual.browser.hasFocus)
    keys("Ctrl+F", "Onisawa", "Return")
    assert "Sensitivity" in manual.browser.toPlainText()
    manual.browser.anchorClicked.emit(QUrl("sensitivity.md"))
    assert manual.browser.textCursor().selectedText() == "Onisawa"


def test_the_manual_stands_beside_the_work_and_leaves_it_the_keys(window, keys):
    workspace = window.show_workspace("Matrix")
    keys("F1")
    manual = window.findChild(Manual)
    assert window.width() == 1366
    assert window.centralWidget().geometry().right() < manual.x()
    assert workspace.width() >= workspace.minimumSizeHint().width()
    picture = manual.browser.document().resource(
        QTextDocument.ResourceType.ImageResource, QUrl("images/matrix.png")
    )
    assert 300 < picture.width() < manual.browser.viewport().width()
    keys("Ctrl+1", "Return", "Fly", "Return", "Escape")
    assert [function.name for function in window.session.project.functions.values()] == ["Fly"]
    assert manual.isVisible()
    keys("F1")
    assert manual.browser.toPlainText().startswith("Function")
    keys("Escape")
    assert not manual.isVisible()


@pytest.mark.parametrize("kind", [QCheckBox, QLineEdit])
def test_an_empty_box_can_be_seen_after_switching_to_dark(qtbot, kind):
    qtbot.addWidget(page := QWidget())
    kind(page).resize(20, 20)
    page.show()
    theme.apply_theme(dark=True)
    QApplication.processEvents()
    picture = page.grab().toImage()
    shades = [picture.pixelColor(x, 10).lightness() for x in range(24)]
    assert max(shades) - shades[-1] > 25
    assert sum(shade > 65 for shade in shades) < 6


def test_a_workspace_that_was_left_in_mid_edit_does_not_take_the_selection(window, keys, settle):
    window.session.open(riskapp.example("cubesat"))
    window.show_workspace("Matrix").grid.select_row(0, 1)
    component = window.session.selection
    window.show_workspace("Functions").tabs.setCurrentIndex(1)
    window.reveal(next(iter(window.session.project.functions)))
    keys("Return", "Ctrl+3")
    settle()
    assert window.entry.title == "Matrix"
    assert window.session.selection == component


def test_a_price_is_shown_as_it_was_typed(window):
    window.files.open_example("cubesat")
    texts = [line.text() for line in window.show_workspace("Logistics").findChildren(QLineEdit)]
    assert "400" in texts
