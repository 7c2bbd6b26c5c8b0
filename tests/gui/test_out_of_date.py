"""An edit to any part that can change a result puts that result, and its studies, out of date."""

from dataclasses import fields, replace

import pytest

from riskapp.analysis.tops.assess import assess
from riskapp.gui.results import results_of
from riskapp.gui.session import Session
from riskapp.logistics.links import study_basis
from riskapp.model.event_data import (
    DataEntry,
    HouseState,
    Judgement,
    LinkedRate,
    RateOrigin,
    SharedData,
)
from riskapp.model.experts import Expert
from riskapp.model.expressions import Parameter, Reference
from riskapp.model.faulttree import CommonCauseGroup, CommonCauseModel, EventKind
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.functions import Component
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import by_key, put
from riskapp.model.laws import Formula, Probability, Rate
from riskapp.model.project import Conversion, Project
from riskapp.model.quantities import Quantity
from riskapp.model.scenarios.configurations import Substitution
from tests.analysis.quantified import drawn, with_event, with_settings
from tests.logistics.linked import with_study

OPEN = FailureMode(key="open", component="relay", name="Open", mode_ratio=0.4)


def full_project():
    project = drawn(
        {
            "Top": "or Pair Vote Door Shared Part Mode Entry",
            "Pair": "and A B",
            "Vote": "2 Aged Judged Switch",
            "Other": "or Apart",
        },
        Aged=Rate(Quantity(1e-5, "/h")),
        Judged=Judgement({"E": "low", "F": "high"}),
        Door=0.01,
        Shared=Formula(Reference("outer")),
        Apart=0.1,
    )
    by_part, by_mode = LinkedRate(RateOrigin.PARTS), LinkedRate(RateOrigin.FAILURE_MODES)
    project = with_event(project, "Part", data=by_part, components=("unit",))
    project = with_event(project, "Mode", data=by_mode, failure_modes=("open",))
    project = with_event(project, "Entry", data=SharedData("fuse"))
    parts = [
        Component(key="unit", name="Unit"),
        Component(key="board", name="Board", parent="unit", failure_rate=Quantity(3.0, "FPMH")),
        Component(key="fan", name="Fan", parent="unit", entry="fuse"),
        Component(key="relay", name="Relay", failure_rate=Quantity(2.0, "FPMH")),
    ]
    group = CommonCauseGroup(
        key="group",
        name="Group",
        model=CommonCauseModel.BETA_FACTOR,
        members=("A", "B"),
        data=Probability(0.01),
        factors=(Reference("beta"),),
    )
    values = {"outer": Reference("inner"), "inner": 0.001, "beta": 0.1, "spare": 0.5}
    return replace(
        with_event(project, "Switch", kind=EventKind.HOUSE, data=HouseState(False)),
        components=by_key(*parts),
        data_entries=by_key(DataEntry(key="fuse", name="Fuse", data=Rate(Quantity(1.0, "FPMH")))),
        worksheets=by_key(Worksheet(key="sheet", name="FMECA", modes=(OPEN,))),
        common_causes=by_key(group),
        parameters=by_key(
            *(Parameter(key=key, name=key, expression=value) for key, value in values.items())
        ),
        experts=by_key(
            Expert(key="E", name="E", weight=1.0), Expert(key="F", name="F", weight=1.0)
        ),
    )


def item(part, key, **changes):
    def edit(project):
        items = getattr(project, part)
        return replace(project, **{part: put(items, replace(items[key], **changes))})

    return edit


def setting(**changes):
    return lambda project: with_settings(project, **changes)


EDITS = {
    "settings": [
        setting(mission_time=Quantity(5.0, "h")),
        setting(onisawa_constant=4.0),
        setting(conversion=Conversion.TOP),
    ],
    "gates": [
        item("gates", "Pair", kind=GateKind.OR),
        item("gates", "Vote", at_least=1),
        item("gates", "Top", inputs=("Pair", "Door")),
    ],
    "events": [
        item("events", "Door", data=Probability(0.2)),
        item("events", "Door", units=3),
        item("events", "Switch", data=HouseState(True)),
        item("events", "Judged", data=Judgement({"E": "high"})),
    ],
    "components": [
        item("components", "relay", failure_rate=Quantity(9.0, "FPMH")),
        item("components", "relay", duty_cycle=0.5),
        item("components", "relay", entry="fuse"),
        item("components", "board", quantity=2),
        item("components", "board", parent=None),
    ],
    "data_entries": [item("data_entries", "fuse", data=Rate(Quantity(7.0, "FPMH")))],
    "worksheets": [
        item("worksheets", "sheet", modes=(replace(OPEN, mode_ratio=0.9),)),
        item("worksheets", "sheet", modes=(replace(OPEN, failure_rate=30.0),)),
    ],
    "parameters": [
        item("parameters", "inner", expression=0.3),
        item("parameters", "beta", expression=0.3),
    ],
    "common_causes": [
        item("common_causes", "group", data=Probability(0.3)),
        item("common_causes", "group", factors=(0.4,)),
    ],
    "experts": [item("experts", "F", weight=9.0)],
    "terms": [item("terms", "high", triangle=(0.9, 0.95, 1.0))],
    "substitutions": [
        lambda project: replace(
            project, substitutions=by_key(Substitution(name="Never", hypothesis="Door"))
        )
    ],
}
NEVER_QUANTIFIED = {
    "title",
    "functions",
    "flows",
    "trees",
    "phases",  # Only the mission rests on them, which has its own tests.
    "fixes",  # Plans are asked for with the fixes, and have their own tests.
    "fix_cost_unit",
    # Only the scenarios rest on these, and they have a basis and tests of their own.
    *("loss_causes", "initiators", "event_trees", "sequences", "end_states", "rules", "alignments"),
    "studies",
    "money_unit",
    "acceptances",
    "retired_names",
}


def test_every_part_of_a_project_is_accounted_for():
    assert {part.name for part in fields(Project)} == {*EDITS, *NEVER_QUANTIFIED}


@pytest.mark.parametrize("edit", [edit for edits in EDITS.values() for edit in edits])
def test_the_edit_changes_the_result_and_the_window_follows(edit, settle):
    project, study = with_study(full_project(), "direct-resupply", failure_rate={"gate": "Top"})
    session = Session()
    session.open(project)
    results = results_of(session)
    results.get("Top")
    settle()
    before = results.get("Top").headline

    session.edit("Edit", edit)
    assert results.get("Top") is None
    assert study_basis(session.project, study) != study_basis(project, study)
    settle()
    assert results.get("Top").headline == assess(session.project, "Top").headline != before


@pytest.mark.parametrize(
    "edit",
    [
        item("events", "Apart", data=None),
        item("parameters", "spare", expression=0.1),
        item("components", "relay", mass=Quantity(1.0, "kg"), part_number="K1"),
    ],
)
def test_an_edit_outside_the_top_keeps_its_result(edit, settle):
    session = Session()
    session.open(full_project())
    results = results_of(session)
    results.get("Top")
    settle()
    before = results.get("Top")
    session.edit("Edit", edit)
    assert results.get("Top") is before is not None
