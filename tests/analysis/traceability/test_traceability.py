import random
from dataclasses import replace

import pytest

import riskapp
from riskapp.analysis.tops.assess import assess
from riskapp.analysis.traceability.agreement import compare_with_critical_items
from riskapp.analysis.traceability.checks import (
    mission_ending_modes_without_event,
    traceability_problems,
)
from riskapp.analysis.traceability.neighbours import linked_items
from riskapp.analysis.traceability.suggestions import suggest_links
from riskapp.model.faulttree import Event, FaultTree, Gate
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.fmeca_schemes import SCHEMES
from riskapp.model.functions import Component, Function, Role
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import by_key, drop
from riskapp.model.laws import Probability
from riskapp.model.links import dependents, forget
from riskapp.model.project import Project
from tests.analysis.quantified import with_event


def mode(name, severity, component=None):
    ratings = {"severity": severity, "occurrence": 1, "detection": 1}
    return FailureMode(key=name, name=name, function="cool", component=component, **ratings)


@pytest.fixture
def loop():
    events = [
        Event(key="P", name="P", data=Probability(0.1), components=("pump",)),
        Event(key="V", name="V", data=Probability(0.09), components=("valve",)),
        Event(key="L", name="L", data=Probability(0.001), failure_modes=("Leaks",)),
    ]
    modes = (mode("Seizes", 4, "pump"), mode("Sticks", 2, "valve"), mode("Leaks", 4))
    return Project(
        functions=by_key(Function(key="cool", number="1", name="Cool")),
        components=by_key(
            Component(key="pump", name="Pump", functions={"cool": Role.NEEDED}),
            Component(key="valve", name="Valve"),
        ),
        worksheets=by_key(Worksheet(name="FMECA", modes=modes)),
        events=by_key(*events),
        gates=by_key(Gate(key="top", name="Top", kind=GateKind.OR, inputs=("P", "V", "L"))),
        trees=by_key(FaultTree(name="Loop", top="top")),
    )


def test_contributors_and_critical_items_fall_into_three_groups(loop):
    loop = with_event(loop, "P", data=Probability(0.6))  # Beside it, L is minor even by RAW.
    found = compare_with_critical_items(loop, assess(loop, "top"))
    assert [(event.name, modes[0].name) for event, modes in found.both] == [("P", "Seizes")]
    assert [event.name for event in found.tree_only] == ["V"]
    assert [mode.name for mode in found.fmeca_only] == ["Leaks"]


def test_an_event_on_a_harmless_mode_is_not_covered_by_another_mode_of_its_component(loop):
    (sheet,) = loop.worksheets.values()
    sheet = replace(sheet, modes=(*sheet.modes, mode("Hums", 1, "pump")))
    loop = with_event(replace(loop, worksheets=by_key(sheet)), "P", failure_modes=("Hums",))
    found = compare_with_critical_items(loop, assess(loop, "top"))
    assert "P" in [event.name for event in found.tree_only]
    assert "Seizes" in [mode.name for mode in found.fmeca_only]
    warned_of = [p.key for p in traceability_problems(loop) if "single-event" in p.message]
    assert warned_of == ["V"]  # The pump is on the list as an item.


def test_a_rare_single_point_is_a_major_contributor_by_its_raw(loop):
    loop = with_event(loop, "L", data=Probability(1e-9))
    found = compare_with_critical_items(loop, assess(loop, "top"))
    assert [event.name for event, _ in found.both] == ["P", "L"]


def test_gaps_between_the_fmeca_and_the_tree_are_warnings(loop):
    assert [problem.key for problem in traceability_problems(loop)] == ["V"]  # P is on the pump.
    loop = with_event(loop, "P", components=())
    problems = {problem.key: problem for problem in traceability_problems(loop)}
    assert problems.keys() == {"Seizes", "V"}
    assert "ends the mission but has no event" in problems["Seizes"].message
    assert "component Valve is not on the critical items list" in problems["V"].message


