"""Adding the Open-PSA files that make up one model to a project."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from riskapp.analysis.prepare.checks import fault_tree_problems
from riskapp.display.numbers import counted, listed
from riskapp.formats.files import Imported
from riskapp.formats.openpsa.data import DataReader
from riskapp.formats.openpsa.definitions import Definition, Definitions
from riskapp.formats.openpsa.document import (
    Element,
    Notes,
    Source,
    looks_like_open_psa,
    read_document,
)
from riskapp.formats.openpsa.logic import GateReader
from riskapp.formats.openpsa.merging import Merger
from riskapp.model.errors import InputError
from riskapp.model.keys import Key
from riskapp.model.problems import Problem
from riskapp.model.project import Conversion, Project, Settings
from riskapp.model.quantities import Dimension, Quantity, parse_number

__all__ = ["add_open_psa", "looks_like_open_psa"]

_A_MOMENT = Quantity(1.0, "s")


def add_open_psa(project: Project, paths: Sequence[Path]) -> Imported:
    """Read the files as one model. An item with a name that the project has updates that item.

    A model with an error, such as a cycle, is refused with the file and line at fault.
    """
    notes = Notes()
    paths = list({path.resolve(): path for path in paths}.values())
    definitions = Definitions([path.name for path in paths])
    for path in paths:
        source = Source(path, notes)
        definitions.add_file(read_document(source), source)
    merger = _read(project, definitions)
    merged = merger.merged(_tops(definitions, merger))
    settings = _settings(definitions.hints, project.settings)
    if not project.gates:
        merged = replace(merged, settings=settings)
    elif settings != project.settings:
        message = (
            f"The model was exported with a mission time of {settings.mission_time}, Onisawa's "
            f"constant {settings.onisawa_constant:g} and conversion at '{settings.conversion}'. "
            "The project keeps its own settings."
        )
        notes.add("settings", message)
    _refuse_new_errors(project, merged, merger.origins, paths[0])
    summary = _summary(merger, len(merged.trees) - len(project.trees))
    return Imported(merged, summary, (*notes.lines(), *merger.warnings()))


def _read(project: Project, definitions: Definitions) -> Merger:
    members = {group: definitions.add_members(group) for group in definitions.groups}
    merger = Merger(project, definitions)
    data = DataReader(project, definitions, merger)
    data.read_parameters()
    for group in definitions.groups:
        merger.groups[group.key] = data.read_group(group, members[group])
    for definition in definitions.nodes:
        if definition.noun != "gate":
            merger.add_event(data.read_event(definition), definition)

    def find_node(element: Element, owner: Definition) -> Key:
        return _find_node(element, owner, definitions, merger)

    for definition in definitions.nodes:
        if definition.noun == "gate":
            merger.add_gate(GateReader(definition, find_node, merger).read(), definition)
    return merger


def _find_node(
    element: Element, owner: Definition, definitions: Definitions, merger: Merger
) -> Key:
    name = owner.source.required(element, "name")
    noun = element.get("type") if element.tag == "event" else element.tag
    if found := definitions.nodes.find(name, owner.scope, noun):
        if noun not in (None, found.noun):
            message = f"'{name}' is used as a {noun}, but is read as the {found.noun} that it is."
            owner.warn("kinds of input", message, element)
        return found.key
    key = merger.node_keys.get(name)
    if key and (noun != "gate" or merger.was_gate(key)):
        return key
    hint = ""
    if noun == "gate" or owner.source.notes.has_room("undefined events"):
        defined = [known for known, key in merger.node_keys.items() if key not in merger.events]
        hint = definitions.nodes.suggestion(name, defined)
    if noun == "gate":
        remedy = hint + "Define it, or give the file that defines it too."
        raise owner.error(f"Gate '{name}' is not defined.", remedy, element)
    message = f"Event '{name}' is not defined, so it is undeveloped, with no data. {hint}"
    owner.warn("undefined events", message.strip(), element)
    return merger.undeveloped(name)


def _tops(definitions: Definitions, merger: Merger) -> dict[Key, str]:
    """Name the top events: as in SCRAM, the gates that their own fault tree does not use."""
    trees = {
        definition.key: definition.scope.partition(".")[0]
        for definition in definitions.nodes
        if definition.noun == "gate"
    }
    used: set[Key] = set()
    for key, tree in trees.items():
        waiting = list(merger.gates[key].inputs)
        while waiting:
            below = waiting.pop()
            if below in trees:
                if trees[below] == tree or not trees[below]:
                    used.add(below)
            elif below in merger.gates:
                waiting += merger.gates[below].inputs
    tops = {key: tree for key, tree in trees.items() if key not in used}
    counts = Counter(tops.values())
    names = {}
    for key, tree in tops.items():
        gate = merger.gates[key]
        alone = tree in definitions.trees and counts[tree] == 1
        names[key] = merger.tree_name(tree) if alone else gate.name
        if alone and not gate.label:
            merger.gates[key] = replace(gate, label=definitions.trees[tree].label)
    return names


def _settings(hints: Mapping[str, str], settings: Settings) -> Settings:
    """Take the assumptions that our own export recorded, where they are sound."""
    with suppress(KeyError, ValueError, InputError):
        mission_time = Quantity.parse(hints["mission-time"], Dimension.TIME)
        constant = parse_number(hints["onisawa-constant"])
        if 0 < mission_time.to("h") < math.inf and constant > 0:
            conversion = Conversion(hints["conversion"])
            return replace(
                settings,
                mission_time=mission_time,
                onisawa_constant=constant,
                conversion=conversion,
            )
    return settings


def _errors(project: Project) -> list[Problem]:
    return [problem for problem in fault_tree_problems(project) if problem.severity == "error"]


def _refuse_new_errors(
    before: Project, after: Project, origins: Mapping[Key, Definition], path: Path
) -> None:
    errors = _errors(after)
    if not errors:
        return
    known = set(_errors(before))
    # A formula such as rate x time may be sound at the mission time that the user has yet to give.
    at_once = replace(after, settings=replace(after.settings, mission_time=_A_MOMENT))
    always = {problem.key for problem in _errors(at_once)}
    lasting = []
    for problem in (problem for problem in errors if problem not in known):
        origin = origins.get(problem.key or "")
        if origin and problem.key not in always:
            message = f"At a mission time of {after.settings.mission_time}: {problem.message}"
            origin.warn("the mission time", message)
        else:
            lasting.append(problem)
    if lasting:
        first, *others = lasting
        places = list(dict.fromkeys(other.place for other in others))
        remedy = f"{first.remedy} Also at fault: {listed(places)}." if others else first.remedy
        if origin := origins.get(first.key or ""):
            raise origin.error(first.message, remedy)
        raise InputError(first.message, remedy, file=path, place=first.place)


def _summary(merger: Merger, trees: int) -> str:
    counts = {
        "fault tree": trees,
        "gate": len(merger.gates),
        "event": len(merger.events),
        "parameter": len(merger.parameters),
        "common-cause group": len(merger.groups),
    }
    return listed([counted(count, noun) for noun, count in counts.items() if count]) or "nothing"
