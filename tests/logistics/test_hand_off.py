import json
import math
from dataclasses import replace

import pytest

from riskapp.formats.study_json import study_json
from riskapp.logistics.errors import BrokenLinkError, StudyError
from riskapp.logistics.hand_off import HandOff
from riskapp.logistics.links import linkable_inputs, study_basis, study_problems
from riskapp.logistics.solving import first_answer, solve_study
from riskapp.model.expressions import MISSION_TIME, Parameter, Reference, operation
from riskapp.model.faulttree import Event
from riskapp.model.keys import drop, put
from riskapp.model.laws import Formula, Probability, Rate, Repairable
from riskapp.model.progress import Progress
from riskapp.model.project import Conversion
from riskapp.model.quantities import Quantity
from tests.logistics.linked import DATA, key_of, panel, satellite, with_study

DAILY = Quantity(1, "/day")


def _linked(project, name, kind="direct-resupply", **link):
    return with_study(project, kind, failure_rate={"gate": key_of(project, name), **link})


def _with_data(project, name, data):
    event = replace(project.events[key_of(project, name)], data=data)
    return replace(project, events=put(project.events, event))


def test_a_redundant_pair_hands_off_its_mean_hazard_and_says_so():
    (linked,) = solve_study(*_linked(satellite(), "Wheels", over="5 year")).links
    assert linked.value == pytest.approx(-math.log(1 - (1 - math.exp(-0.45)) ** 2) / 5)
    assert "not constant" in linked.assumption


def test_an_event_hands_off_its_own_rate_over_the_mission_time():
    (linked,) = solve_study(*_linked(satellite(), "Payload")).links
    assert (linked.value, linked.hours) == (pytest.approx(0.05), 8760)
    assert "exact" in linked.assumption


def test_a_saving_is_what_editing_the_event_would_bring():
    project, study = _linked(satellite(), "SatelliteLost", over="5 year")
    solved = solve_study(project, study)
    best = solved.savings[0]
    assert (best.event.name, best.rate_drop) == ("Payload", pytest.approx(0.025))
    edited = solve_study(_with_data(project, "Payload", Rate(Quantity(0.025, "/year"))), study)
    saved = solved.answer.headline_output.value - edited.answer.headline_output.value
    assert best.saved == pytest.approx(saved)


def test_a_lower_rate_shortens_the_wait_at_the_same_depot():
    savings = solve_study(*_linked(satellite(), "SatelliteLost", "depot")).savings
    assert len(savings) == 5
    assert all(saving.saved > 0 for saving in savings)


def _judged(conversion, **link):
    project = panel()
    project = replace(project, settings=replace(project.settings, conversion=conversion))
    top = project.gates[next(iter(project.trees.values())).top]
    return solve_study(*_linked(project, top.name, "depot", **link))


def test_a_judged_rate_is_solved_at_low_middle_and_high():
    fuzzy = json.loads((DATA / "panel" / "expected.json").read_text())["fuzzy"]
    low, _, high = (10 ** (-2.301 * (1 / end - 1) ** (1 / 3)) for end in fuzzy["possibility"])
    solved = _judged(Conversion.TOP, over="1000 h")
    (linked,) = solved.links
    assert linked.value == pytest.approx(fuzzy["probability"] / 1000)
    assert linked.ends == pytest.approx((low / 1000, high / 1000))
    capacities = [case.answer.values["capacity"] for case in solved.band]
    assert capacities[0] < solved.answer.values["capacity"] < capacities[1]
    assert [study_json(solved)["band"][end]["capacity"] for end in ("low", "high")] == capacities


def test_a_judged_rate_is_per_hour_unless_told_and_then_gets_a_warning():
    solved = _judged(Conversion.TOP)
    assert solved.links[0].hours == 1
    assert "outside what this model is meant for" in solved.warnings[0]


def test_judgements_converted_per_event_are_handed_off_as_measured_data():
    (linked,) = _judged(Conversion.EVENTS).links
    assert linked.hours == 8760
    assert linked.ends[0] < linked.value < linked.ends[1]


