from dataclasses import replace

import pytest

from riskapp.analysis.prepare.checks import fault_tree_problems, top_problems
from riskapp.model.expressions import MISSION_TIME, Reference, operation
from riskapp.model.faulttree import CommonCauseModel as Model
from riskapp.model.faulttree import EventKind
from riskapp.model.laws import Formula, Probability, Rate, Weibull
from riskapp.model.quantities import Quantity
from riskapp.model.uncertainty import Distribution, Uncertainty
from tests.analysis.events.models import event, gate, group, model, parameter

TENTH = Probability(0.1)
A, B = event("A", TENTH), event("B", TENTH)
HOUR = Quantity(1.0, "h")
MANY = [f"M{number}" for number in range(40)]


def test_a_sound_model_has_no_problems():
    assert (
        fault_tree_problems(model(gate("Top", "or", "G", "A"), gate("G", "and", "B"), A, B)) == []
    )


@pytest.mark.parametrize(
    ("items", "key", "words"),
    [
        ([gate("G", "or")], "G", "no inputs"),
        ([gate("G", "or", "Gone")], "G", "not defined"),
        ([gate("G", "or", "G")], "G", "cycle G, G"),
        ([gate("G", "not", "A", "B")], "G", "one input, not 2"),
        ([gate("G", "at least", "A", "B", at_least=3)], "G", "at least 3 of 2"),
        ([gate("G", "xor", "A", "A")], "G", "'A' more than once"),
        ([replace(event("C", TENTH), name="A")], "A", "used twice"),
        ([event("C", Probability(1.5))], "C", "1.5, outside 0 to 1"),
        ([event("C", Rate(Quantity(-1.0, "/h")))], "C", "failure rate is -1"),
        ([event("C", Rate(HOUR))], "C", "unit of time"),
        ([event("C", Weibull(HOUR, 0.0, HOUR))], "C", "shape is 0"),
        ([event("C", TENTH, units=2, must_fail=3)], "C", "3 of 2 units"),
        ([event("C", TENTH, kind=EventKind.HOUSE)], "C", "house event"),
        ([event("C", Probability(0.1, Uncertainty(Distribution.GAMMA, ())))], "C", "gamma"),
        ([event("C", Formula(Reference("Gone")))], "C", "no longer exists"),
        ([event("C", Formula(operation("exp")))], "C", "1 argument, not 0"),
        ([parameter("P", Reference("Q")), parameter("Q", Reference("P"))], "P", "cycle P, Q, P"),
        ([group("G", Model.BETA_FACTOR, "A", TENTH, 0.1)], "G", "two or more"),
        ([group("G", Model.BETA_FACTOR, "AB", TENTH)], "G", "no factors"),
        ([group("G", Model.BETA_FACTOR, "AB", TENTH, 1.1)], "G", "Beta is 1.1"),
        ([group("G", Model.PHI_FACTOR, "AB", TENTH, 0.5, 0.1)], "G", "add up to 0.6"),
        ([group(name, Model.BETA_FACTOR, "AB", TENTH, 0.1) for name in "GH"], "G", "member of H"),
        (
            [*map(event, MANY), group("G", Model.MULTIPLE_GREEK_LETTER, MANY, TENTH, *[0.1] * 39)],
            "G",
            "combinations",
        ),
    ],
)
def test_errors_point_at_the_item_at_fault(items, key, words):
    (problem,) = fault_tree_problems(model(*items, A, B))
    assert (problem.severity, problem.key) == ("error", key)
    assert words in problem.message
    assert problem.remedy


def test_an_event_with_no_data_is_only_unfinished():
    (problem,) = fault_tree_problems(model(gate("Top", "or", "C"), event("C")))
    assert (problem.severity, str(problem)[:24]) == ("warning", "Event C: It has no data.")


def test_a_yearly_rate_that_meets_hours_is_pointed_out():
    data = Formula(operation("exponential", Reference("P"), MISSION_TIME))
    (problem,) = fault_tree_problems(model(parameter("P", 0.1, unit="years-1"), event("C", data)))
    assert problem.severity == "warning"
    assert "years-1" in problem.message


def test_a_top_is_not_blamed_for_other_trees():
    project = model(gate("Top", "or", "A"), gate("Other", "or", "C", "Gone"), A, event("C"))
    assert top_problems(project, "Top") == []
    assert {problem.key for problem in top_problems(project, "Other")} == {"Other", "C"}


def test_each_separate_cycle_is_shown():
    gates = [gate("Top", "or", "A", "C"), gate("A", "or", "B"), gate("B", "or", "A")]
    problems = top_problems(model(*gates, gate("C", "or", "C")), "Top")
    assert sorted(p.message.partition("cycle ")[2] for p in problems) == ["A, B, A.", "C, C."]


def test_a_long_cycle_is_shown_whole():
    names = [f"G{number}" for number in range(6000)]
    ring = [gate(name, "or", below) for name, below in zip(names, [*names[1:], "G0"], strict=True)]
    (problem,) = top_problems(model(*ring), "G0")
    assert ", ".join([*names, "G0"]) in problem.message
