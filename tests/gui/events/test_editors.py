from dataclasses import replace

import pytest
from PySide6.QtWidgets import QApplication

import riskapp
from riskapp.gui.events.common_cause import CommonCauseEditor
from riskapp.gui.events.form import EventDataForm
from riskapp.gui.events.parameters import ParameterEditor
from riskapp.gui.events.table import EventTable
from riskapp.gui.session import Session
from riskapp.gui.widgets.banner import Banner
from riskapp.model.event_data import DataEntry, HouseState, Judgement, SharedData
from riskapp.model.expressions import Reference
from riskapp.model.laws import Formula, Probability, Rate, Repairable
from riskapp.model.quantities import Quantity
from riskapp.model.uncertainty import Distribution, Uncertainty
from tests.analysis.events.models import event, gate, model, named, parameter, top_probability

PAIR = model(gate("Top", "and", "A", "B"), event("A", Probability(0.1)), event("B"))


@pytest.fixture
def session():
    made = Session()
    made.open(PAIR)
    return made


@pytest.fixture
def show(qtbot, session):
    def make(kind):
        widget = kind(session)
        qtbot.addWidget(widget)
        widget.resize(900, 600)
        with qtbot.waitActive(widget):
            widget.show()
            widget.activateWindow()
        return widget

    return make


@pytest.fixture
def enter(keys):
    def type_in(owner, name, text):
        owner.form.editors[name].setFocus()
        keys("Ctrl+A", text or "Delete", "Return")

    return type_in


@pytest.fixture
def choose(keys):
    def pick(owner, name, letter):
        owner.form.editors[name].setFocus()
        keys(letter)

    return pick


@pytest.fixture
def form(show):
    made = show(EventDataForm)
    made.show_event("A")
    return made


def go_to(editor, row, heading):
    editor.view.setFocus()
    column = [column.heading for column in editor.view.sheet.columns].index(heading)
    editor.view.setCurrentIndex(editor.view.sheet.index(row, column))


def test_old_data_stays_until_the_new_kind_is_complete(form, session, enter, choose):
    choose(form, "data kind", "R")
    enter(form, "Failure rate", "0.1 per year")
    assert session.project is PAIR
    assert "Repair rate" in form.form.text("waiting")
    enter(form, "Repair rate", "MTTR 8 h")
    yearly = Quantity(0.1, "/year")
    assert session.project.events["A"].data == Repairable(yearly, Quantity(8, "MTBF h"))
    choose(form, "data kind", "C")
    assert session.project.events["A"].data == Rate(yearly)
    session.undo_stack.setIndex(0)
    assert form.form.text("Probability") == "0.1"


def test_a_tested_event_takes_a_repair_time_and_its_first_test_follows(
    form, session, enter, choose
):
    choose(form, "data kind", "P")
    for field, text in [("Failure rate", "2e-6 /h"), ("Test interval", "1 year")]:
        enter(form, field, text)
    enter(form, "Repair rate", "MTTR 8 h")
    enter(form, "Test interval", "30 day")
    data = session.project.events["A"].data
    assert (data.first_test, data.repair_rate) == (None, Quantity(8, "MTBF h"))
    choose(form, "data kind", "C")
    enter(form, "Exposure time", "20 min")
    assert session.project.events["A"].data.exposure == Quantity(20, "min")


def test_a_bad_value_is_refused_beside_its_field(form, session, enter):
    enter(form, "Probability", "1.5")
    enter(form, "Event", "Top")
    assert "outside 0 to 1" in form.form.errors["Probability"].text()
    assert "Another gate or event" in form.form.errors["Event"].text()
    assert session.project is PAIR


def test_uncertainty_and_identical_units(form, session, enter, choose):
    choose(form, "distribution", "U")
    enter(form, "half-width", "25")
    enter(form, "Identical units", "3")
    enter(form, "Must fail", "2")
    spread = Probability(0.1, Uncertainty(Distribution.UNIFORM, (0.25,)))
    assert session.project.events["A"] == event("A", spread, units=3, must_fail=2)
    enter(form, "Probability", "")
    assert session.project.events["A"].data is None