def test_a_failure_shows_the_unusual_rate_behind_it():
    project = _with_data(satellite(), "Payload", Probability(0.5))
    with pytest.raises(StudyError, match=r"The link gives 6072 /year.*event Payload"):
        solve_study(*_linked(project, "Payload", over="1 h"))


@pytest.mark.parametrize(
    ("data", "warning"),
    [
        (Formula(operation("ite", operation("lt", MISSION_TIME, 1e4), 0.5, 0.0)), "falls at times"),
        (Probability(0.1), "fixed probability of Payload is spread over 5 years"),
    ],
)
def test_data_that_a_rate_misreads_gets_a_warning(data, warning):
    project = _with_data(satellite(), "Payload", data)
    assert warning in solve_study(*_linked(project, "SatelliteLost", over="5 year")).warnings[0]


@pytest.mark.parametrize(
    ("data", "message"),
    [(None, "no data for Payload"), (Probability(1), "certain"), (Probability(0), "is 0")],
)
def test_a_tree_that_gives_no_rate_says_why(data, message):
    with pytest.raises(BrokenLinkError, match=f"failure_rate.*event Payload.*{message}"):
        solve_study(*_linked(_with_data(satellite(), "Payload", data), "Payload"))


def test_deleting_the_gate_breaks_the_link_and_renaming_it_does_not():
    project, study = _linked(satellite(), "Wheels")
    gate = project.gates[key_of(project, "Wheels")]
    renamed = replace(project, gates=put(project.gates, replace(gate, name="Gyros")))
    assert not list(study_problems(renamed))
    (problem,) = study_problems(replace(project, gates=drop(project.gates, [gate.key])))
    assert (problem.severity, problem.key) == ("error", study.key)
    assert "no longer in the project" in problem.message


def test_only_a_change_under_the_link_puts_a_study_out_of_date():
    project, study = _linked(satellite(), "Wheels")
    elsewhere = replace(project, events=put(project.events, Event(name="New")))
    assert study_basis(_with_data(elsewhere, "Payload", None), study) == study_basis(project, study)
    assert study_basis(_with_data(project, "WheelA", None), study) != study_basis(project, study)


def test_a_repaired_event_hands_off_its_failures_and_fixed_ones_are_named():
    project = _with_data(satellite(), "Payload", Repairable(Quantity(0.1, "/year"), DAILY))
    (linked,) = solve_study(*_linked(project, "Payload")).links
    assert (linked.value, linked.warnings) == (pytest.approx(0.1), ())
    other = next(event.name for event in project.events.values() if event.name != "Payload")
    project = _with_data(project, other, Probability(0.01))
    (linked,) = solve_study(*_linked(project, "SatelliteLost")).links
    assert f"{other} cannot set off a failure" in linked.warnings[0]


def test_failures_that_cannot_be_counted_are_not_handed_off():
    steady = Formula(operation("GLM", 0.0, 1e-5, 0.1, 8760.0))
    with pytest.raises(BrokenLinkError, match="cannot be counted"):
        solve_study(*_linked(_with_data(satellite(), "Payload", steady), "Payload"))


def test_a_study_is_out_of_date_once_the_unit_of_money_changes():
    project, study = _linked(satellite(), "Wheels", "depot")
    assert study_basis(replace(project, money_unit="k€"), study) != study_basis(project, study)


def test_a_share_is_the_part_of_the_rate_that_its_events_cause():
    project, study = with_study(satellite(), "servicing")
    _, (entry, declared) = linkable_inputs(study).values()
    link = {"gate": key_of(project, "SatelliteLost"), "events": [key_of(project, "Payload")]}
    share = HandOff(project, Progress()).read(entry.path, declared, link | {"over": "5 year"})
    assert share == pytest.approx(0.05 / 0.19815456)


def test_a_doubt_about_the_trees_units_reaches_the_study():
    rate = Parameter(name="Lambda", unit="fit", expression=5e-8)
    law = Formula(operation("exponential", Reference(rate.key), MISSION_TIME))
    project = _with_data(replace(satellite(), parameters={rate.key: rate}), "Payload", law)
    solved = first_answer(*_linked(project, "SatelliteLost", "depot"), Progress())
    assert "'Lambda' has the unit fit" in solved.warnings[0]
