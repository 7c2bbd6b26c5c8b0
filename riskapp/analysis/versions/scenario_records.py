"""A project's scenarios as texts, to be set beside another version's."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import assert_never

import networkx as nx

from riskapp.analysis.scenarios.frequencies import resolved_initiator
from riskapp.analysis.versions.matching import ItemRecord
from riskapp.model.formula_text import formula_text
from riskapp.model.keys import Key, unused_name
from riskapp.model.project import Project
from riskapp.model.quantities import full_value
from riskapp.model.scenarios.event_trees import Consequence, EventTree, Path
from riskapp.model.scenarios.initiators import (
    InitiatingEvent,
    NodeFrequency,
    ParameterFrequency,
    TypedFrequency,
)
from riskapp.model.scenarios.instructions import (
    Collect,
    Conditional,
    Fraction,
    InitiatorTest,
    Instruction,
    PathOperation,
    PathValue,
    SetHouse,
    StateTest,
    Transfer,
    UseRule,
)

Names = Mapping[Key, str]


def scenario_names(project: Project) -> dict[Key, str]:
    trees = project.event_trees.values()
    names = {own.key: own.name for tree in trees for own in tree.functional_events}
    for items in (
        *(project.initiators, project.event_trees, project.sequences),
        *(project.end_states, project.rules),
    ):
        names |= {key: item.name for key, item in items.items()}
    return names


def _causes(project: Project, names: Names) -> Iterator[ItemRecord]:
    for own in project.loss_causes.values():
        parent = project.loss_causes.get(own.parent or "")
        texts = {
            "Name": own.label,
            "Under": parent.label if parent else "",
            "Initiating event": names.get(own.initiator or "", ""),
            "Screened out": own.screened_out,
        }
        yield ItemRecord(own.key, own.label, (own.label,), {}, texts)


def _initiators(project: Project, names: Names) -> Iterator[ItemRecord]:
    for own in project.initiators.values():
        texts = {"Name": own.name, "Label": own.label, "Source": own.source}
        texts["Event tree"] = names.get(own.tree or "", "")
        texts["Links"] = _listed(names, own.components + own.failure_modes)
        yield ItemRecord(own.key, own.name, (own.name,), _frequency(project, names, own), texts)


def _frequency(project: Project, names: Names, initiator: InitiatingEvent) -> dict[str, str]:
    match resolved_initiator(project, initiator).frequency:
        case TypedFrequency(rate, spread):
            words = [spread.distribution, *map(full_value, spread.parameters)] if spread else []
            return {"Frequency": str(rate), "Uncertainty": " ".join(words)}
        case ParameterFrequency(key) if key in project.parameters:
            parameter = project.parameters[key]
            return {"Frequency": f"{parameter.name} {parameter.unit}".strip()}
        case NodeFrequency(node):
            return {"Frequency": names.get(node, "?")}
    return {}


def _event_trees(project: Project, names: Names) -> Iterator[ItemRecord]:
    for tree in project.event_trees.values():
        columns = ", ".join(names[own.key] for own in tree.functional_events)
        texts = {"Name": tree.name, "Label": tree.label, "Functional events": columns}
        yield ItemRecord(
            tree.key, tree.name, (tree.name,), {}, texts | _paths(project, names, tree)
        )


def _paths(project: Project, names: Names, tree: EventTree) -> dict[str, str]:
    """Describe each path once, under the states that first lead to it."""
    ways = {tree.key: ""}
    exits: list[tuple[str, Path]] = [("Start", tree.start)]
    for before, key in nx.bfs_edges(tree.graph(), tree.key):
        paths = tree.forks[before].paths if before in tree.forks else ()
        state = next((path.state for path in paths if path.target == key), "")
        ways[key] = f"{ways[before]}{state} > " if state else ""
        asked = names.get(tree.forks[key].functional_event, "?")
        ways[key] += f"{asked} "
        exits += [(ways[key] + path.state, path) for path in tree.forks[key].paths]
    texts: dict[str, str] = {}
    for way, path in exits:
        target = ways.get(path.target or "") or names.get(path.target or "", "(open)")
        if path.target in ways and target.startswith(f"{way} > " * (path is not tree.start)):
            target = target.rpartition(" > ")[2]  # Only a join needs its whole way.
        steps = _steps(project, names, path.instructions)
        texts[unused_name(way, texts)] = ", then ".join(filter(None, (steps, target.strip())))
    return texts


def _sequences(project: Project, names: Names) -> Iterator[ItemRecord]:
    for own in project.sequences.values():
        texts = {"Name": own.name, "Label": own.label}
        texts["On arrival"] = _steps(project, names, own.instructions)
        yield ItemRecord(own.key, own.name, (own.name,), _consequences(own.consequences), texts)


def _end_states(project: Project, names: Names) -> Iterator[ItemRecord]:
    for own in project.end_states.values():
        members = sorted(
            f"{names.get(each.sequence, '?')} after {names.get(each.initiator or '', 'any')}"
            for each in own.members
        )
        texts = {"Name": own.name, "Label": own.label, "Sequences": ", ".join(members)}
        texts["Includes"] = _listed(names, own.includes)
        yield ItemRecord(own.key, own.name, (own.name,), _consequences(own.consequences), texts)


def _rules(project: Project, names: Names) -> Iterator[ItemRecord]:
    for own in project.rules.values():
        texts = {"Name": own.name, "Instructions": _steps(project, names, own.instructions)}
        yield ItemRecord(own.key, own.name, (own.name,), {}, texts)


def _alignments(project: Project, names: Names) -> Iterator[ItemRecord]:
    for own in project.alignments.values():
        shares = {f"Share of {p.name}": full_value(p.time_fraction) for p in own.phases}
        texts = {f"In {p.name}": _steps(project, names, p.houses) for p in own.phases}
        yield ItemRecord(own.key, own.name, (own.name,), shares, {"Name": own.name} | texts)


def _substitutions(project: Project, names: Names) -> Iterator[ItemRecord]:
    for own in project.substitutions.values():
        texts = {"Name": own.name, "Hypothesis": names.get(own.hypothesis, "?")}
        texts["Target"] = names.get(own.target or "", "false")
        yield ItemRecord(own.key, own.name, (own.name,), {}, texts)


def _consequences(consequences: Iterable[Consequence]) -> dict[str, str]:
    return {own.measure: f"{full_value(own.value)} {own.unit}".strip() for own in consequences}


def _listed(names: Names, keys: Iterable[Key]) -> str:
    return ", ".join(sorted({names.get(key, "?") for key in keys}))


def _steps(project: Project, names: Names, instructions: Iterable[Instruction]) -> str:
    return ", ".join(_step(project, names, each) for each in instructions)


def _step(project: Project, names: Names, each: Instruction) -> str:
    match each:
        case Collect():
            return ("not " if each.negated else "") + names.get(each.node, "?")
        case Fraction():
            return _value(project, names, each.value)
        case SetHouse():
            return f"set {names.get(each.event, '?')} {str(each.occurs).lower()}"
        case UseRule():
            return f"rule {names.get(each.rule, '?')}"
        case Transfer():
            return f"go on in {names.get(each.tree, '?')}"
        case Conditional():
            then, otherwise = (_steps(project, names, own) for own in (each.then, each.otherwise))
            text = f"if {_value(project, names, each.test)} ({then})"
            return f"{text} else ({otherwise})" if otherwise else text
        case _:
            assert_never(each)


def _value(project: Project, names: Names, value: PathValue) -> str:
    match value:
        case InitiatorTest():
            return f"after {_listed(names, value.initiators)}"
        case StateTest():
            return f"{_listed(names, value.functional_events)} is {value.state}"
        case PathOperation():
            arguments = (_value(project, names, own) for own in value.arguments)
            return f"{value.operator}({', '.join(arguments)})"
        case _:
            return formula_text(value, project.parameters)


SCENARIO_RECORDS: dict[str, Callable[[Project, Names], Iterator[ItemRecord]]] = {
    "Cause of loss": _causes,
    "Initiating event": _initiators,
    "Event tree": _event_trees,
    "Sequence": _sequences,
    "End state": _end_states,
    "Rule": _rules,
    "Alignment": _alignments,
    "Substitution": _substitutions,
}
