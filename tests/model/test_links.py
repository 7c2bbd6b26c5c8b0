"""What else changes when an item is deleted, merged or developed."""

from dataclasses import replace

from riskapp.model.edits.components import delete_components
from riskapp.model.edits.faulttree import Use, delete, develop, new_gate
from riskapp.model.edits.merging import merge_events
from riskapp.model.fixes import Effect, Fix
from riskapp.model.functions import Component
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import by_key
from riskapp.model.links import dependents, forget
from riskapp.model.phases import Phase
from riskapp.model.project import Project
from tests.model.edits.drawn_trees import tree_of

LINKED = replace(
    tree_of(Top="or A B"),
    fixes=by_key(Fix(key="fix", name="Shield", effects=(Effect("A", 0.5), Effect("B", 0.5)))),
    phases=by_key(Phase(key="phase", name="Launch", gate="B")),
)


def test_a_deleted_event_is_announced_and_leaves_its_fixes():
    assert dependents(LINKED, ["B"]) == ["Phase Launch", "Fix Shield"]
    assert delete(LINKED, [Use("Top", "B")]).fixes["fix"].effects == (Effect("A", 0.5),)


def test_what_loses_no_link_stays_the_same_object():
    assert forget(LINKED, ["B"]).events is LINKED.events


def test_a_phase_follows_its_event_into_a_merge_or_a_new_gate():
    assert merge_events(LINKED, ["A", "B"]).phases["phase"].gate == "A"
    gate = new_gate(LINKED, GateKind.OR)
    assert develop(LINKED, "B", gate).phases["phase"].gate == gate.key


def test_the_parts_of_a_deleted_assembly_keep_their_total():
    wing = Component(key="wing", name="Wing", quantity=2)
    panel = Component(key="panel", name="Panel", quantity=3, parent="wing")
    left = delete_components(Project(components=by_key(wing, panel)), ["wing"])
    assert (left.components["panel"].quantity, left.components["panel"].parent) == (6, None)
