"""An acceptance lapses with all that its warning is about."""

from dataclasses import replace

from riskapp.analysis.acceptances import accept_warnings, with_acceptances
from riskapp.model.laws import Probability
from riskapp.model.problems import Problem
from tests.analysis.parts.relay import fpmh, relay
from tests.analysis.quantified import drawn, with_event


def still_accepted(key, before, after):
    warning = Problem("warning", "Somewhere", "It is doubtful.", key=key)
    acceptances = accept_warnings(before, [warning], "Known").acceptances
    (found,) = with_acceptances(replace(after, acceptances=acceptances), [warning])
    assert bool(found.accepted) != bool(found.lapsed)
    return bool(found.accepted)


def test_a_gate_stands_for_all_that_is_under_it():
    project = drawn({"Top": "or Pair C", "Pair": "and A B"}, A=0.1, B=0.1, C=0.1)
    assert still_accepted("Pair", project, with_event(project, "C", data=Probability(0.5)))
    assert not still_accepted("Pair", project, with_event(project, "A", data=Probability(0.5)))


def test_a_failure_mode_stands_for_the_rate_that_it_takes_from_its_part():
    assert still_accepted("Open", relay(), relay())
    assert not still_accepted("Open", relay(), relay(failure_rate=fpmh(200)))
