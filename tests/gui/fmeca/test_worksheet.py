from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication, QLineEdit

import riskapp
from riskapp.gui.fmeca.scheme_dialog import SchemeDialog
from riskapp.gui.widgets.sheet_replace import ReplaceDialog
from riskapp.model.edits import fmeca as edits
from riskapp.model.fmeca import FAILURE_PROMPTS, FailureMode, Worksheet
from riskapp.model.fmeca_schemes import SCHEMES, THESIS, SchemeKind
from riskapp.model.project import Project


def worksheet(window):
    return next(iter(window.session.project.worksheets.values()))


def command(workspace, text):
    next(action for action in workspace.commands if action.text() == text).trigger()


def column(workspace, heading):
    return [column.heading for column in workspace.sheet.sheet.columns].index(heading)


def shown(workspace, row, heading):
    return workspace.sheet.model().index(row, column(workspace, heading)).data()


@pytest.fixture
def tug(window):
    window.session.open(riskapp.example("space-tug"))
    return window


def test_a_partly_typed_name_is_completed_unless_the_rest_is_deleted(window, keys):
    window.session.open(riskapp.example("cubesat"))
    functions = window.session.project.functions
    workspace = window.show_workspace("FMECA")

    def after_typing(heading, *strokes):
        workspace.sheet.select_row(0, column(workspace, heading))
        keys(*strokes, "Tab")
        return shown(workspace, 0, heading)

    assert after_typing("Function", "stor").endswith("Store energy")
    assert window.session.project.functions == functions
    assert after_typing("Component", "cam") == "Camera"
    assert after_typing("Component", "Came", "Delete") == "Came"
    assert after_typing("Component", "Came") == "Came"
    assert after_typing("Component", "Reactor") == "Reactor"
    assert after_typing("Component", "F2", "End", "Backspace") == "Reacto"


def test_a_worksheet_is_typed_from_nothing_saved_and_reopened(window, qtbot, keys, user, tmp_path):
    workspace = window.show_workspace("FMECA")
    qtbot.mouseClick(workspace.empty.buttons[0], Qt.MouseButton.LeftButton)
    keys("Cool the cabin", "Tab", "Pump", "Tab", "Seizes", "Tab", "3", "Tab", "3", "Tab", "1")
    keys("Tab", "Tab", "Tab", "Wear", "Alt+Return", "Debris", "Return")
    assert shown(workspace, 0, "Occurrence") == "3 – Likely"
    assert (shown(workspace, 0, "RPN"), shown(workspace, 0, "Critical")) == ("9", "Yes")
    assert worksheet(window).modes[0].causes == "Wear\nDebris"
    assert [f.name for f in window.session.project.functions.values()] == ["Cool the cabin"]

    user.files.append(tmp_path / "cabin.risk")
    keys("Ctrl+S")
    assert riskapp.load(tmp_path / "cabin.risk") == window.session.project
    while window.session.undo_stack.canUndo():
        keys("Ctrl+Z")
    assert window.session.project == Project()


def test_a_rating_off_the_scale_is_refused_with_its_cell(tug, keys):
    workspace = tug.show_workspace("FMECA")
    workspace.sheet.select_row(1, column(workspace, "Severity"))
    keys("7", "Return")
    assert "Row 2, Severity: '7' is not on the severity scale" in tug.banner.label.text()
    assert worksheet(tug).modes[1].severity == 4


def test_whole_rows_are_copied_and_pasted_past_the_end(tug, keys):
    workspace = tug.show_workspace("FMECA")
    workspace.sheet.selectRow(2)
    keys("Ctrl+C")
    assert QApplication.clipboard().text().startswith("1.5\tDeploy solar arrays\t")
    workspace.sheet.select_row(55, 0)
    keys("Down", "Ctrl+V")
    source, copy = worksheet(tug).modes[2], worksheet(tug).modes[56]
    assert (copy.function, copy.actions, copy.detection) == (source.function, source.actions, 3)


def test_uncovered_functions_get_the_prompts(tug):
    command(tug.show_workspace("FMECA"), "Cover functions…")
    assert [mode.name for mode in worksheet(tug).modes[56:]] == [*FAILURE_PROMPTS] * 4


