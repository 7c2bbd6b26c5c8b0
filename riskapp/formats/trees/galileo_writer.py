"""Writing one fault tree in Galileo, as Storm reads it. Rates are per hour."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import assert_never

from riskapp.analysis.events.probability import any_time_dependent
from riskapp.analysis.prepare.model import PreparedModel
from riskapp.analysis.prepare.preparing import prepare
from riskapp.analysis.quantify.event_values import EventValues
from riskapp.display.numbers import listed
from riskapp.formats.files import write_bytes
from riskapp.formats.trees.galileo_syntax import GateWord
from riskapp.formats.trees.selection import select
from riskapp.model.errors import InputError
from riskapp.model.event_data import HouseState, Judgement
from riskapp.model.faulttree import Event, EventKind, Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key
from riskapp.model.laws import Probability, Rate
from riskapp.model.project import Conversion, Project, Settings
from riskapp.model.quantities import full_value

# Storm parts a line at spaces, also within quotation marks, and takes // as a comment.
_NOT_IN_A_NAME = re.compile(r"(?:[^\w./-]|//)+")

_RENAMED = "Other tools cannot read these names in Galileo, so they are rewritten"
_FIXED = "Galileo lacks the law of these events, so each has its probability at the mission time"
_JUDGED = "Galileo has no expert judgements, so these are converted one by one to probabilities"
_GROUPS = "Galileo has no common-cause groups, so each cause is an event of its own for"
_SPREAD = "Galileo has no uncertainty, so it is left out for"


def write_galileo(project: Project, path: Path, tops: Sequence[Key] | None = None) -> list[str]:
    """Write what lies under the first top, as a file has only one. Gives the warnings."""
    tops = list(dict.fromkeys(tops or [tree.top for tree in project.trees.values()]))
    selection = select(project, tops[:1], "Galileo", holds_dynamic=True)
    model = prepare(project, tops[0]).converting(Conversion.EVENTS)
    model.refuse_errors()
    writer = _Writer(model)
    writer.affected[_GROUPS] += [group.name for group in selection.groups]
    write_bytes(path, "".join(f"{line};\n" for line in writer.statements()).encode())
    warnings = [f"{what}: {listed(names)}." for what, names in writer.affected.items() if names]
    if len(tops) > 1:
        name, *others = (project.node(key).name for key in tops)
        warnings.append(
            f"A Galileo file holds one tree, so this has {name} and not {listed(others)}. "
            "Choose another with 'riskapp export --top'."
        )
    hours = project.settings.mission_time.to("h")
    if hours != Settings().mission_time.to("h"):
        warnings.append(
            f"Galileo has no place for the mission time. Give other tools {full_value(hours)} h."
        )
    return warnings


class _Writer:
    def __init__(self, model: PreparedModel) -> None:
        self._model = model
        self.affected: dict[str, list[str]] = defaultdict(list)  # Names, by what is lost.
        keys = [*reversed(model.logic.gates), *model.logic.events, *model.logic.houses]
        self._nodes = [model.node(key) for key in keys]
        self._taken = {node.name for node in self._nodes if not _NOT_IN_A_NAME.search(node.name)}
        self._names = {node.key: self._name(node) for node in self._nodes}
        values = EventValues(model)
        if missing := [event.name for event in values.without_data]:
            raise InputError(
                f"Galileo needs data for every event, and there is none for {listed(missing)}.",
                "Give them data, or export a gate table.",
            )
        self._probabilities = dict(zip(model.logic.events, values.probabilities()[0], strict=True))

    def statements(self) -> Iterator[str]:
        yield f"toplevel {self._names[self._model.top]}"
        for node in self._nodes:
            if isinstance(node, Gate):
                inputs = " ".join(self._names[key] for key in node.inputs)
                yield f"{self._names[node.key]} {_word(node)} {inputs}"
            else:
                yield from self._event(node)

    def _name(self, node: Gate | Event) -> str:
        if not _NOT_IN_A_NAME.search(node.name):
            return f'"{node.name}"'
        project = self._model.basis.project
        if node.key in project.events or node.key in project.gates:  # Not a group's cause.
            self.affected[_RENAMED].append(node.name)
        return self._new_name(node.name)

    def _new_name(self, wanted: str) -> str:
        name = stem = _NOT_IN_A_NAME.sub("_", wanted).strip("_") or "item"
        number = 1
        while name in self._taken:
            number += 1
            name = f"{stem}_{number}"
        self._taken.add(name)
        return f'"{name}"'

    def _event(self, event: Event) -> Iterator[str]:
        name, data = self._names[event.key], event.data
        if event.kind is EventKind.HOUSE:
            yield f"{name} prob={int(data == HouseState(occurs=True))} dorm=1"
        elif isinstance(data, Probability) or (isinstance(data, Rate) and data.exposure is None):
            if data.uncertainty:
                self.affected[_SPREAD].append(event.name)
            if isinstance(data, Rate):
                yield from self._units(event, f"lambda={full_value(data.rate.to('/h'))} dorm=1")
            else:
                yield from self._units(event, f"prob={full_value(data.value)} dorm=1")
        else:
            if isinstance(data, Judgement):
                self.affected[_JUDGED].append(event.name)
            elif any_time_dependent(self._model.resolved, [event.key]):
                self.affected[_FIXED].append(event.name)
            yield f"{name} prob={full_value(self._probabilities[event.key])} dorm=1"

    def _units(self, event: Event, law: str) -> Iterator[str]:
        """An event that stands for several units becomes a vote over them."""
        name = self._names[event.key]
        if event.units == 1:
            yield f"{name} {law}"
            return
        units = [self._new_name(f"{event.name}_{number + 1}") for number in range(event.units)]
        yield f"{name} {event.must_fail}of{event.units} {' '.join(units)}"
        yield from (f"{unit} {law}" for unit in units)


def _word(gate: Gate) -> str:
    match gate.kind:
        case GateKind.AND | GateKind.INHIBIT:
            return GateWord.AND
        case GateKind.OR:
            return GateWord.OR
        case GateKind.AT_LEAST:
            return f"{gate.at_least}of{len(gate.inputs)}"
        case GateKind.SPARE:
            return GateWord.WARM_SPARE
        case GateKind.PRIORITY_AND:
            return GateWord.PRIORITY_AND
        case GateKind.PRIORITY_OR:
            return GateWord.PRIORITY_OR
        case GateKind.DEPENDENCY:
            certain = gate.probability == 1
            return GateWord.DEPENDENCY if certain else f"pdep={full_value(gate.probability)}"
        case GateKind.SEQUENCE:
            return GateWord.SEQUENCE
        case GateKind.EXCLUSION:
            return GateWord.MUTEX
        case GateKind.NOT | GateKind.XOR:
            raise InputError(
                f"Galileo has no {gate.kind.rule.name}.",
                "Export the tree as Open-PSA or as a gate table.",
                place=f"Gate {gate.name}",
            )
        case _:
            assert_never(gate.kind)
