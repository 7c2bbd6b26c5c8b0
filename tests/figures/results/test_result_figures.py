import pytest

from riskapp.analysis.quantify.assess import assess
from riskapp.analysis.quantify.results import Options
from riskapp.figures.plots import chart_image
from riskapp.figures.results import charts, panel, summary, tables
from riskapp.model.event_data import HouseState
from riskapp.model.faulttree import EventKind
from tests.analysis.quantified import drawn, key_of, sample, with_event


def switched(gate, occurs):
    project = drawn({"Top": gate}, A=0.1, H=HouseState(occurs))
    return with_event(project, "H", kind=EventKind.HOUSE)


ODD_TREES = {
    "judged": drawn({"Top": "and A B"}, A="low", B=0.0),
    "impossible": drawn({"Top": "and A B"}, A=0.0, B=0.0),
    "certain": drawn({"Top": "or A B"}, A=1.0, B=1.0),
    "very rare": drawn({"Top": "and A B"}, A=1e-160, B=1e-160),
    "always": switched("or A H", occurs=True),
    "never": switched("and A H", occurs=False),
    "no events": switched("or H", occurs=True),
    "negated": drawn({"Top": "not A"}, A=0.1),
    "no data": drawn({"Top": "or A B"}, A="low"),
}


@pytest.mark.parametrize(
    "options", [Options(samples=20), Options(quick=True), Options(only_probability=True)]
)
@pytest.mark.parametrize("tree", ODD_TREES)
def test_odd_results_still_read_well(tree, options):
    result = assess(ODD_TREES[tree], "Top", options)
    figures = (figure.value for figure in summary.key_figures(result))
    assert "nan" not in " ".join([*summary.sentences(result), *figures]).split()
    for table in tables.all_tables(result):
        assert {len(row) for row in table.rows} == {len(table.columns)}


@pytest.mark.parametrize("tree", ["judged", "impossible", "always"])
def test_odd_results_can_be_plotted(tree):
    result = assess(ODD_TREES[tree], "Top", Options(samples=20))
    plots = (
        charts.membership_chart,
        charts.ranked_bars,
        charts.fim_against_fuim,
        charts.monte_carlo_chart,
    )
    for chart in filter(None, (plot(result) for plot in plots)):
        assert chart_image(chart, "png", (300, 200)).startswith(b"\x89PNG")


def test_the_summary_says_what_to_fix_and_what_to_test():
    text = " ".join(summary.sentences(assess(*sample("panel"))))
    assert "probability of 0.003459 (about 1 in 290)" in text
    assert "Fix first: 'Power bus' (Bus)" in text
    assert "Test first: 'Power bus' (Bus)" in text


def test_events_that_tie_are_named_together():
    result = assess(drawn({"Top": "or A B C"}, A=0.1, B=0.1, C=0.01), "Top")
    assert "Fix first: any of A and B," in " ".join(summary.sentences(result))


def test_bounds_are_rounded_outwards():
    result = assess(drawn({"Top": "or A"}, A=0.123456), "Top", Options(quick=True))
    assert [figure.value for figure in summary.key_figures(result)] == ["0.1234", "0.1235"]


def test_a_shortened_table_says_so():
    table = tables.event_table(assess(*sample("space-tug")), most=5)
    assert (len(table.rows), table.note[:24]) == (5, "The first 5 of 58 events")


def test_experts_who_agree_share_a_triangle():
    project, _ = sample("panel")
    chart = panel.answers_chart(project, project.events[key_of(project, "Bus")])
    labels = [series.label for series in chart.series if series.label]
    assert labels == ["Pooled", "Very low: E1, E4", "Low: E2, E3"]
