from dataclasses import replace

import pytest

from riskapp.analysis.prepare.model import MIXED_AT_TOP
from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.analysis.tops.assess import assess
from riskapp.analysis.versions.comparison import compare_versions
from riskapp.figures.dashboard import headline_tile
from riskapp.figures.faulttree.marks import ranks_of
from riskapp.figures.plots import chart_image
from riskapp.figures.results import charts, panel, summary, tables
from riskapp.figures.versions import comparison_sentences
from riskapp.model.event_data import HouseState
from riskapp.model.faulttree import EventKind
from riskapp.model.progress import Progress
from tests.analysis.quantified import at_the_top, drawn, key_of, sample, with_event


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
    "options",
    [
        AnalysisOptions(samples=20),
        AnalysisOptions(quick=True),
        AnalysisOptions(only_probability=True),
    ],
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
    result = assess(ODD_TREES[tree], "Top", AnalysisOptions(samples=20))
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
    assert "Fix and test first: 'Power bus' (Bus)" in text
    assert text.count("Power bus") == 1


def test_events_that_tie_are_named_together():
    result = assess(drawn({"Top": "or A B C"}, A=0.1, B=0.1, C=0.01), "Top")
    text = " ".join(summary.sentences(result))
    assert "Fix first: any of A and B." in text
    assert "Test first: the same, or C." in text


def test_classic_measures_rank_by_order_and_are_major_by_the_usual_thresholds():
    gates = {"Top": "or A B C Rare Pair", "Pair": "and D E"}
    project = drawn(gates, A=0.1, B=0.01, C=0.01, Rare=1e-9, D=1e-3, E=1e-3)
    result = assess(project, "Top")
    ranks = {event.name: event.rank for event in result.events}
    assert ranks == {"A": 1, "B": 2, "C": 2, "D": 4, "E": 4, "Rare": 6}
    assert [event.name for event in result.events if event.is_major] == ["A", "B", "C", "Rare"]
    assert tables.event_table(result).marked == {0, 1, 2, 5}


def test_a_drawing_does_not_mark_a_negligible_runner_up():
    project = drawn({"Top": "or A Pair", "Pair": "and D E"}, A=0.1, D=1e-3, E=1e-3)
    assert ranks_of(assess(project, "Top")) == {"A": 1}


def test_charts_name_events_by_label_and_cut_sets_join_them_with_and():
    project = drawn({"Top": "or C Pair", "Pair": "and A B"}, A=0.5, B=0.5, C=0.1)
    project = with_event(with_event(project, "A", label="Pump stops"), "B", label="Valve sticks")
    result = assess(project, "Top")
    assert charts.ranked_bars(result).names == ("Pump stops", "Valve sticks", "C")
    assert charts.ranked_bars(result, "cut sets").names == ("Pump stops and Valve sticks", "C")
    assert tables.cut_set_table(result).rows[0][:2] == ["A and B", "Pump stops and Valve sticks"]
    alike = assess(with_event(project, "B", label="Pump stops"), "Top")
    assert charts.ranked_bars(alike).names[:2] == ("A: Pump stops", "B: Pump stops")


@pytest.mark.parametrize("is_at_top", [True, False])
def test_a_mixed_tree_converted_at_the_top_is_warned_of_beside_each_of_its_numbers(is_at_top):
    project = drawn({"Top": "or A B"}, A="low", B=1e-5)
    project = at_the_top(project) if is_at_top else project
    result = assess(project, "Top", AnalysisOptions(samples=50))
    bounded = assess(project, "Top", AnalysisOptions(quick=True))
    texts = [
        summary.likelihood(result),
        summary.likelihood(bounded),
        summary.key_figures(result)[1].help,
        summary.key_figures(bounded)[-1].help,
        summary.monte_carlo_remark(result),
        charts.monte_carlo_chart(result).note,
        comparison_sentences(compare_versions(project, project, Progress()))[-1],
    ]
    assert {summary.MIXED_WARNING in text for text in texts} == {is_at_top}


def test_bounds_are_rounded_outwards():
    result = assess(drawn({"Top": "or A"}, A=0.123456), "Top", AnalysisOptions(quick=True))
    assert [figure.value for figure in summary.key_figures(result)] == ["0.1234", "0.1235"]


def test_a_shortened_table_says_so():
    table = tables.event_table(assess(*sample("space-tug")), most=5)
    assert (len(table.rows), table.note[:24]) == (5, "The first 5 of 58 events")


def test_experts_who_agree_share_a_triangle():
    project, _ = sample("panel")
    chart = panel.answers_chart(project, project.events[key_of(project, "Bus")])
    labels = [series.label for series in chart.series if series.label]
    assert labels == ["Pooled", "Very low: E1, E4", "Low: E2, E3"]


@pytest.mark.parametrize("options", [AnalysisOptions(), AnalysisOptions(quick=True)])
def test_a_tile_shows_its_first_warning_and_counts_the_others(options):
    mixed = assess(at_the_top(drawn({"Top": "or A B"}, A="low", B=1e-5)), "Top", options)
    tile = headline_tile("Tree", replace(mixed, warnings=("Doubtful.", MIXED_AT_TOP)))
    assert (tile.warning, tile.details[-1]) == (summary.MIXED_WARNING, "1 more warning")
    assert "Doubtful." in tile.help


def test_a_judged_tree_has_an_mtbf_only_in_the_explanation_of_its_probability():
    project = drawn({"Top": "or A B"}, A="low", B="high")
    result = assess(project, key_of(project, "Top"), AnalysisOptions(), Progress())
    assert "between failures" not in " ".join(summary.sentences(result))
    assert f"failures: {1 / result.headline:.4g} h" in summary.key_figures(result)[0].help
