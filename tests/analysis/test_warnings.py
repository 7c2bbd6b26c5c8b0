"""Each kind of result says what it lacks, and passes on the warnings of the tree under it."""

from dataclasses import replace

import pytest

from riskapp.analysis.bdd.solution import Solution
from riskapp.analysis.dynamic import importance
from riskapp.analysis.phases.assess import assess_mission
from riskapp.analysis.quantify.results import AnalysisOptions, Averaging
from riskapp.analysis.scenarios.assess import assess_scenarios
from riskapp.analysis.tops.assess import assess
from riskapp.analysis.versions.comparison import compare_versions
from riskapp.formats.importing import read_model
from riskapp.model.edits.scenarios import change_initiator
from riskapp.model.errors import InputError
from riskapp.model.event_data import Judgement
from riskapp.model.experts import Expert
from riskapp.model.keys import by_key
from riskapp.model.laws import PeriodicTest, Probability, Repairable
from riskapp.model.quantities import Quantity
from riskapp.model.scenarios.configurations import Alignment, AlignmentPhase
from riskapp.model.scenarios.event_trees import EndState
from riskapp.model.scenarios.initiators import NodeFrequency
from tests.analysis.fixes.planned import fix, planner, with_fixes
from tests.analysis.phases.missions import hours, phased, rate
from tests.analysis.quantified import at_the_top, drawn, key_of, with_event
from tests.analysis.scenarios import writing
from tests.analysis.tops.test_assess import too_large

TESTED = PeriodicTest(Quantity(1e-5, "/h"), hours(1000))
REPAIRED = Repairable(Quantity(1e-5, "/h"), Quantity(0.1, "/h"))
STATIC = drawn({"Top": "and A B"}, A=rate(1e-5), B=rate(2e-5))
DYNAMIC = drawn({"Top": "spare A B"}, A=rate(1e-5), B=rate(2e-5))
MISSION = phased(STATIC, ("Top", 100, 1))
SAME_LABEL = "They have the same label"


def said(result):
    return " ".join(result.warnings)


def with_one_label(project, *keys):
    for key in keys or "AB":
        project = with_event(project, key, label="No power")
    return project


def test_sound_models_have_no_warning():
    assert not said(assess(STATIC, "Top"))
    assert not said(assess(DYNAMIC, "Top"))
    assert not said(assess_mission(MISSION))


@pytest.mark.parametrize(
    ("project", "options", "warning"),
    [
        (with_event(STATIC, "A", data=TESTED), {"samples": 5}, "Carlo for Top gives the unavail"),
        (with_event(STATIC, "A", data=TESTED), {"quick": True}, "result for Top is the unavail"),
        (drawn({"Top": "or A"}, A="low"), {"averaging": Averaging.ALWAYS}, "were not averaged"),
        (DYNAMIC, {"quick": True}, "no quick bounds for dynamic gates"),
        (DYNAMIC, {"samples": 5}, "it needs a static tree"),
    ],
)
def test_a_top_says_where_it_is_not_what_was_asked_for(project, options, warning):
    assert warning in said(assess(project, "Top", AnalysisOptions(**options)))


@pytest.mark.parametrize(
    ("options", "warning"),
    [
        ({"quick": True}, "neither bounded nor simulated"),
        ({"runs": 5}, "neither bounded nor simulated"),
        ({"mttf": True}, "no mean time to failure"),
        ({"samples": 5}, "every trial is the same"),
    ],
)
def test_a_mission_says_where_it_is_not_what_was_asked_for(options, warning):
    assert warning in said(assess_mission(MISSION, AnalysisOptions(**options)))


def test_cut_sets_that_do_not_fit_are_missed_aloud(monkeypatch):
    monkeypatch.setattr(Solution, "cut_sets", too_large)
    assert "events rank by criticality" in said(assess(STATIC, "Top"))
    assert "cut sets of Top do not fit" in said(assess(DYNAMIC, "Top"))
    assert "cut sets of P1 do not fit" in said(assess_mission(MISSION))


def test_events_that_a_large_cluster_cannot_rank_are_named(monkeypatch):
    monkeypatch.setattr(importance, "_MOST_STATES_VARIED", 0)
    assert "importance of A and B could not be found" in said(assess(DYNAMIC, "Top"))


def test_a_mission_a_plan_and_a_comparison_pass_on_the_trees_warnings():
    assert SAME_LABEL in said(assess_mission(with_one_label(MISSION)))
    project = with_one_label(STATIC)
    assert SAME_LABEL in said(planner(with_fixes(project, fix("Derate", 1.0, A=0.5))).search())
    (warning,) = compare_versions(STATIC, project).warnings
    assert warning.startswith("In the new version")
    assert SAME_LABEL in warning


def test_a_plan_names_the_fixes_that_it_could_not_take():
    project = with_fixes(STATIC, fix("Unpriced", None, A=0.5), fix("Idle", 1.0))
    assert planner(project).search().warnings == (
        "Left out, having no cost: Unpriced.",
        "Left out, changing no basic event under this top: Idle.",
    )


@pytest.fixture
def scenario(tmp_path):
    """The initiator's frequency is that of event x, and its tree asks event a."""
    tree = writing.tree(writing.ask("A", "a", writing.end("Ok"), writing.end("Lost")))
    events = writing.event("a", 0.1), writing.event("x", 0.01)
    project = read_model([writing.saved(tmp_path, writing.initiator(), tree, *events)]).project
    frequency = NodeFrequency(key_of(project, "x"))
    return change_initiator(project, next(iter(project.initiators)), frequency=frequency)


@pytest.mark.parametrize(
    ("name", "data", "warning"),
    [
        ("a", TESTED, "A tested event counts with its unavailability at the mission time"),
        ("x", REPAIRED, "x is repaired, so its probability"),
        ("x", Probability(0.0), "x cannot occur"),
    ],
)
def test_scenarios_say_where_data_may_mislead(scenario, name, data, warning):
    assert not said(assess_scenarios(scenario))
    assert warning in said(
        assess_scenarios(with_event(scenario, key_of(scenario, name), data=data))
    )


def test_scenarios_pass_on_the_trees_warnings(scenario):
    assert SAME_LABEL in said(assess_scenarios(with_one_label(scenario, *scenario.events)))


def test_sequences_that_no_end_state_counts_are_named(scenario):
    project = replace(scenario, end_states=by_key(EndState(name="Empty")))
    assert "No end state counts its sequence Ok and Lost" in said(assess_scenarios(project))


def test_scenarios_convert_per_event_whatever_the_project_chose(scenario):
    project = replace(scenario, experts=by_key(Expert(key="E", name="E")))
    project = with_event(project, key_of(project, "a"), data=Judgement({"E": "low"}))
    assert assess_scenarios(at_the_top(project)) == assess_scenarios(project)


@pytest.mark.parametrize(
    ("fractions", "error"), [([0.5], "add up to 0.5"), ([1.0, 1.0], "several alignments")]
)
def test_scenarios_refuse_an_unsound_or_unchosen_alignment(scenario, fractions, error):
    alignments = (
        Alignment(name=f"L{number}", phases=(AlignmentPhase(name="P", time_fraction=fraction),))
        for number, fraction in enumerate(fractions)
    )
    with pytest.raises(InputError, match=error):
        assess_scenarios(replace(scenario, alignments=by_key(*alignments)))