def test_a_house_event_is_a_switch(form, session, keys, choose):
    choose(form, "Kind", "H")
    keys("Tab", "Space")
    assert session.project.events["A"].data == HouseState(occurs=True)


def test_rows_pasted_from_excel_are_one_step_and_export(
    show, session, keys, user, settle, tmp_path
):
    table = show(EventTable)
    QApplication.clipboard().setText("A\tPump\t\t\t500 FIT\r\nB\t\t\t0,2\t\r\nC\tNew\t\t3 %\t\r\n")
    go_to(table, 0, "Event")
    keys("Ctrl+V")
    data = [item.data for item in session.project.events.values()]
    assert data == [Rate(Quantity(500, "FIT")), Probability(0.2), Probability(0.03)]
    assert (session.undo_stack.count(), table.view.sheet.index(0, 0).data()) == (1, "0.00437")
    user.files.append(tmp_path / "events.csv")
    table.export_action.trigger()
    settle()
    assert "A,Pump,basic,,500 FIT" in (tmp_path / "events.csv").read_text("utf-8")


def test_a_rate_needs_its_unit_and_then_replaces_the_probability(show, session, keys):
    table = show(EventTable)
    go_to(table, 0, "Failure rate")
    keys("2e-6", "Return")
    assert session.project is PAIR
    go_to(table, 0, "Failure rate")
    keys("2e-6 /h", "Return")
    assert session.project.events["A"].data == Rate(Quantity(2e-6, "/h"))


def test_pasting_over_a_judgement_and_a_link_warns_of_both(show, session, keys):
    entry = DataEntry(key="fuse", name="Fuse", data=Probability(0.3))
    project = model(event("A", Judgement({"E": "low"})), event("B", SharedData("fuse")))
    session.open(replace(project, data_entries={"fuse": entry}))
    table = show(EventTable)
    table.body.addWidget(banner := Banner())
    QApplication.clipboard().setText("0.1\n0.2\n")
    go_to(table, 0, "Probability")
    keys("Ctrl+V")
    assert "judgement of A, and the linked or shared data of B" in banner.label.text()


def test_only_unused_events_are_deleted_from_the_table(show, session, keys):
    table = show(EventTable)
    go_to(table, 2, "Label")
    keys("Spare", "Return")
    assert named(session.project, "BE1").label == "Spare"
    for row in (2, 0):
        go_to(table, row, "Event")
        keys("Ctrl+-")
    assert session.project == PAIR


def test_a_common_cause_group_from_the_keyboard(show, session, keys, enter):
    editor = show(CommonCauseEditor)
    editor.add_action.trigger()
    keys("Home", "Space", "Down", "Space")
    assert "no factors" in editor.outcome.text()
    enter(editor, "0", "0.2")
    assert top_probability(session.project, "Top") == pytest.approx(0.02 + 0.98 * 0.08**2)
    assert "A given 2 together: 0.02" in editor.outcome.text()
    editor.delete_action.trigger()
    assert top_probability(session.project, "Top") == pytest.approx(0.01)


def test_a_group_that_takes_its_members_rates_says_so_and_gives_its_figures(show, session):
    session.open(riskapp.example("cubesat"))
    editor = show(CommonCauseEditor)
    assert "takes its members'" in editor.outcome.text()
    assert "A given 2 together: 0.002143" in editor.outcome.text()


def test_parameters_are_typed_and_guarded(show, session, keys):
    session.open(model(parameter("P", 0.1), event("A", Formula(Reference("P")))))
    editor = show(ParameterEditor)
    go_to(editor, 1, "Parameter")
    keys("Twice", "Tab", "Tab", "2 * P", "Return")
    assert editor.view.sheet.index(1, 4).data() == "0.2"
    before = session.project
    go_to(editor, 0, "Value or formula")
    keys("Twice", "Return")
    go_to(editor, 0, "Parameter")
    keys("Ctrl+-")
    assert session.project is before


def test_a_source_and_an_assumption_are_typed_in_the_form(form, session, keys):
    form.show_event("A")
    form.form.editors["Source"].setFocus()
    keys("Handbook", "Tab", "Dry", "Tab")
    edited = session.project.events["A"]
    assert (edited.source, edited.assumption, edited.note) == ("Handbook", "Dry", "")
