import csv
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from riskapp.analysis.tops.assess import assess
from riskapp.formats.importing import add_sources, read_model, recognise
from riskapp.gui.experts.calibration import CalibrationPage, calibrate_on
from riskapp.gui.widgets.banner import Banner
from riskapp.model.event_data import Judgement
from riskapp.model.experts import Expert
from riskapp.model.keys import put
from riskapp.model.laws import Probability
from tests.analysis.quantified import drawn, sample, sample_files

TREE, EXPERTS, JUDGEMENTS = sample_files("panel")


@pytest.fixture
def open_on(window, qtbot):
    def opened(project, tab="Judgements"):
        window.session.open(project)
        workspace = window.show_workspace("Experts")
        click_tab(qtbot, workspace, tab)
        return workspace

    return opened


def click_tab(qtbot, workspace, name):
    bar = workspace.tabs.tabBar()
    at = [bar.tabText(index) for index in range(bar.count())].index(name)
    qtbot.mouseClick(bar, Qt.MouseButton.LeftButton, pos=bar.tabRect(at).center())


def click_cell(qtbot, sheet, row, column):
    spot = sheet.visualRect(sheet.model().index(row, column)).center()
    qtbot.mouseClick(sheet.viewport(), Qt.MouseButton.LeftButton, pos=spot)
    sheet.setFocus()


def rows_of(path):
    return list(csv.reader(path.read_text().splitlines()))[1:]


def test_the_panel_and_its_answers_are_entered_by_keys(window, open_on, qtbot, keys):
    bare = read_model([TREE]).project
    workspace = open_on(bare, "Panel")
    for line, expert in enumerate(rows_of(EXPERTS)):
        for column, text in enumerate(expert):
            click_cell(qtbot, workspace.panel.sheet, line, column)
            keys(text, "Return")
    click_tab(qtbot, workspace, "Judgements")
    click_cell(qtbot, workspace.judgements.grid, 0, 2)
    digits = {term.name: str(at) for at, term in enumerate(bare.terms.values(), 1)}
    answers = {row[0]: row[2:] for row in rows_of(JUDGEMENTS)}
    for expert in range(4):
        keys(*(digits[answers[event.name][expert]] for event in bare.events.values()))
    top = next(iter(bare.trees.values())).top
    assert assess(window.session.project, top).headline == pytest.approx(0.0034591882016296836)
    window.session.undo_stack.setIndex(0)
    assert window.session.project == bare


def test_an_imported_title_is_asked_about_beside_the_judgements(window, open_on, qtbot, tmp_path):
    experts = tmp_path / "experts.csv"
    experts.write_text(EXPERTS.read_text().replace("Professor", "Safety engineer", 1))
    question = open_on(read_model([TREE, experts, JUDGEMENTS]).project).judgements.question
    assert question.isVisible()
    qtbot.mouseClick(question.buttons[4], Qt.MouseButton.LeftButton)
    scores = {
        expert.title: expert.title_score for expert in window.session.project.experts.values()
    }
    assert (scores["Safety engineer"], question.isVisible()) == (4, False)


def test_a_title_that_is_not_in_the_table_asks_for_a_score(window, open_on, qtbot, keys):
    def scores():
        return [expert.title_score for expert in window.session.project.experts.values()]

    panel = open_on(read_model([TREE, EXPERTS, JUDGEMENTS]).project, "Panel").panel
    assert not panel.question.isVisible()
    click_cell(qtbot, panel.sheet, 0, 1)
    keys("Safety engineer", "Return", "safety engineer", "Return")
    assert panel.question.text.text() == "What does the title 'Safety engineer' score?"
    assert "3 of 5 is assumed" in panel.problems.text()
    qtbot.mouseClick(panel.question.buttons[4], Qt.MouseButton.LeftButton)
    assert (scores(), panel.question.isVisible()) == ([4, 4, None, None], False)
    click_cell(qtbot, panel.sheet, 0, 5)
    keys("2", "Return", "7", "Return")
    assert scores() == [2, 4, None, None]
    click_cell(qtbot, panel.sheet, 0, 1)
    keys("Pilot", "Return")
    assert (scores(), panel.question.isVisible()) == ([None, 4, None, None], True)


def test_a_judgement_replaces_measured_data_with_a_warning(window, open_on, qtbot, keys):
    grid = open_on(drawn({"Top": "or A B"}, A=0.1, B=0.2)).judgements.grid
    click_cell(qtbot, grid, 1, 2)
    keys("Delete")
    assert window.session.project.events["B"].data == Probability(0.2)
    keys("6")
    assert window.session.project.events["B"].data == Judgement({"E": "high"})
    assert "replaced the measured data of B" in window.findChild(Banner).label.text()
    keys("Delete")
    assert window.session.project.events["B"].data is None


