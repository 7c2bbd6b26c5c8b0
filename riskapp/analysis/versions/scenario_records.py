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
    """Give the names of all that the scenarios link to."""
    trees = project.event_trees.values()
    names = {column.key: column.name for tree in trees for column in tree.functional_events}
    for items in (
        project.initiators,
        project.event_trees,
        project.sequences,
        project.end_states,
        project.rules,
    ):
        names |= {key: item.name for key, item in items.items()}
    return names


def _causes(project: Project, names: Names) -> Iterator[ItemRecord]:
    for cause in project.loss_causes.values():
        parent = project.loss_causes.get(cause.parent or "")
        texts = {
            "Name": cause.label,
            "Under": parent.label if parent else "",
            "Initiating event": names.get(cause.initiator or "", ""),
            "Screened out": cause.screened_out,
        }
        yield ItemRecord(cause.key, cause.label, (cause.label,), {}, texts)


def _initiators(project: Project, names: Names) -> Iterator[ItemRecord]:
    for initiator in project.initiators.values():
        texts = {"Name": initiator.name, "Label": initiator.label, "Source": initiator.source}
        texts["Event tree"] = names.get(initiator.tree or "", "")
        texts["Links"] = _listed(names, initiator.components + initiator.failure_modes)
        yield ItemRecord(
            initiator.key,
            initiator.name,
            (initiator.name,),
            _frequency(project, names, initiator),
            texts,
        )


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
        columns = ", ".join(names[column.key] for column in tree.functional_events)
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
        if path.target in ways and (path is tree.start or target.startswith(f"{way} > ")):
            target = target.rpartition(" > ")[2]  # Only a join needs its whole way.
        steps = _steps(project, names, path.instructions)
        texts[unused_name(way, texts)] = ", then ".join(filter(None, (steps, target.strip())))
    return texts


def _sequences(project: Project, names: Names) -> Iterator[ItemRecord]:
    for sequence in project.sequences.values():
        texts = {"Name": sequence.name, "Label": sequence.label}
        texts["On arrival"] = _steps(project, names, sequence.instructions)
        yield ItemRecord(
            sequence.key,
            sequence.name,
            (sequence.name,),
            _consequences(sequence.consequences),
            texts,
        )


def _end_states(project: Project, names: Names) -> Iterator[ItemRecord]:
    for state in project.end_states.values():
        members = sorted(
            f"{names.get(member.sequence, '?')} after {names.get(member.initiator or '', 'any')}"
            for member in state.members
        )
        texts = {"Name": state.name, "Label": state.label, "Sequences": ", ".join(members)}
        texts["Includes"] = _listed(names, state.includes)
        yield ItemRecord(
            state.key, state.name, (state.name,), _consequences(state.consequences), texts
        )


def _rules(project: Project, names: Names) -> Iterator[ItemRecord]:
    for rule in project.rules.values():
        texts = {"Name": rule.name, "Instructions": _steps(project, names, rule.instructions)}
        yield ItemRecord(rule.key, rule.name, (rule.name,), {}, texts)


def _alignments(project: Project, names: Names) -> Iterator[ItemRecord]:
    for alignment in project.alignments.values():
        shares = {f"Share of {p.name}": full_value(p.time_fraction) for p in alignment.phases}
        texts = {f"In {p.name}": _steps(project, names, p.houses) for p in alignment.phases}
        yield ItemRecord(
            alignment.key,
            alignment.name,
            (alignment.name,),
            shares,
            {"Name": alignment.name} | texts,
        )


def _substitutions(project: Project, names: Names) -> Iterator[ItemRecord]:
    for rule in project.substitutions.values():
        texts = {"Name": rule.name, "Hypothesis": names.get(rule.hypothesis, "?")}
        texts["Target"] = names.get(rule.target or "", "false")
        yield ItemRecord(rule.key, rule.name, (rule.name,), {}, texts)


def _consequences(consequences: Iterable[Consequence]) -> dict[str, str]:
    return {
        entry.measure: f"{full_value(entry.value)} {entry.unit}".strip() for entry in consequences
    }


def _listed(names: Names, keys: Iterable[Key]) -> str:
    return ", ".join(sorted({names.get(key, "?") for key in keys}))


def _steps(project: Project, names: Names, instructions: Iterable[Instruction]) -> str:
    return ", ".join(_step(project, names, instruction) for instruction in instructions)


def _step(project: Project, names: Names, instruction: Instruction) -> str:
    match instruction:
        case Collect():
            return ("not " if instruction.negated else "") + names.get(instruction.node, "?")
        case Fraction():
            return _value(project, names, instruction.value)
        case SetHouse():
            return f"set {names.get(instruction.event, '?')} {str(instruction.occurs).lower()}"
        case UseRule():
            return f"rule {names.get(instruction.rule, '?')}"
        case Transfer():
            return f"go on in {names.get(instruction.tree, '?')}"
        case Conditional():
            then, otherwise = (
                _steps(project, names, block) for block in (instruction.then, instruction.otherwise)
            )
            text = f"if {_value(project, names, instruction.test)} ({then})"
            return f"{text} else ({otherwise})" if otherwise else text
        case _:
            assert_never(instruction)


def _value(project: Project, names: Names, value: PathValue) -> str:
    match value:
        case InitiatorTest():
            return f"after {_listed(names, value.initiators)}"
        case StateTest():
            return f"{_listed(names, value.functional_events)} is {value.state}"
        case PathOperation():
            arguments = (_value(project, names, argument) for argument in value.arguments)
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
