import pytest
from openpyxl import load_workbook
from PySide6.QtCore import Qt

from riskapp.figures.results.panel import scale_chart
from riskapp.gui.widgets.chart_view import ChartView
from riskapp.model.laws import Rate
from riskapp.model.project import Project
from riskapp.model.quantities import Quantity
from tests.analysis.quantified import drawn, key_of, sample


@pytest.fixture
def open_on(window, settle):
    def opened(project):
        window.session.open(project)
        workspace = window.show_workspace("Sensitivity")
        settle()
        return workspace

    return opened


@pytest.fixture
def page_of(qtbot, settle):
    def turn_to(workspace, name):
        spot = workspace.tabs.tabRect(list(workspace.pages).index(name)).center()
        qtbot.mouseClick(workspace.tabs, Qt.MouseButton.LeftButton, pos=spot)
        settle()
        return workspace.pages[name]

    return turn_to


def probability_shown(workspace):
    return workspace.figures.figures[0].value


def test_a_judged_tree_has_rankings_firmness_and_monte_carlo(window, open_on, page_of):
    project, _ = sample("panel")
    workspace = open_on(project)
    assert probability_shown(workspace) == "0.003459"
    assert "at the top with C = 2.301" in workspace.assumptions.text()
    events = page_of(workspace, "Events").table
    assert {events.table.rows[row][0] for row in events.table.marked} == {"Bus", "Leak"}
    events.view.select_row(0)
    assert window.session.selection == (key_of(project, "Bus"),)
    assert len(page_of(workspace, "How firm").table.table.rows) == 2 + 4
    monte_carlo = page_of(workspace, "Monte Carlo")
    assert [series.style for series in monte_carlo.chart.chart.series] == ["line", "area"]
    monte_carlo.trials.seed.setValue(7)
    assert not monte_carlo.chart.isVisible()


def test_results_follow_the_assumptions_and_are_never_stale(window, open_on, keys, settle):
    workspace = open_on(drawn({"Top": "or A"}, A=Rate(Quantity(0.1, "/year"))))
    assert probability_shown(workspace) == "0.09516"
    workspace.settings.editors["mission time"].setFocus()
    keys("Ctrl+A", "-1 h", "Return")
    assert "cannot be" in workspace.settings.errors["mission time"].text()
    keys("Ctrl+A", "10 years", "Return")
    assert probability_shown(workspace) != "0.09516"
    settle()
    assert probability_shown(workspace) == "0.6321"
    window.session.undo_stack.undo()
    assert workspace.result is None
    assert workspace.waiting.isVisible()


def test_measured_data_is_plotted_over_the_mission(open_on, page_of):
    workspace = open_on(drawn({"Top": "or A"}, A=Rate(Quantity(0.1, "/year"))))
    curve = page_of(workspace, "How firm").charts.views[1].chart.series[0]
    assert curve.y[-1] == pytest.approx(0.0951626)
    assert not page_of(workspace, "Monte Carlo").isVisible()
    assert "this tree has none" in workspace.waiting.message.text()


def test_an_unfinished_tree_says_what_is_missing(open_on, page_of):
    assert "no inputs" in open_on(drawn({"Top": "or"})).waiting.message.text()
    workspace = open_on(drawn({"Top": "or A B"}, A=0.1))
    assert len(page_of(workspace, "Cut sets").table.table.rows) == 2
    page_of(workspace, "Events")
    assert "no data for B" in workspace.waiting.message.text()


def test_a_new_chart_takes_the_old_picture_away_at_once(qtbot, settle):
    qtbot.addWidget(view := ChartView())
    view.show()
    view.show_chart(scale_chart(Project()))
    settle()
    assert not view.image.isNull()
    view.show_chart(scale_chart(Project()))
    assert view.image.isNull()


def test_a_long_monte_carlo_run_can_be_cancelled(open_on, page_of, qtbot, settle):
    page = page_of(open_on(sample("panel")[0]), "Monte Carlo")
    page.trials.samples.setValue(90_000_000)
    assert not page.chart.isVisible()
    qtbot.waitUntil(page.pane.waiting.bar.isVisible)
    qtbot.mouseClick(page.pane.waiting.bar.cancel_button, Qt.MouseButton.LeftButton)
    settle()
    assert page.pane.waiting.retry_button.isVisible()


def test_tables_and_cut_sets_export(open_on, user, settle, tmp_path):
    workspace = open_on(sample("panel")[0])
    user.files += [tmp_path / "results.xlsx", tmp_path / "sets.csv"]
    workspace.export_tables.trigger()
    workspace.export_cut_sets.trigger()
    settle()
    assert "Importance of events" in load_workbook(tmp_path / "results.xlsx").sheetnames
    assert len((tmp_path / "sets.csv").read_text().splitlines()) == 1 + 6