def test_a_broken_link_is_an_error_until_it_is_forgotten(loop):
    assert dependents(loop, ["valve"]) == ["Failure mode Sticks", "Event V"]
    broken = replace(loop, components=drop(loop.components, ["valve"]))
    assert [p.key for p in traceability_problems(broken) if p.severity == "error"] == ["V"]
    assert all(p["severity"] == "warning" for p in riskapp.check(forget(broken, ["valve"])))


def test_links_are_seen_from_both_ends(loop):
    assert [link.key for link in linked_items(loop, "pump")] == ["cool", "Seizes", "P"]
    assert [link.key for link in linked_items(loop, "L")] == ["cool", "Leaks"]
    assert {"P", "V", "L"} <= {link.key for link in linked_items(loop, "cool")}


@pytest.mark.parametrize("seed", range(40))
def test_the_quick_search_for_single_points_agrees_with_the_engine(loop, seed):
    chance = random.Random(seed)
    events = [Event(key=f"e{n}", name=f"e{n}", components=("valve",)) for n in range(6)]
    keys, gates = [event.key for event in events], []
    for number in range(5):
        kind = chance.choice(
            [GateKind.OR, *(kind for kind in GateKind if not kind.rule.is_dynamic)]
        )
        count = {GateKind.NOT: 1, GateKind.INHIBIT: 2}.get(kind, 3)
        inputs = tuple(chance.sample(keys, count))
        gates.append(Gate(key=f"g{number}", name=f"g{number}", kind=kind, inputs=inputs))
        keys.append(f"g{number}")
    project = replace(
        loop,
        events=by_key(*events),
        gates=by_key(*gates),
        trees=by_key(FaultTree(name="T", top="g4")),
    )
    flagged = {p.key for p in traceability_problems(project) if "single-event" in p.message}
    assert flagged == {point.names[0] for point in assess(project, "g4").cut_sets.single_points}


@pytest.mark.parametrize(
    ("label", "component"),
    [
        ("Battery", "Batteries"),
        ("StarTrackerFails", "Star trackers"),
        ("Pump B", "Pump B"),
        ("Antenna control electronics", None),
    ],
)
def test_names_suggest_components(label, component):
    names = ["Batteries", "Star trackers", "Pump A", "Pump B", "Antennas"]
    project = Project(
        components=by_key(*(Component(key=name, name=name) for name in names)),
        events=by_key(Event(name="E1", label=label)),
    )
    assert [s.target for s in suggest_links(project)] == ([component] if component else [])


def sure_suggestions(label, modes):
    """Give what is suggested with the same words, among two pumps and these modes of the first."""
    project = Project(
        components=by_key(*(Component(key=name, name=name) for name in ("Pump A", "Pump B"))),
        worksheets=by_key(Worksheet(name="W", modes=tuple(mode(m, 1, "Pump A") for m in modes))),
        events=by_key(Event(name="E1", label=label)),
    )
    return [s.target for s in suggest_links(project) if s.likeness == 1]


def test_the_letter_a_tells_twins_apart_inside_a_label():
    assert sure_suggestions("Pump A fails", []) == ["Pump A"]


def test_an_event_named_as_a_failure_mode_is_matched_unless_the_name_could_be_any_part_s():
    assert sure_suggestions("Shaft seizes", ["Shaft seizes", "Leaks"]) == ["Shaft seizes"]
    assert sure_suggestions("Leaks", ["Shaft seizes", "Leaks"]) == []
    assert sure_suggestions("Shaft seizes", ["Shaft seizes", "The shaft seizes"]) == []


def test_both_hazardous_severities_of_ten_points_end_the_mission():
    scheme = next(kind for kind in SCHEMES.values() if len(kind.severity.numbers) == 10)
    modes = tuple(mode(f"Severity {severity}", severity) for severity in (8, 9, 10))
    project = Project(worksheets=by_key(Worksheet(name="FMECA", scheme=scheme, modes=modes)))
    assert [found.severity for found in mission_ending_modes_without_event(project)] == [9, 10]
