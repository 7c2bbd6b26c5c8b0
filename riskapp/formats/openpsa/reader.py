"""Adding the Open-PSA files that make up one model to a project."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from riskapp.formats.files import Imported
from riskapp.formats.openpsa.data import DataReader
from riskapp.formats.openpsa.definitions import Definition, Definitions, noun_wanted
from riskapp.formats.openpsa.document import (
    Element,
    XmlFile,
    looks_like_open_psa,
    read_document,
)
from riskapp.formats.openpsa.logic import GateReader
from riskapp.formats.openpsa.merging import DefinitionMerger
from riskapp.formats.openpsa.names import CONVERSION_HINTS
from riskapp.formats.openpsa.scenarios import ScenarioReader
from riskapp.formats.trees.export_selection import SCENARIO_FORMULAS
from riskapp.formats.trees.import_errors import refuse_new_errors
from riskapp.formats.trees.messages import FilePlace, Notes
from riskapp.model.errors import InputError
from riskapp.model.faulttree import Gate
from riskapp.model.keys import Key
from riskapp.model.project import Project, Settings
from riskapp.model.quantities import Dimension, Quantity, parse_number

__all__ = ["add_open_psa", "looks_like_open_psa"]


def add_open_psa(project: Project, paths: Sequence[Path]) -> Imported:
    """Read the files as one model. An item with a name that the project has updates that item.

    A model with an error, such as a cycle, is refused with the file and line at fault. An error
    in a common-cause group is a warning, if some top event does not depend on that group. So
    is an error in the event trees, if there is a fault tree to analyse without them.
    """
    paths = list({path.resolve(): path for path in paths}.values())
    definitions, source = _collect(paths)
    try:
        return _add(project, definitions, source)
    except InputError as error:
        if not definitions.scenario_layer:
            raise
        definitions, source = _collect(paths)  # Afresh, since reading leaves its marks on them.
        definitions.scenario_layer.clear()
        imported = _add(project, definitions, source)
        if not imported.project.trees:
            raise
        warning = f"{error} Until then, the event trees and alignments are left out."
        return replace(imported, warnings=(warning, *imported.warnings))


def _collect(paths: Sequence[Path]) -> tuple[Definitions, FilePlace]:
    """Gather the definitions of all the files."""
    notes = Notes()
    definitions = Definitions([path.name for path in paths])
    for path in paths:
        source = XmlFile(path, notes)
        definitions.add_file(read_document(source), source)
    return definitions, FilePlace(paths[0], "", notes)


def _add(project: Project, definitions: Definitions, source: FilePlace) -> Imported:
    notes = source.notes
    merger, data = _read(project, definitions)
    scenarios = ScenarioReader(
        project, definitions, merger, data, partial(_find_node, definitions, merger)
    )
    scenarios.read_substitutions()
    scenarios.read_layer()
    tops = _tops(definitions, merger)
    merged = scenarios.added_to(merger.merged(tops))
    settings = _settings(definitions.hints, project.settings)
    if not (project.gates or project.initiators):
        merged = replace(merged, settings=settings)
    elif settings != project.settings:
        message = (
            f"The model was exported with a mission time of {settings.mission_time}, Onisawa's "
            f"constant {settings.onisawa_constant:g} and the conversion "
            f"'{settings.conversion or 'automatic'}'. The project keeps its own settings."
        )
        notes.add("settings", message)
    refuse_new_errors(project, merged, tops, merger.origins, data.group_errors, source)
    scenarios.warn_of_errors(merged)
    summary = merger.summary(merged, scenarios.counts())
    return Imported(merged, summary, (*notes.lines(), *merger.warnings()))


def _read(project: Project, definitions: Definitions) -> tuple[DefinitionMerger, DataReader]:
    """Read the fault trees and their data."""
    members = {group: definitions.add_members(group) for group in definitions.groups}
    definitions.check_repeats()
    merger = DefinitionMerger(project, definitions)
    data = DataReader(project, definitions, merger)
    data.read_parameters()
    for group in definitions.groups:
        merger.groups[group.key] = data.read_group(group, members[group])
    for definition in definitions.nodes:
        if definition.noun != "gate":
            merger.add_event(data.read_event(definition), definition)
    find_node = partial(_find_node, definitions, merger)
    for definition in definitions.nodes:
        if definition.noun == "gate":
            merger.add_gate(GateReader(definition, find_node, merger).read(), definition)
    return merger, data


def _find_node(
    definitions: Definitions, merger: DefinitionMerger, element: Element, owner: Definition
) -> Key:
    """Find the gate or event that a reference means: in the files, or else in the project.

    An event that nothing defines is made, with no data. Such a gate is an error.
    """
    name = owner.source.required(element, "name")
    noun = noun_wanted(element)
    if found := definitions.nodes.find(name, owner.scope, noun):
        if noun not in (None, found.noun):
            message = f"'{name}' is used as a {noun}, but is read as the {found.noun} that it is."
            owner.warn("kinds of input", message, element)
        return found.key
    key = merger.node_keys.get(name)
    if key and (noun != "gate" or merger.was_gate(key)):
        return key
    if element.tag == "set-house-event":
        remedy = definitions.nodes.suggestion(name, []) + "Define it."
        raise owner.error(f"House event '{name}' is not defined.", remedy, element)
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


def _tops(definitions: Definitions, merger: DefinitionMerger) -> dict[Key, str]:
    """Name the top events: as in SCRAM, the gates that their own fault tree does not use."""
    trees = {
        definition.key: definition.scope.partition(".")[0]
        for definition in definitions.nodes
        if definition.noun == "gate"
    }
    used = _used_by_own_tree(trees, merger.gates)
    tops = {
        key: tree
        for key, tree in trees.items()
        if key not in used and merger.tree_name(tree) != SCENARIO_FORMULAS
    }
    counts = Counter(tops.values())
    names = {}
    for key, tree in tops.items():
        gate = merger.gates[key]
        alone = tree in definitions.trees and counts[tree] == 1
        names[key] = merger.tree_name(tree) if alone else gate.name
        if alone and not gate.label:
            merger.gates[key] = replace(gate, label=definitions.trees[tree].label)
    return names


def _used_by_own_tree(trees: Mapping[Key, str], gates: Mapping[Key, Gate]) -> set[Key]:
    """Find the gates that are an input in their own tree or, if they are in none, anywhere.

    `trees` names the tree of each gate that the files define. The others are nested formulas.
    """
    used: set[Key] = set()
    for key, tree in trees.items():
        waiting = list(gates[key].inputs)
        while waiting:
            below = waiting.pop()
            if below in trees:
                if trees[below] in (tree, ""):
                    used.add(below)
            elif below in gates:
                waiting += gates[below].inputs
    return used


def _settings(hints: Mapping[str, str], settings: Settings) -> Settings:
    """Take the assumptions that our own export recorded, where they are sound."""
    with suppress(KeyError, ValueError, InputError):
        mission_time = Quantity.parse(hints["mission-time"], Dimension.TIME)
        constant = parse_number(hints["onisawa-constant"])
        if 0 < mission_time.to("h") < math.inf and constant > 0:
            # Exports of format version 1 say "top" where nobody chose, so that is no choice.
            choices = {hint: way for way, hint in CONVERSION_HINTS.items()} | {"top": None}
            conversion = choices[hints["conversion"]]
            return replace(
                settings,
                mission_time=mission_time,
                onisawa_constant=constant,
                conversion=conversion,
            )
    return settings
