"""Features that each have tests of their own, where one project uses several of them."""

import math
from dataclasses import replace

import pytest

from riskapp.analysis.fixes.applying import apply_plan
from riskapp.analysis.fixes.planning import FixPlan
from riskapp.analysis.phases.assess import assess_mission
from riskapp.analysis.prepare.failures import single_points
from riskapp.analysis.prepare.preparing import prepare
from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.analysis.scenarios.alignments import assess_phases
from riskapp.analysis.tops.assess import assess
from riskapp.analysis.tops.node_values import node_values
from riskapp.exports import export
from riskapp.figures.scenarios.tables import alignment_table
from riskapp.formats.importing import read_model
from riskapp.formats.project_file import project_bytes, project_from_bytes, save_project
from riskapp.logistics.solving import solve_study
from riskapp.model.edits.merging import merge_events
from riskapp.model.event_data import DataEntry, SharedData
from riskapp.model.experts import SEVEN_TERMS
from riskapp.model.expressions import MISSION_TIME, Parameter, Reference, operation
from riskapp.model.fixes import Effect, Fix
from riskapp.model.keys import by_key
from riskapp.model.laws import Erlang, Formula, PeriodicTest, Rate, Weibull
from riskapp.model.phases import Phase
from riskapp.model.progress import Progress
from riskapp.model.quantities import Quantity
from riskapp.model.scenarios.configurations import Alignment, AlignmentPhase, Substitution
from riskapp.model.uncertainty import Distribution, Uncertainty
from riskapp.reports.findings import ReportFindings
from riskapp.reports.sections.summary import summary
from tests.analysis.quantified import drawn, with_event
from tests.logistics.linked import with_study

YEAR = Quantity(8760.0, "h")
SLOW = Quantity(1e-6, "/h")
TESTED = PeriodicTest(SLOW, Quantity(876.0, "h"))
SPREAD = Uncertainty(Distribution.UNIFORM, (1.0,))


def _sharing_an_entry():
    entry = DataEntry(key="Pump", name="Pump", data=Rate(SLOW, SPREAD))
    project = drawn({"Top": "and A B"}, A=SharedData("Pump"), B=SharedData("Pump"))
    return replace(project, data_entries=by_key(entry))


def _simulated():
    wearing = Weibull(scale=YEAR, shape=2.0, onset=Quantity(0.0, "h"))
    return drawn({"Top": "spare A B"}, A=wearing, B=Rate(Quantity(1e-4, "/h")))


def _phased(project, factor=1.0):
    phase = Phase(name="Cruise", duration=YEAR, gate="Top", rate_factor=factor)
    return replace(project, phases=by_key(phase))


def _aligned(project):
    always = AlignmentPhase(name="Always", time_fraction=1.0)
    return replace(project, alignments=by_key(Alignment(key="Al", name="Al", phases=(always,))))


def _substituted(project, hypothesis, target=None):
    rule = Substitution(name="Rule", hypothesis=hypothesis, target=target)
    return replace(project, substitutions=by_key(rule))


def _with_a_halved(project):
    fix = Fix(name="Derate", cost=1.0, effects=(Effect("A", 0.5),))
    return apply_plan(replace(project, fixes=by_key(fix)), "Top", FixPlan((fix,), 1.0, 0.0))


def _link_warnings(project, **link):
    linked = with_study(project, "direct-resupply", failure_rate={"gate": "Top", **link})
    return " ".join(solve_study(*linked).links[0].warnings)


def test_a_fix_on_uncertain_live_data_can_be_saved():
    fixed = _with_a_halved(_sharing_an_entry())
    assert fixed.events["A"].data == Rate(Quantity(5e-7, "/h"), SPREAD)
    assert project_from_bytes(project_bytes(fixed)) == fixed


def test_phases_draw_a_shared_entry_once():
    result = assess_mission(_phased(_sharing_an_entry()), AnalysisOptions(samples=20_000))
    # The mean square of a uniform draw from 0 to 2 is 4/3. Drawn apart, it would be 1.
    assert result.uncertainty.mean / result.probability == pytest.approx(4 / 3, rel=0.03)


def test_a_phase_speeds_up_the_stages_of_an_erlang_law_after_a_fix_too():
    project = _phased(drawn({"Top": "or A"}, A=Erlang(SLOW, 2)), factor=10.0)
    survives = math.exp(-0.0876) * (1 + 0.0876)
    assert assess_mission(_with_a_halved(project)).probability == pytest.approx(1 - survives**0.5)


def test_a_phased_mission_is_analysed_beside_substitutions_and_an_alignment(run, tmp_path):
    project = _aligned(_phased(_substituted(drawn({"Top": "or A B"}, A=0.1, B=0.2), "B")))
    save_project(project, tmp_path / "a.risk")
    found = run("analyze", tmp_path / "a.risk", "--top", "mission", "--top", "Top", "--json")
    mission, tree = found.json["results"]
    assert mission["probability"] == pytest.approx(0.28)
    assert "alignment" not in mission
    assert tree["alignment"][0]["probability"] == pytest.approx(0.08)