def test_deleting_a_linked_row_first_names_its_event(tug, keys, user):
    tug.show_workspace("FMECA").sheet.select_row(0)
    user.answers.append(None)
    keys("Ctrl+-")
    assert "Event BE07" in user.asked[0]
    assert len(worksheet(tug).modes) == 56
    keys("Ctrl+-")
    assert len(worksheet(tug).modes) == 55
    assert not [p for p in riskapp.check(tug.session.project) if p["severity"] == "error"]


def test_columns_are_added_and_hidden_with_undo(tug, keys):
    workspace = tug.show_workspace("FMECA")
    command(workspace, "Add column…")
    keys("Phase", "Return")
    assert [extra.heading for extra in worksheet(tug).extra_columns] == ["Phase"]
    workspace.sheet.header.on_hide(column(workspace, "Causes"), True)
    assert workspace.sheet.isColumnHidden(column(workspace, "Causes"))
    tug.session.undo_stack.undo()
    assert not workspace.sheet.isColumnHidden(column(workspace, "Causes"))


def test_the_scheme_and_its_limit_are_edited(tug, keys):
    workspace = tug.show_workspace("FMECA")
    command(workspace, "Settings…")
    dialog = workspace.findChild(SchemeDialog)
    dialog.activateWindow()
    dialog.form.editors["kind"].setFocus()
    keys("Down", "Tab", "Ctrl+A", "16")
    dialog.accept()
    scheme = worksheet(tug).scheme
    assert (scheme.kind, scheme.rpn_limit) == (SchemeKind.TEN_POINT, 16)
    assert workspace.assumed.isVisible()
    assert sum(shown(workspace, row, "Critical") == "Yes" for row in range(56)) == 8


def test_a_matrix_cell_filters_the_list_where_a_rationale_is_typed(
    tug, qtbot, keys, settle, user, tmp_path
):
    workspace = tug.show_workspace("Critical items")
    settle()
    assert workspace.sheet.model().rowCount() == 51
    severity_3_occurrence_3 = workspace.matrix.visualItemRect(workspace.matrix.item(1, 2)).center()
    qtbot.mouseClick(
        workspace.matrix.viewport(), Qt.MouseButton.LeftButton, pos=severity_3_occurrence_3
    )
    listed = [entry.mode for entry in workspace.sheet.sheet.rows]
    assert {(mode.severity, mode.occurrence) for mode in listed} == {(3, 3)}
    assert len(listed) == 4

    workspace.sheet.setFocus()
    workspace.sheet.select_row(1, column(workspace, "Retention rationale"))
    keys("Flown before", "Return")
    settle()
    user.files.append(tmp_path / "tug.risk")
    keys("Ctrl+S")
    tug.files.open(tmp_path / "tug.risk")
    assert [m.key for m in worksheet(tug).modes if m.rationale == "Flown before"] == [listed[1].key]


def under(kind, **scheme_changes):
    project = riskapp.example("space-tug")
    scheme = replace(SCHEMES[kind], **scheme_changes)
    return edits.set_scheme(project, next(iter(project.worksheets)), scheme)


