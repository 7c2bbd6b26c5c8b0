import itertools
import random
from dataclasses import replace

import pytest

from riskapp.formats.project_file import project_bytes
from riskapp.model.edits.faulttree import change
from riskapp.model.edits.merging import DifferingDataError, merge_events
from riskapp.model.errors import EditRefusedError
from riskapp.model.event_data import HouseState, Judgement
from riskapp.model.faulttree import EventKind, FaultTree
from riskapp.model.keys import by_key, put
from riskapp.model.laws import Probability
from riskapp.model.studies import Study
from tests.model.edits.drawn_trees import formulas_of, random_tree, tree_of
from tests.model.edits.test_faulttree import with_group

PAIR = tree_of(Top="and Left Right", Left="or PumpA One", Right="or PumpB Two")


def with_data(one, two):
    return change(change(PAIR, "One", data=one), "Two", data=two)


def test_every_link_goes_to_the_merged_event():
    project = with_group(with_data(None, None), "PumpA", "Two")
    project = change(project, "One", components=("c1",), failure_modes=("m1",), note="First")
    project = change(project, "Two", components=("c2", "c1"), failure_modes=("m2",), note="Second")
    inputs = {"rows": [{"rate": {"gate": "Two"}}], "share": {"events": ["One", "PumpA", "Two"]}}
    project = replace(
        project,
        studies=by_key(Study(key="s", name="Depot", kind="depot", inputs=inputs)),
        trees=put(project.trees, FaultTree(key="alone", name="Alone", top="Two")),
    )
    merged = merge_events(project, ["One", "Two"])
    event = merged.events["One"]
    assert (event.components, event.failure_modes) == (("c1", "c2"), ("m1", "m2"))
    assert event.note == "First\nSecond"
    assert formulas_of(merged)["Right"] == "or PumpB One"
    assert merged.common_causes["group"].members == ("PumpA", "One")
    assert merged.trees["alone"].top == "One"
    assert merged.studies["s"].inputs == {
        "rows": [{"rate": {"gate": "One"}}],
        "share": {"events": ["One", "PumpA"]},
    }
    assert b'"Two"' not in project_bytes(replace(merged, retired_names=()))


def test_another_label_or_attribute_is_kept_in_the_note():
    project = change(PAIR, "One", label="Power lost", attributes={"Zone": "1"})
    project = change(project, "Two", label="Bus dead", attributes={"Zone": "2", "Owner": "EPS"})
    event = merge_events(project, ["One", "Two"]).events["One"]
    assert event.attributes == {"Zone": "1", "Owner": "EPS"}
    assert event.note == "Merged with Two: Bus dead\nZone of Two: 2"


@pytest.mark.parametrize(
    ("one", "two", "merged"),
    [
        (None, Probability(0.2), Probability(0.2)),
        (Probability(0.2), None, Probability(0.2)),
        (Judgement({"a": "low"}), Judgement({"b": "high"}), Judgement({"a": "low", "b": "high"})),
    ],
)
def test_data_that_does_not_clash_is_all_kept(one, two, merged):
    assert merge_events(with_data(one, two), ["One", "Two"]).events["One"].data == merged


@pytest.mark.parametrize(
    "project",
    [
        with_data(Probability(0.1), Probability(0.2)),
        with_data(Probability(0.1), Judgement({"a": "low"})),
        with_data(Judgement({"a": "low"}), Judgement({"a": "high"})),
        change(PAIR, "Two", units=3, must_fail=2),
        change(PAIR, "Two", kind=EventKind.HOUSE, data=HouseState(occurs=True)),
    ],
)
def test_differing_data_needs_a_choice(project):
    with pytest.raises(DifferingDataError) as conflict:
        merge_events(project, ["One", "Two"])
    assert [event.name for event in conflict.value.choices] == ["One", "Two"]
    merged = merge_events(project, ["One", "Two"], data_from="Two")
    assert merged.events["One"] == replace(project.events["Two"], key="One", name="One")


def test_a_groups_data_does_not_override_an_events_own_in_silence():
    with pytest.raises(DifferingDataError) as conflict:
        merge_events(with_group(PAIR, "PumpA", "Two"), ["One", "Two"])
    assert [event.name for event in conflict.value.choices] == ["Two"]


@pytest.mark.parametrize(
    ("project", "words"),
    [
        (tree_of(Top="at_least One Two Pump"), "Gate Top"),
        (tree_of(Top="xor One Two"), "Gate Top"),
        (with_group(PAIR, "One", "Two"), "group Pumps"),
    ],
)
def test_events_that_are_counted_as_two_are_not_merged(project, words):
    with pytest.raises(EditRefusedError, match=words):
        merge_events(project, ["One", "Two"])


def occurs(project, key, failed):
    if key in project.events:
        return key in failed
    gate = project.gates[key]
    return {"and": all, "or": any}[gate.kind](occurs(project, k, failed) for k in gate.inputs)


@pytest.mark.parametrize("seed", range(10))
def test_a_merged_tree_is_the_old_one_with_the_events_failing_together(seed):
    project = random_tree(8, seed, repeats=0.5)
    top, (kept, *gone) = project.trees["tree"].top, random.Random(seed).sample([*project.events], 3)
    merged = merge_events(project, [kept, *gone])
    for states in itertools.product([False, True], repeat=len(merged.events)):
        failed = set(itertools.compress(merged.events, states))
        together = failed.union(gone) if kept in failed else failed
        assert occurs(merged, top, failed) == occurs(project, top, together)
