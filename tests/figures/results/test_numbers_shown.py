"""Each number stands under its own heading and in its own unit, checked by hand arithmetic."""

import math
from dataclasses import replace

import pytest

from riskapp.analysis.phases.assess import assess_mission
from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.analysis.tops.assess import assess
from riskapp.analysis.versions.comparison import compare_versions
from riskapp.figures.fmeca.charts import matrix_chart
from riskapp.figures.results import charts, phases, repair, summary, tables
from riskapp.figures.versions import comparison_sentences
from riskapp.formats.importing import read_model
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.keys import by_key
from riskapp.model.laws import Probability, Rate, Repairable
from riskapp.model.phases import Phase
from riskapp.model.progress import Progress
from riskapp.model.quantities import Quantity
from riskapp.model.uncertainty import Distribution, Uncertainty
from tests.analysis.quantified import drawn, with_settings

PAIR_OR_SINGLE = drawn({"Top": "or C Pair", "Pair": "and A B"}, A=0.5, B=0.4, C=0.1)


def by_heading(table, row):
    return {c.heading: cell for c, cell in zip(table.columns, table.rows[row], strict=True)}


def test_the_measures_of_importance():
    table = tables.event_table(assess(PAIR_OR_SINGLE, "Top"))
    top, with_a, without_a = 1 - 0.9 * 0.8, 1 - 0.9 * 0.6, 0.1
    assert by_heading(table, 0) == pytest.approx(
        {
            "Event": "A",
            "Probability": 0.5,
            "Fussell-Vesely": 0.2 / 0.3,
            "Rank": 1,
            "Birnbaum": with_a - without_a,
            "Criticality": 0.5 * (with_a - without_a) / top,
            "RAW": with_a / top,
            "RRW": top / without_a,
        }
    )


def test_a_cut_sets_share():
    table = tables.cut_set_table(assess(PAIR_OR_SINGLE, "Top"))
    shown = [column.show(cell) for column, cell in zip(table.columns, table.rows[0], strict=True)]
    assert shown == ["A and B", "2", "0.2", "66.7 %"]


def test_a_mission_in_years_has_its_axis_in_years_and_its_frequency_per_hour():
    unit = Repairable(Quantity(1e-4, "/h"), Quantity(500, "/h"))  # It is hardly ever down.
    project = with_settings(drawn({"Top": "or A"}, A=unit), mission_time=Quantity(2, "year"))
    result = assess(project, "Top")
    chart = repair.unavailability_chart(result)
    assert (chart.x_label, chart.series[0].x[-1]) == ("Time (year)", pytest.approx(2))
    figures = {figure.label: figure.value for figure in summary.key_figures(result)}
    assert figures["Mean failure frequency"] == "1e-4 /h"
    assert figures["MTBF"] == "10,000 h"
    assert figures["Mean down time"] == "0.002 h"


def test_the_percentiles_of_a_uniform_spread():
    spread = Probability(0.5, Uncertainty(Distribution.UNIFORM, (1.0,)))
    result = assess(drawn({"Top": "or A"}, A=spread), "Top", AnalysisOptions(samples=4000))
    shown = {f.label: float(f.value) for f in summary.monte_carlo_figures(result.uncertainty)}
    percentiles = [shown[label] for label in ("5th percentile", "Median", "95th percentile")]
    assert percentiles == pytest.approx([0.05, 0.5, 0.95], abs=0.03)


def test_the_loss_in_a_phase_if_it_is_reached_and_so_far():
    timeline = (Phase(name=name, duration=Quantity(1, "h"), gate="Top") for name in ("Up", "Down"))
    halving = Rate(Quantity(math.log(2), "/h"))
    project = replace(drawn({"Top": "or A"}, A=halving), phases=by_key(*timeline))
    second = by_heading(phases.phase_table(assess_mission(project)), 1)
    figures = [second[heading] for heading in ("Loss in phase", "If reached", "Cumulative")]
    assert figures == pytest.approx([0.25, 0.5, 0.75])


def test_a_comparison_says_which_way_the_risk_moved():
    old, new = (drawn({"Top": "or A"}, A=value) for value in (0.1, 0.2))
    assert (
        "rose from 0.1 to 0.2" in comparison_sentences(compare_versions(old, new, Progress()))[-1]
    )
    assert (
        "fell from 0.2 to 0.1" in comparison_sentences(compare_versions(new, old, Progress()))[-1]
    )


def test_the_risk_matrix_counts_undecided_modes_apart():
    rated = FailureMode(name="Leaks", severity=3, occurrence=2, detection=2)
    modes = (rated, FailureMode(name="Sticks", severity=3, occurrence=2))
    chart = matrix_chart(Worksheet(name="Sheet", modes=modes))
    assert [text for row in chart.texts for text in row if text] == ["1+1? of 2"]
    assert "A ? marks undecided ones." in chart.note


def test_criticality_under_a_dynamic_gate_is_labelled_as_the_slope_that_it_is(tmp_path):
    def cold_pair(rate):
        (path := tmp_path / "pair.dft").write_text(
            f"toplevel Top; Top csp A B; A lambda=1e-5 dorm=0; B lambda={rate} dorm=0;"
        )
        project = read_model([path]).project
        (top,) = project.gates
        return assess(project, top)

    def spare(result):
        table = tables.event_table(result)
        return next(by_heading(table, row) for row in (0, 1) if table.rows[row][0] == "B")

    before, after = cold_pair(1e-5), cold_pair(1.0001e-5)
    own_rise = spare(after)["Probability"] / spare(before)["Probability"] - 1
    slope = (after.probability / before.probability - 1) / own_rise
    assert 1 < spare(before)["Criticality"] == pytest.approx(slope, rel=1e-4)
    column = next(c for c in tables.event_table(before).columns if c.heading == "Criticality")
    assert "for each per cent" in column.help
    assert "% rise of the top" in repr(charts.ranked_bars(before))