@pytest.mark.parametrize(
    ("hypothesis", "target", "expected"), [("Top", None, 0.28 * 0.5), ("C", "Either", 0.28)]
)
def test_a_substitution_may_rest_on_the_gate_that_is_analysed(hypothesis, target, expected):
    project = drawn({"Top": "and Either C", "Either": "or A B"}, A=0.1, B=0.2, C=0.5)
    result = assess(_substituted(project, hypothesis, target), "Either")
    assert result.probability == pytest.approx(expected)


def test_a_what_if_on_the_only_tested_event_is_still_a_mean():
    project = drawn({"Top": "or A B"}, A=TESTED, B=Rate(SLOW))
    top = node_values(prepare(project, "Top", {"A": False}))["Top"]
    assert top.is_mean
    assert top.value == pytest.approx(1 + math.expm1(-0.00876) / 0.00876, rel=1e-4)


def test_an_alignment_gives_the_mean_of_a_tested_tree_and_the_estimate_of_a_simulated_one():
    def shown(project):
        table = alignment_table(assess_phases(_aligned(project), "Top", "Al", AnalysisOptions()))
        return table.columns[2].heading, table.rows[0][2]

    mean = pytest.approx(876e-6 / 2, rel=1e-3)
    assert shown(drawn({"Top": "or A"}, A=TESTED)) == ("Mean unavailability", mean)
    both = pytest.approx(math.expm1(-1) * math.expm1(-0.876), rel=0.02)
    assert shown(_simulated()) == ("Simulated probability", both)


def test_compare_gives_a_simulated_top_its_estimate_and_interval(run, tmp_path):
    files = tmp_path / "old.risk", tmp_path / "new.risk"
    save_project(drawn({"Top": "and A B"}, A=0.1, B=0.2), files[0])
    save_project(_simulated(), files[1])
    text = " ".join(run("compare", *files).out.split())
    assert "Top rose from 0.02 to 0.3" in text
    assert "simulated probability). The new one's 95 % interval is 0.3" in text
    old, new = run("compare", *files, "--json").json["tops"][0]["simulation"]
    assert old is None
    assert new["low"] < math.expm1(-1) * math.expm1(-0.876) < new["high"]


def test_the_summary_of_a_report_keeps_the_warnings_of_a_simulated_top():
    blocks = summary(ReportFindings(_simulated(), AnalysisOptions(), Progress()), ["trees"], [])
    assert "Warning: Top was simulated" in str(blocks)


def test_a_study_is_warned_of_an_exposure_time_a_substitution_and_doubtful_units():
    burn = Rate(Quantity(1e-3, "/h"), exposure=Quantity(10.0, "h"))
    project = drawn({"Top": "or A B"}, A=burn, B=Rate(SLOW))
    assert "fixed probability of A is spread over 5 years" in _link_warnings(project, over="5 year")
    assert "allowed by the substitutions: Rule" in _link_warnings(_substituted(project, "B"))
    rate = Parameter(key="Rate", name="Rate", expression=1e-6, unit="fit")
    law = Formula(operation("exponential", Reference("Rate"), MISSION_TIME))
    doubtful = replace(with_event(project, "B", data=law), parameters=by_key(rate))
    assert "'Rate' has the unit fit" in _link_warnings(doubtful)


def test_galileo_gives_each_unit_of_a_judged_spare_its_own_rate(tmp_path):
    project = drawn({"Top": "spare A B"}, A=Rate(Quantity(1e-4, "/h")), B=SEVEN_TERMS[4].key)
    project = with_event(project, "B", units=2, must_fail=2, dormancy=0.0)
    export(project, "tree", tmp_path / "a.dft")
    again = read_model([tmp_path / "a.dft"]).project
    (tree,) = again.trees.values()
    assert assess(again, tree.top).probability == pytest.approx(assess(project, "Top").probability)


def test_exports_say_what_their_figures_rest_on(tmp_path):
    project = _sharing_an_entry()
    (warning,) = export(project, "tree", tmp_path / "a.xml")
    assert warning.endswith("will draw each apart: A and B.")
    (warning,) = export(_substituted(project, "A", "B"), "cut-sets", tmp_path / "a.csv")
    assert "allowed by the substitutions: Rule" in warning


@pytest.mark.parametrize(("gate", "expected"), [("Either", {"A", "B"}), ("C", {"C"})])
def test_what_alone_loses_a_phase_is_a_single_point(gate, expected):
    project = drawn({"Top": "and Either C", "Either": "or A B"}, A=0.1, B=0.2, C=0.5)
    launch = Phase(name="Launch", duration=YEAR, gate=gate)
    assert single_points(project) == {}
    assert single_points(replace(project, phases=by_key(launch))).keys() == expected


def test_a_merge_keeps_the_fix_on_a_judged_event():
    fixed = _with_a_halved(drawn({"Top": "or A B"}, A=SEVEN_TERMS[4].key))
    assert merge_events(fixed, ["A", "B"]).events["A"].data.rate_factor == 0.5


@pytest.mark.parametrize(("pair", "data"), [("spare A B", Rate(SLOW)), ("and A B", TESTED)])
def test_a_gate_can_be_marked_above_dynamic_gates_or_tested_events(pair, data):
    project = drawn({"Top": "or Pair C", "Pair": pair}, A=data, B=data, C=0.1)
    assert node_values(prepare(project, "Top", {"Top": True}))["Top"].value == 1
