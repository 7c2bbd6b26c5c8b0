"""Reading Open-PSA's event-tree layer, alignments and substitutions into a project."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import networkx as nx

from riskapp.analysis.scenarios.checks import drawn_problems
from riskapp.formats.openpsa.data import DataReader
from riskapp.formats.openpsa.definitions import (
    NODE_REFERENCES,
    Definition,
    Definitions,
    plain_definition,
)
from riskapp.formats.openpsa.document import Element
from riskapp.formats.openpsa.event_trees import EventTreeReader
from riskapp.formats.openpsa.instructions import (
    InstructionReader,
    ScenarioNames,
    look_up,
    only_child,
)
from riskapp.formats.openpsa.logic import FindNode
from riskapp.formats.openpsa.names import CONSEQUENCE, STATE_HINT
from riskapp.formats.openpsa.values import TRUTH_TAGS, plain_data, read_number, read_truth
from riskapp.formats.trees.merging import Merger
from riskapp.model.keys import Key, new_key, put
from riskapp.model.laws import Probability
from riskapp.model.project import Project
from riskapp.model.quantities import Quantity
from riskapp.model.scenario_uses import end_states_of
from riskapp.model.scenarios.configurations import Alignment, AlignmentPhase, Substitution
from riskapp.model.scenarios.event_trees import (
    Consequence,
    EndState,
    EventSequence,
    FunctionalEvent,
    Member,
)
from riskapp.model.scenarios.initiators import (
    Frequency,
    InitiatingEvent,
    NodeFrequency,
    ParameterFrequency,
    TypedFrequency,
)
from riskapp.model.scenarios.instructions import Rule, SetHouse
from riskapp.model.tree_graph import KeyGraph, cycles

_INITIATOR, _GROUP, _END_STATE = "initiating event", "initiating event group", "consequence group"
# The part of a project that each kind of definition goes into.
_PARTS = {
    _INITIATOR: "initiators",
    "event tree": "event_trees",
    "sequence": "sequences",
    "rule": "rules",
    _END_STATE: "end_states",
    "alignment": "alignments",
    "substitution": "substitutions",
}
# The definitions that may stand inside another, and whose names hold everywhere all the same.
_INNER_DEFINITIONS = {
    "event tree": ("define-sequence",),
    _GROUP: ("define-initiating-event", "define-initiating-event-group"),
    _END_STATE: ("define-consequence", "define-consequence-group"),
}
_SAPHIRE_INITIATOR = re.compile(r"INIT(\d+)")


class ScenarioReader:
    """Reads all but the fault trees. An item with a name that the project has updates that item."""

    def __init__(
        self,
        project: Project,
        definitions: Definitions,
        merger: Merger,
        data: DataReader,
        find: FindNode,
    ) -> None:
        self._project, self._definitions = project, definitions
        self._merger, self._data, self._find = merger, data, find
        self._defined: dict[str, dict[str, Definition]] = defaultdict(dict)  # By noun and name.
        self._items: dict[str, list[Any]] = defaultdict(list)  # By noun.
        self._repeated_sequences: list[Definition] = []
        self._names = ScenarioNames()
        # The keys of what the project has, and then of what the files define, by noun and name.
        self._keys = {
            noun: {item.name: key for key, item in getattr(project, part).items()}
            for noun, part in _PARTS.items()
        }

    def read_substitutions(self) -> None:
        """They change the fault trees' results too, so an error in one refuses the files."""
        for definition in self._definitions.substitutions:
            self._define(definition)
            self._items["substitution"] += self._substitution(definition)

    def read_layer(self) -> None:
        """Read the event-tree layer and the alignments."""
        for element, source in self._definitions.scenario_layer:
            self._define(plain_definition(element, source))
        self._read_definitions()

    def added_to(self, project: Project) -> Project:
        """Give the project with all that was read."""
        parts: dict[str, Any] = {
            _PARTS[noun]: put(getattr(project, _PARTS[noun]), *items)
            for noun, items in self._items.items()
            if items
        }
        if "end_states" in parts and not self._project.end_states:
            # The project's sequences were its end states, and their consequences must stay.
            read = {state.name for state in self._items[_END_STATE]}
            kept = (own for own in end_states_of(self._project).values() if own.name not in read)
            parts["end_states"] = put(parts["end_states"], *(s for s in kept if s.consequences))
        return replace(project, **parts)

    def counts(self) -> dict[str, int]:
        shown = {_END_STATE: "end state"}
        return {shown.get(noun, noun): len(self._items[noun]) for noun in _PARTS}

    def warn_of_errors(self, project: Project) -> None:
        """Such a model is kept, so that it can be mended in the window."""
        origins = {own.key: own for named in self._defined.values() for own in named.values()}
        for problem in drawn_problems(project) if origins else ():
            if problem.severity == "error" and problem.key in origins:
                origins[problem.key].warn("event trees", f"{problem.message} {problem.remedy}")

    def _define(self, definition: Definition) -> None:
        """Give a definition, and those inside it, a key, so that others can refer to it."""
        noun = definition.noun
        first = self._defined[noun].setdefault(definition.identifier, definition)
        if first is not definition and noun == "sequence":
            self._repeated_sequences.append(definition)
        elif first is not definition:
            where = f"in {first.source.path.name} at line {first.element.sourceline}"
            raise definition.error(f"It is already defined, {where}.", "Remove or rename one.")
        keys = self._keys.setdefault(noun, {})
        definition.key = keys[definition.identifier] = keys.setdefault(definition.name, new_key())
        for part in definition.body:
            if part.tag in _INNER_DEFINITIONS.get(noun, ()):
                self._define(plain_definition(part, definition.source))

    def _read_definitions(self) -> None:
        names, defined, items = self._names, self._defined, self._items
        for hint, state in self._definitions.hints.items():
            if hint.startswith(STATE_HINT):
                names.states[hint.removeprefix(STATE_HINT)] = state
        names.trees.update(self._keys["event tree"])
        names.sequences.update(self._keys["sequence"])
        names.rules.update(self._keys["rule"])
        names.initiators.update({name: (key,) for name, key in self._keys[_INITIATOR].items()})
        names.initiators.update(self._groups())
        columns = {own.key: self._columns(own) for own in defined["event tree"].values()}
        for key, tree in self._project.event_trees.items():
            columns.setdefault(key, {event.name: event for event in tree.functional_events})
        for name, event in (pair for own in columns.values() for pair in own.items()):
            names.functional_events.setdefault(name, []).append(event.key)
        for own in defined["event tree"].values():
            items["event tree"].append(EventTreeReader(self._reader(own), columns[own.key]).read())
        for own in defined["rule"].values():
            instructions, label = self._reader(own).read(own.body), own.annotations.label
            items["rule"] += [
                Rule(key=own.key, name=own.name, label=label, instructions=instructions)
            ]
        items["sequence"] += self._sequences()
        items["alignment"] += map(self._alignment, defined["alignment"].values())
        items[_INITIATOR] += self._initiators()
        items[_END_STATE] += map(self._end_state, defined[_END_STATE].values())

    def _reader(self, owner: Definition) -> InstructionReader:
        return InstructionReader(owner, self._names, self._merger, self._data, self._find)

    def _columns(self, tree: Definition) -> dict[str, FunctionalEvent]:
        old = self._project.event_trees.get(tree.key)
        keys = {event.name: event.key for event in old.functional_events} if old else {}
        columns = {}
        for part in tree.body:
            if part.tag == "define-functional-event":
                own = plain_definition(part, tree.source)
                key, label = keys.get(own.name, new_key()), own.annotations.label
                columns[own.identifier] = FunctionalEvent(key=key, name=own.name, label=label)
        return columns

    def _sequences(self) -> list[EventSequence]:
        sequences: dict[Key, EventSequence] = {}
        for own in (*self._defined["sequence"].values(), *self._repeated_sequences):
            old = self._project.sequences.get(own.key, EventSequence(key=own.key, name=own.name))
            new = replace(
                old,
                label=own.annotations.label or old.label,
                instructions=self._reader(own).read(own.body),
            )
            if sequences.setdefault(own.key, new).instructions != new.instructions:
                problem = "It is defined twice, differently, and its name holds in every tree."
                raise own.error(problem, "Rename one.")
        return list(sequences.values())

    def _groups(self) -> dict[str, tuple[Key, ...]]:
        """Give the initiating events of each group, those of the groups in it too."""
        groups, single = self._defined[_GROUP], self._keys[_INITIATOR]
        graph: KeyGraph = nx.DiGraph()
        graph.add_nodes_from(groups)
        for name, group in groups.items():
            for part in group.body:
                if part.tag.endswith("initiating-event-group"):
                    graph.add_edge(name, look_up(groups, "Group", part, group).identifier)
                elif part.tag.endswith("initiating-event"):
                    graph.add_edge(name, look_up(single, "Initiating event", part, group))
                else:
                    raise group.misplaced(part)
        for cycle in cycles(graph):
            problem = f"It is a part of itself, through the cycle {', '.join(cycle)}."
            raise groups[cycle[0]].error(problem, "Break the cycle.")
        return {
            name: tuple(key for key in nx.dfs_preorder_nodes(graph, name) if key not in groups)
            for name in groups
        }

    def _initiators(self) -> list[InitiatingEvent]:
        found = {own.key: self._initiator(own) for own in self._defined[_INITIATOR].values()}
        given: dict[Key, Key] = {}
        for own in (*self._defined[_INITIATOR].values(), *self._defined[_GROUP].values()):
            if not own.element.get("event-tree", "").strip():
                continue
            tree = look_up(self._names.trees, "Event tree", own.element, own, "event-tree")
            for key in self._names.initiators[own.identifier]:
                member = found.get(key) or self._project.initiators[key]
                if given.setdefault(key, tree) != tree:
                    problem = f"Its member '{member.name}' already has another event tree."
                    raise own.error(problem, "Give an initiating event one tree.")
                found[key] = replace(member, tree=tree)
        return list(found.values())

    def _initiator(self, own: Definition) -> InitiatingEvent:
        old = self._project.initiators.get(own.key, InitiatingEvent(key=own.key, name=own.name))
        hints, part = own.annotations.hints, own.only_part()
        frequency = self._saphire_frequency(own) if part is None else self._frequency(part, own)
        return replace(
            old,
            label=own.annotations.label or old.label,
            frequency=frequency or old.frequency,
            note=hints.get("note", old.note),
            source=hints.get("source", old.source),
        )

    def _frequency(self, part: Element, own: Definition) -> Frequency:
        if part.tag in NODE_REFERENCES:
            return NodeFrequency(self._reader(own).gates.node_for(part))
        if part.tag != "parameter":
            raise own.error(
                f"Its frequency is given by <{part.tag}>, which is not analysed.",
                "Give it a parameter, a basic event or a gate.",
                part,
            )
        key = self._data.find_parameter(part, own).parameter
        parameter = self._merger.parameters.get(key)
        if parameter and parameter.unit == "years-1" and "typed" in own.annotations.hints:
            typed = plain_data(parameter.expression)
            if isinstance(typed, Probability):  # Our export made the parameter for it alone.
                del self._merger.parameters[key]
                return TypedFrequency(Quantity(typed.value, "/year"), typed.uncertainty)
        return ParameterFrequency(key)

    def _saphire_frequency(self, own: Definition) -> Frequency | None:
        """Models converted from SAPHIRE keep the frequency of INITn in an unused event BEn."""
        merger, number = self._merger, _SAPHIRE_INITIATOR.fullmatch(own.identifier)
        if number is None:
            return None
        event = merger.events.get(merger.node_keys.get(f"BE{number[1]}", ""))
        if not event or not isinstance(event.data, Probability) or event.key in merger.held:
            return None
        if any(event.key in gate.inputs for gate in merger.gates.values()):
            return None
        rate = Quantity(event.data.value, "/year")
        message = f"Its frequency is taken from the unused event {event.name}, as {rate}."
        own.warn("frequencies", message)
        if event.data.value > 1:  # A frequency may be, but no probability.
            del merger.events[event.key]
        return TypedFrequency(rate, event.data.uncertainty)

    def _end_state(self, own: Definition) -> EndState:
        members, includes = [], []
        for part in own.body:
            if part.tag.endswith("consequence-group"):
                includes.append(look_up(self._keys[_END_STATE], "Consequence group", part, own))
            elif part.tag.endswith("consequence"):
                pair = look_up(self._defined["consequence"], "Consequence", part, own)
                members += self._members(pair)
            else:
                raise own.misplaced(part)
        return EndState(
            key=own.key,
            name=own.name,
            label=own.annotations.label,
            members=tuple(dict.fromkeys(members)),
            includes=tuple(dict.fromkeys(includes)),
            consequences=tuple(_consequences(own)),
        )

    def _members(self, pair: Definition) -> list[Member]:
        parts = {part.tag.removesuffix("-group"): part for part in pair.body}
        if sorted(parts) != ["initiating-event", "sequence"] or len(pair.body) != 2:
            raise pair.error("It needs one initiating event and one sequence.", "Correct it.")
        sequence = look_up(self._names.sequences, "Sequence", parts["sequence"], pair)
        keys = look_up(self._names.initiators, "Initiating event", parts["initiating-event"], pair)
        return [Member(sequence, key) for key in keys]

    def _alignment(self, own: Definition) -> Alignment:
        phases = []
        for part in own.body:
            if part.tag != "define-phase":
                raise own.misplaced(part)
            phase = plain_definition(part, own.source)
            instructions = self._reader(phase).read(phase.body)
            houses = tuple(each for each in instructions if isinstance(each, SetHouse))
            if houses != instructions:
                raise phase.error("A phase can only set house events.", "Remove the rest.")
            share = read_number(own.source.required(part, "time-fraction"), part, phase)
            phases.append(AlignmentPhase(name=phase.name, time_fraction=share, houses=houses))
        label = own.annotations.label
        return Alignment(key=own.key, name=own.name, label=label, phases=tuple(phases))

    def _substitution(self, own: Definition) -> Iterator[Substitution]:
        parts: Mapping[str, Element] = {part.tag: part for part in own.body}
        if "source" in parts:
            raise own.error(
                f"Substitution '{own.name}' has a source, so it only edits cut sets, and no exact "
                "probability follows from it.",
                "Remove it, or write its effect into the tree's gates.",
            )
        if sorted(parts) != ["hypothesis", "target"] or len(own.body) != 2:
            raise own.error("It needs one hypothesis and one target.", "Correct it.")
        gates, target = self._reader(own).gates, only_child(parts["target"], own)
        is_constant = target.tag in TRUTH_TAGS
        if is_constant and read_truth(target, own):
            own.warn("substitutions", "Its target is true, so it changes nothing, and is left out.")
            return
        yield Substitution(
            key=own.key,
            name=own.name,
            label=own.annotations.label,
            hypothesis=gates.node_for(only_child(parts["hypothesis"], own)),
            target=None if is_constant else gates.node_for(target),
        )


def _consequences(group: Definition) -> Iterator[Consequence]:
    for attribute in group.element.iterfind("attributes/attribute"):
        name = attribute.get("name", "").strip()
        if name.startswith(CONSEQUENCE):
            measure = name.removeprefix(CONSEQUENCE)
            yield Consequence(
                group.annotations.hints.get(f"measure-{measure}", measure),
                read_number(attribute.get("value", ""), attribute, group),
                attribute.get("type", "").strip(),
            )
