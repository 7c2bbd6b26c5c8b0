"""Monte Carlo draws one value for all that take their data from one place."""

from dataclasses import replace

import pytest

from riskapp.analysis.phases.assess import assess_mission
from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.analysis.scenarios.assess import assess_scenarios
from riskapp.analysis.tops.assess import assess
from riskapp.exports import export
from riskapp.formats.importing import read_model
from riskapp.model.event_data import DataEntry, LinkedRate, RateOrigin, SharedData
from riskapp.model.expressions import MISSION_TIME, Reference, operation
from riskapp.model.faulttree import CommonCauseModel
from riskapp.model.functions import Component
from riskapp.model.keys import by_key
from riskapp.model.laws import Formula, Probability, Rate
from riskapp.model.quantities import Quantity
from riskapp.model.scenarios.initiators import LinkedFrequency
from riskapp.model.uncertainty import Distribution, Uncertainty
from tests.analysis.events.models import group, parameter
from tests.analysis.phases.missions import phased
from tests.analysis.quantified import drawn, key_of, with_event
from tests.analysis.scenarios import writing

SPREAD = Uncertainty(Distribution.UNIFORM, (1.0,))
RATE = Rate(Quantity(1e-8, "/h"), SPREAD)
TRIALS = AnalysisOptions(samples=10_000, only_probability=True)
# The mean square of a uniform draw from 0 to 2. Two separate draws have a mean product of 1.
DRAWN_ONCE, DRAWN_APART = pytest.approx(4 / 3, rel=0.04), pytest.approx(1, rel=0.04)


def static(project):
    result = assess(project, "Top", TRIALS)
    return result.uncertainty.mean / result.probability


def in_phases(project):
    result = assess_mission(phased(project, ("Top", 10, 1), ("Top", 50, 2)), TRIALS)
    return result.uncertainty.mean / result.probability


def beside_a_group(data, entry_of_c="Pump"):
    shared = SharedData("Pump")
    gates = {"Top": "and Pair C", "Pair": "and A B"}
    return replace(
        drawn(gates, A=shared, B=shared, C=SharedData(entry_of_c)),
        data_entries=by_key(*(DataEntry(key=key, name=key, data=data) for key in ("Pump", "Fan"))),
        common_causes=by_key(group("Pumps", CommonCauseModel.BETA_FACTOR, "AB", None, 0.1)),
    )


@pytest.mark.parametrize("analysis", [static, in_phases])
@pytest.mark.parametrize("data", [RATE, Probability(1e-4, SPREAD)])
def test_a_group_shares_its_draw_with_other_events_on_its_entry(analysis, data):
    assert analysis(beside_a_group(data)) == DRAWN_ONCE
    assert analysis(beside_a_group(data, "Fan")) == DRAWN_APART


def test_an_export_says_that_other_tools_will_draw_the_group_apart(tmp_path):
    (warning,) = export(beside_a_group(RATE), "tree", tmp_path / "a.xml")
    assert warning.endswith("will draw each apart: C and Pumps.")


@pytest.mark.parametrize("analysis", [static, in_phases])
def test_the_members_of_a_group_share_its_draw(analysis):
    independent = group("Pumps", CommonCauseModel.BETA_FACTOR, "AB", RATE, 0.0)
    project = replace(drawn({"Top": "and A B"}), common_causes=by_key(independent))
    assert analysis(project) == DRAWN_ONCE


@pytest.mark.parametrize("analysis", [static, in_phases])
def test_a_parameter_that_holds_a_whole_law_is_drawn_once(analysis):
    law = parameter("Law", RATE.as_expression(with_uncertainty=True))
    project = drawn({"Top": "and A B"}, A=Formula(Reference("Law")), B=Formula(Reference("Law")))
    assert analysis(replace(project, parameters=by_key(law))) == DRAWN_ONCE


@pytest.mark.parametrize("analysis", [static, in_phases])
def test_wear_in_stages_is_drawn_apart_from_other_events(analysis):
    rate = operation("uniform-deviate", 0.0, 2e-8)
    wearing = Formula(operation("Erlang", rate, 1.0, MISSION_TIME))
    assert analysis(drawn({"Top": "and A B"}, A=wearing, B=RATE)) == DRAWN_APART


def test_an_initiator_shares_its_draw_with_an_event_on_its_part(tmp_path):
    tree = writing.tree(writing.ask("A", "a", writing.end("Ok"), writing.end("Lost")))
    model = writing.saved(tmp_path, writing.initiator(), tree, writing.event("a", 0.1))
    project = read_model([model]).project
    (initiator,) = project.initiators.values()
    linked = replace(initiator, frequency=LinkedFrequency(RateOrigin.PARTS), components=("pump",))
    pump = Component(key="pump", name="Pump", failure_rate=RATE.rate, uncertainty=SPREAD)
    project = replace(project, initiators=by_key(linked), components=by_key(pump))
    on_the_pump = {"data": LinkedRate(RateOrigin.PARTS), "components": ("pump",)}
    project = with_event(project, key_of(project, "a"), **on_the_pump)
    _, lost = assess_scenarios(project, TRIALS).initiators[0].sequences
    assert lost.uncertainty.mean / lost.frequency == DRAWN_ONCE
