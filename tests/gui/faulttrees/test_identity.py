"""One failure stays one event, wherever its label or its name is typed."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

import riskapp
from riskapp.gui.faulttrees.workspace import EVENTS
from riskapp.gui.merging import MergeEventsDialog
from riskapp.gui.shell.held_answers import LEAVE_OUT, USE
from riskapp.gui.shell.imports import import_files
from riskapp.gui.widgets.offers import Offers
from riskapp.model.edits.faulttree import change
from riskapp.model.event_data import Judgement
from riskapp.model.laws import Probability
from tests.model.edits.drawn_trees import tree_of

LEFT = Qt.MouseButton.LeftButton
APART, MERGED = "or PumpB BE2", "or PumpB BE1"


def labelled(**labels):
    project = tree_of(Top="and A B", A="or PumpA BE1", B="or PumpB BE2")
    for key, label in labels.items():
        project = change(project, key, label=label)
    return project


@pytest.fixture
def trains(board):
    board.open(labelled(BE1="Power lost", BE2="Other"))
    return board


def offers():
    return QApplication.focusWidget().findChild(Offers)


def offered():
    shown = offers().list
    return [shown.item(row).text() for row in range(shown.count()) if shown.isVisible()]


def event_form(board):
    return board.workspace.side.forms.event_form


def go_to_cell(board, row, heading):
    board.workspace.tabs.setCurrentIndex(EVENTS)
    sheet = board.workspace.table(EVENTS).view
    column = [column.heading for column in sheet.sheet.columns].index(heading)
    middle = sheet.visualRect(sheet.sheet.index(row, column)).center()
    board.qtbot.mouseClick(sheet.viewport(), LEFT, pos=middle)
    return sheet


@pytest.fixture(params=["diagram", "form", "table"])
def retype(request, trains, keys):
    """Start typing over the 'Label' of BE2, or over its name, which is headed 'Event'."""

    def type_over(field, text):
        trains.click("Other")
        QApplication.processEvents()
        if request.param == "diagram":
            keys("F2" if field == "Label" else "Shift+F2")
        elif request.param == "form":
            trains.qtbot.mouseClick(event_form(trains).form.editors[field], LEFT)
            keys("Ctrl+A")
        else:
            go_to_cell(trains, 3, field)
        keys(text)

    return type_over


def test_an_offer_is_taken_with_the_keys_and_undone_in_one_step(trains, retype, keys):
    retype("Label", "Loss of power")
    assert offered() == ["Power lost (BE1)"]
    keys("Alt+Down", "Return")
    assert (trains.formulas["B"], trains.session.selection) == (MERGED, ("BE1",))
    assert trains.session.project.events["BE1"].label == "Power lost"
    trains.session.undo_stack.undo()
    assert trains.session.project == labelled(BE1="Power lost", BE2="Other")


def test_an_offer_is_taken_with_a_click(trains, retype, qtbot):
    retype("Label", "power")
    shown = offers().list
    qtbot.mouseClick(shown.viewport(), LEFT, pos=shown.visualItemRect(shown.item(0)).center())
    assert (trains.formulas["B"], trains.session.undo_stack.count()) == (MERGED, 1)


def test_enter_alone_keeps_what_was_typed(trains, retype, keys):
    retype("Label", "Power low")
    panel = offers().panel
    assert panel.isVisible()
    keys("Return")
    assert (trains.formulas["B"], trains.session.project.events["BE2"].label) == (
        APART,
        "Power low",
    )
    assert not panel.isVisible()


@pytest.mark.parametrize(("answer", "gate"), [("Merge", MERGED), (None, APART)])
def test_renaming_onto_another_event_offers_the_merge(trains, retype, keys, user, answer, gate):
    user.answers = [answer]
    retype("Event", "BE1")
    keys("Return")
    trains.view.setFocus()
    trains.qtbot.wait(1)
    assert [question.splitlines()[0] for question in user.asked] == [
        "Another event is called BE1. Merge BE2 into it?"
    ]
    assert trains.formulas["B"] == gate


def test_the_same_cause_typed_under_two_gates_becomes_one_event(board, keys):
    keys("Ctrl+T", "No flow", "Tab", "Train A", "Tab", "Power lost", "Return", "Up")
    keys("Return", "Train B", "Tab", "Power lost", "Down", "Return")
    assert [event.label for event in board.session.project.events.values()] == ["Power lost"]
    assert board.drawn.count("Power lost") == 2


def test_an_offer_on_the_tables_last_line_adds_no_event(trains, keys):
    sheet = go_to_cell(trains, 4, "Label")
    keys("Power", "Alt+Down", "Return")
    assert (sheet.current_row().name, trains.session.undo_stack.count()) == ("BE1", 0)


def test_down_still_finishes_a_cell_so_that_habit_merges_nothing(trains, keys):
    go_to_cell(trains, 2, "Label")
    keys("Power low", "Down", "Return")
    labels = [event.label for event in trains.session.project.events.values()]
    assert labels == ["", "Power lost", "Power low", "Other"]


def test_a_gates_label_gets_no_offer(trains, keys):
    trains.click("Top")
    keys("o", "Power lost")
    assert offered() == []


@pytest.mark.parametrize("place", ["form", "problems"])
@pytest.mark.parametrize(("answer", "gate"), [("merge", MERGED), ("separate", APART)])
def test_equal_labels_are_warned_of_until_answered(board, qtbot, place, answer, gate):
    board.open(labelled(BE1="Power lost", BE2="power lost"))
    board.click("power lost")
    qtbot.mouseClick(board.window.problems_button, LEFT)
    problems, notice = board.window.problems, event_form(board).same_label
    qtbot.waitUntil(problems.topLevelItemCount)
    assert notice.isVisible()
    in_list = problems.itemWidget(problems.topLevelItem(0), 3)
    answers = notice.answers if place == "form" else in_list
    qtbot.mouseClick(getattr(answers, f"{answer}_button"), LEFT)
    qtbot.waitUntil(lambda: not problems.problems)
    assert (board.formulas["B"], notice.isVisible()) == (gate, False)


def test_of_three_alike_the_ticked_are_merged_with_the_chosen_data(board, qtbot, user):
    project = labelled(PumpA="Power lost", BE1="Power lost", BE2="Power Lost")
    board.open(change(project, "BE2", data=Probability(0.3)))
    board.click("Power Lost")
    qtbot.mouseClick(event_form(board).same_label.answers.merge_button, LEFT)
    dialog = board.window.findChild(MergeEventsDialog)
    qtbot.keyClick(dialog.choices.list, Qt.Key.Key_Home)
    qtbot.keyClick(dialog.choices.list, Qt.Key.Key_Space)
    user.answers = ["Keep the data of BE2"]
    qtbot.mouseClick(dialog.buttons.buttons()[0], LEFT)
    assert (board.formulas["A"], board.formulas["B"]) == ("or PumpA BE1", MERGED)
    assert board.session.project.events["BE1"].data == Probability(0.3)


def test_no_name_comes_back_after_deleting_undoing_or_reopening(trains, keys, user, tmp_path):
    def newest():
        return list(trains.session.project.events.values())[-1].name

    trains.click("Other")
    keys("Delete", "e", "Escape")
    assert newest() == "BE3"
    keys("Ctrl+Z", "e", "Escape")
    assert newest() == "BE4"
    user.files = [tmp_path / "trains.risk"]
    keys("Delete", "Ctrl+S")
    trains.open(riskapp.load(tmp_path / "trains.risk"))
    QApplication.clipboard().setText("Leak")
    keys("Ctrl+V")
    assert newest() == "BE5"
    keys("Delete")
    go_to_cell(trains, 3, "Label")
    keys("Fire", "Return")
    assert newest() == "BE6"


@pytest.mark.parametrize(("answer", "judged"), [(USE, 2), (LEAVE_OUT, 1), (None, 0)])
def test_answers_with_another_description_wait_for_the_user(trains, user, tmp_path, answer, judged):
    returned = tmp_path / "returned.csv"
    returned.write_text("Event,Description,E1\nBE1,Power lost,Low\nBE2,Valve leaks,High")
    user.answers = [answer]
    import_files(trains.session, trains.window, [returned])
    events = trains.session.project.events.values()
    assert sum(isinstance(event.data, Judgement) for event in events) == judged
    assert "In returned.csv: Valve leaks\nIn the project: Other" in user.asked[0]