def click(qtbot, widget):
    qtbot.mouseClick(widget, Qt.MouseButton.LeftButton, pos=QPoint(8, widget.height() // 2))


def test_the_failure_mode_its_ratings_and_its_figure_are_in_view_on_a_laptop(window):
    for kind, scheme in SCHEMES.items():
        window.session.open(under(kind))
        sheet = window.show_workspace("FMECA").sheet
        QApplication.processEvents()
        wanted = {"Failure mode", "RPN", "CN", "Action priority", "Mode criticality"}
        wanted |= {scale.name for scale in scheme.scales.values()}
        ends = [
            sheet.columnViewportPosition(at) + sheet.columnWidth(at)
            for at in sheet.header.visible_columns()
            if sheet.sheet.columns[at].heading in wanted
        ]
        assert len(ends) >= 3
        assert max(ends) <= sheet.viewport().width(), kind


def test_text_is_found_and_replaced_in_one_undo_step(tug, keys, qtbot):
    before, workspace = tug.session.project, tug.show_workspace("FMECA")
    workspace.sheet.select_row(0)
    keys("Ctrl+H")
    dialog = tug.findChild(ReplaceDialog)
    qtbot.waitUntil(dialog.isActiveWindow)
    keys("THRUSTER", "Tab", r"Jet \1", "Return")
    assert workspace.sheet.current_row().name == "Thruster failure"
    click(qtbot, dialog.replace)
    assert [mode.name for mode in worksheet(tug).modes].count(r"Jet \1 failure") == 1
    click(qtbot, dialog.replace_all)
    assert not any("thruster" in mode.name.lower() for mode in worksheet(tug).modes)
    assert tug.session.project.components == before.components
    assert tug.session.undo_stack.count() == 2


def test_a_column_of_rates_is_given_its_unit(window, keys, qtbot):
    inputs = {"effect_probability": 1, "mode_ratio": 1, "failure_rate": 50, "operating_time": 1000}
    sheet = Worksheet(
        name="Relays", scheme=SCHEMES["mil-std-1629a"], modes=(FailureMode(**inputs),)
    )
    window.session.open(edits.put_worksheet(Project(), sheet))
    workspace = window.show_workspace("FMECA")

    def choose(*strokes):
        command(workspace, "Unit of failure rates…")
        qtbot.waitUntil(lambda: not window.isActiveWindow())
        keys(*strokes, "Return")
        window.activateWindow()
        qtbot.waitUntil(window.isActiveWindow)

    choose("Down")
    assert shown(workspace, 0, "Failure rate λ (FIT)") == "50"
    assert shown(workspace, 0, "Mode criticality") == "5e-5"
    workspace.sheet.setFocus()
    workspace.sheet.select_row(0, column(workspace, "Failure rate λ (FIT)"))
    keys("200", "Return")
    choose("Down", "Tab", "Down")
    assert shown(workspace, 0, "Failure rate λ (per hour)") == "2e-7"
    assert worksheet(window).modes[0].failure_rate == 0.2


def test_an_assumed_scale_is_reversed_and_confirmed_above_the_list(window, qtbot, settle):
    window.session.open(under("thesis", severity=replace(THESIS.severity, assumed=True)))
    workspace = window.show_workspace("Critical items")
    assert "from 1 (the least) to 4 (the worst)" in workspace.assumed.label.text()
    assert "worst: Stuck on the launcher (rated 4)" in workspace.assumed.examples.text()
    click(qtbot, workspace.assumed.reverse["severity"])
    settle()
    expected = sum(
        (5 - m.severity) * m.occurrence * m.detection > 8 for m in worksheet(window).modes
    )
    assert workspace.sheet.model().rowCount() == expected
    click(qtbot, workspace.assumed.confirm)
    assert not workspace.assumed.isVisible()
    assert not worksheet(window).scheme.is_assumed


def test_shortening_the_scales_moves_the_limits_with_them(tug, keys):
    tug.session.open(under("ten-point"))
    workspace = tug.show_workspace("FMECA")
    command(workspace, "Settings…")
    dialog = workspace.findChild(SchemeDialog)
    dialog.activateWindow()
    for editor in dialog.findChildren(QLineEdit, "length"):
        editor.setFocus()
        keys("Ctrl+A", "5", "Tab")
    dialog.accept()
    assert (worksheet(tug).scheme.rpn_limit, worksheet(tug).scheme.severity_limit) == (13, 5)


def test_the_list_of_all_worksheets_is_edited_in_the_right_one(tug, keys, qtbot, settle):
    stalls = FailureMode(name="Stalls")
    more = Worksheet(key="more", name="Fans", scheme=SCHEMES["ecss"], modes=(stalls,))
    tug.session.open(edits.put_worksheet(tug.session.project, more))
    workspace = tug.show_workspace("Critical items")
    qtbot.keyClick(workspace.chooser, Qt.Key.Key_End)
    settle()
    assert workspace.count.text() == "51 of 57 failure modes critical, 1 undecided"
    workspace.sheet.setFocus()
    workspace.sheet.select_row(0, column(workspace, "Retention rationale"))
    keys("Two fans", "Return")
    assert tug.session.project.worksheets["more"].modes[0].rationale == "Two fans"
    click(qtbot, workspace.single_points)
    assert worksheet(tug).scheme.single_point_limit == 1


def test_the_list_names_each_item_and_counts_single_points_with_no_row(tug, qtbot, settle):
    workspace = tug.show_workspace("Critical items")
    settle()
    items = [shown(workspace, row, "Item") for row in range(workspace.sheet.model().rowCount())]
    assert {"Solar arrays", "Function 1.1 Detach from the launcher"} <= set(items)
    assert not workspace.unanalysed.isVisible()
    click(qtbot, workspace.single_points)
    settle()
    assert workspace.unanalysed.isVisible()
    assert "single-point items with no failure mode" in workspace.unanalysed.text()