def test_judging_moves_on_past_measured_data(window, open_on, qtbot, keys):
    grid = open_on(drawn({"Top": "or A B C"}, B=0.2)).judgements.grid
    click_cell(qtbot, grid, 0, 2)
    keys("2", "6")
    assert [event.data for event in window.session.project.events.values()] == [
        Judgement({"E": "low"}),
        Probability(0.2),
        Judgement({"E": "high"}),
    ]


def test_a_paste_with_an_unknown_term_changes_nothing(window, open_on, qtbot, keys):
    project = drawn({"Top": "or A B"})
    click_cell(qtbot, open_on(project).judgements.grid, 0, 2)
    QApplication.clipboard().setText("low\nModrate\n")
    keys("Ctrl+V")
    assert window.session.project is project
    assert "Did you mean 'Moderate'" in window.findChild(Banner).label.text()


def test_removing_an_expert_asks_and_takes_their_answers(window, open_on, qtbot, keys, user):
    click_cell(qtbot, open_on(sample("panel")[0], "Panel").panel.sheet, 0, 0)
    keys("Ctrl+-")
    assert "7 answers" in user.asked[0]
    assert {len(event.data.terms) for event in window.session.project.events.values()} == {3}


def test_an_unknown_title_is_explained_until_it_is_mended(open_on, qtbot, keys):
    panel = open_on(sample("panel")[0], "Panel").panel
    for title, shown in (("Wizard", True), ("4", False)):
        click_cell(qtbot, panel.sheet, 0, 1)
        keys(title, "Return")
        assert panel.problems.isVisible() == shown


def test_the_scale_can_be_edited_and_restored(window, open_on, qtbot, keys):
    project = drawn({"Top": "or A"}, A="low")
    scale = open_on(project, "Scale").scale
    click_cell(qtbot, scale.sheet, 1, 3)
    keys("0,3", "Return")
    assert assess(window.session.project, "Top").fuzzy.possibility == pytest.approx(
        (0.08, 0.15, 0.3)
    )
    click_cell(qtbot, scale.sheet, 1, 0)
    qtbot.mouseClick(scale.remove_button, Qt.MouseButton.LeftButton)
    assert "E judged A as 'Low'" in window.findChild(Banner).label.text()
    qtbot.mouseClick(scale.restore_button, Qt.MouseButton.LeftButton)
    assert window.session.project == project


def test_calibration_finds_c_and_applies_it(window, open_on, qtbot, keys, settle):
    page = open_on(sample("space-tug")[0], "Calibration").calibration
    page.form.editors["known"].setFocus()
    keys("2", "Return")
    settle()
    assert "below 1" in page.message.text()
    keys("Ctrl+A", "0.024123", "Return")
    settle()
    qtbot.mouseClick(page.use_button, Qt.MouseButton.LeftButton)
    assert window.session.project.settings.onisawa_constant == pytest.approx(13.754, rel=1e-4)


def test_calibration_on_a_gate_of_the_drawing(window, qtbot, settle):
    window.session.open(drawn({"Top": "or G B", "G": "or A"}, A="moderate", B="high"))
    calibrate_on(window, window.session, "G")
    page = window.findChild(CalibrationPage)
    qtbot.keyClicks(page.form.editors["known"], "1e-4\r")
    settle()
    assert window.session.project.settings.onisawa_constant == 2.301
    qtbot.mouseClick(page.use_button, Qt.MouseButton.LeftButton)
    assert window.session.project.settings.onisawa_constant == pytest.approx(4)


def test_the_exported_answers_come_back_the_same(open_on, user, settle, tmp_path):
    project, _ = sample("panel")
    user.files.append(tmp_path / "answers.xlsx")
    open_on(project).export_answers.trigger()
    settle()
    events = {key: replace(event, data=None) for key, event in project.events.items()}
    again = add_sources(replace(project, events=events), [recognise(tmp_path / "answers.xlsx")])
    assert again.project.events == project.events


def test_the_empty_workspace_offers_the_first_step(window, qtbot):
    workspace = window.show_workspace("Experts")
    qtbot.mouseClick(workspace.no_experts.buttons[0], Qt.MouseButton.LeftButton)
    assert [expert.name for expert in window.session.project.experts.values()] == ["Expert 1"]
    assert workspace.panel.isVisible()


def test_a_disagreement_of_half_the_scale_is_marked_as_wide(open_on):
    project = drawn({"Top": "or A"}, A=Judgement({"E": "low", "F": "high"}))
    terms = put(project.terms, replace(project.terms["high"], triangle=(0.6, 0.65, 0.7)))
    experts = put(project.experts, Expert(key="F", name="F"))
    sheet = open_on(replace(project, terms=terms, experts=experts)).judgements.grid.sheet
    assert sheet.index(0, sheet.columnCount() - 1).data() == "wide, 0.5"
