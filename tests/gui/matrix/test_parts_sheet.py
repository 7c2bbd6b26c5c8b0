import math

import pytest
from PySide6.QtWidgets import QApplication

from riskapp.analysis.parts.live_data import resolve
from riskapp.formats.events.fields import DataField
from riskapp.gui.events.data_section import KIND
from riskapp.gui.events.form import EventDataForm
from riskapp.gui.results import results_of
from riskapp.model.event_data import LinkedRate, SharedData
from riskapp.model.laws import Probability, Rate
from tests.analysis.parts.relay import fpmh, named, relay, started
from tests.gui.functions.gestures import LEFT, opened
from tests.logistics.linked import with_study


def column_of(view, heading):
    return next(at for at, c in enumerate(view.sheet.columns) if c.heading.startswith(heading))


@pytest.fixture
def click(qtbot):
    def click_cell(view, row, heading):
        tabs = view.parent().parent().tabBar()
        qtbot.mouseClick(tabs, LEFT, pos=tabs.tabRect(view.parent().indexOf(view)).center())
        index = view.sheet.index(row, column_of(view, heading))
        view.scrollTo(index)
        qtbot.mouseClick(view.viewport(), LEFT, pos=view.visualRect(index).center())

    return click_cell


def test_one_rate_reaches_the_worksheet_the_top_event_and_a_study(window, keys, click, settle):
    project, top = started(relay())
    project, _ = with_study(project, "depot", failure_rate={"gate": top})
    matrix = opened(window, "Matrix", project)

    def figures():
        sheet = window.show_workspace("FMECA").sheet
        in_worksheet = float(sheet.sheet.text_at(0, column_of(sheet, "Failure rate")))
        window.show_workspace("Fault trees")
        settle()
        in_tree = -math.log1p(-results_of(window.session).get(top).probability) / 8760e-6
        logistics = window.show_workspace("Logistics")
        settle()
        return in_worksheet, in_tree, logistics.page.solved.inputs.failure_rate * 1e6

    assert figures() == pytest.approx((20, 10, 10))
    window.show_workspace("Matrix")
    click(matrix.parts, 0, "Failure rate")
    keys("50000 FIT", "Return")
    assert figures() == pytest.approx((50, 25, 25))
    keys("Ctrl+Z")
    assert figures() == pytest.approx((20, 10, 10))


def test_pasted_parts_form_a_tree_and_a_bad_cell_refuses_them_all(window, keys, click):
    matrix = opened(window, "Matrix", project := relay())
    click(matrix.parts, 1, "Component")
    QApplication.clipboard().setText("Coil\tBox\tC-1\t3\t2\nBox\t\t\t2\t\n")
    keys("Ctrl+V")
    assert window.session.project is project
    QApplication.clipboard().setText("Coil\tBox\tC-1\t3\t2 FPMH\nBox\t\t\t2\t\n")
    keys("Ctrl+V")
    assert [part.name for part in matrix.parts.sheet.rows] == ["Relay", "Box", "Coil"]
    click(matrix.parts, 2, "Component")
    assert "Coil: 6 in all, each failing at 2 FPMH" in matrix.status.text()


def test_an_entry_is_shared_and_cannot_be_deleted_while_it_is(window, keys, click):
    matrix = opened(window, "Matrix", started(relay())[0])
    click(matrix.entries, 0, "Data entry")
    keys("Coil", "Return")
    click(matrix.parts, 0, "Shared data")
    keys("Coil", "Return")
    click(matrix.entries, 0, "Failure rate")
    keys("40 FPMH", "Return")
    project = window.session.project
    assert resolve(project, named(project.events, "RelayOpen")).data == Rate(fpmh(12))
    click(matrix.entries, 0, "Data entry")
    keys("Ctrl+-")
    assert window.session.project is project


def test_an_events_form_shows_its_origin_and_changes_it(window, keys, click, qtbot, settle):
    matrix = opened(window, "Matrix", started(relay())[0])
    click(matrix.entries, 0, "Data entry")
    keys("Coil", "Return")
    key = named(window.session.project.events, "RelayOpen").key
    window.reveal(key)
    settle()
    form = next(panel for panel in window.findChildren(EventDataForm) if panel.isVisible()).form

    def data():
        return window.session.project.events[key].data

    def choose(kind):
        chooser = form.editors[KIND]
        chooser.setCurrentText(kind)
        chooser.activated.emit(chooser.currentIndex())

    def type_in(field, text):
        QApplication.processEvents()
        form.editors[field].setFocus()
        keys(text, "Return")

    assert "mode ratio 0.6\nSource: Bench test" in form.text("origin")
    type_in(DataField.REPAIR_RATE, "MTTR 8 h")
    choose("Rate of its part")
    assert form.text("in force") == "Failure rate 10 FPMH, MTTR 8 h"
    choose("Fixed probability")
    assert isinstance(data(), LinkedRate)
    type_in(DataField.PROBABILITY, "0.01")
    assert data() == Probability(0.01)
    choose("Shared: Coil")
    assert isinstance(data(), SharedData)
    assert "Coil has no data" in form.text("in force")
