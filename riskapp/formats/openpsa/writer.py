"""Writing fault trees as Open-PSA that SCRAM accepts, and that imports again unchanged.

What the format cannot say is rewritten, and the original is kept in `riskapp-` attributes.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import assert_never

from lxml import etree

from riskapp.analysis.events.probability import any_time_dependent, groups_by_member
from riskapp.analysis.events.units import Units
from riskapp.analysis.parts.live_data import SharedUncertainty, with_live_data
from riskapp.display.numbers import listed
from riskapp.formats.events.fields import data_fields
from riskapp.formats.files import write_bytes
from riskapp.formats.openpsa.document import Element
from riskapp.formats.openpsa.names import (
    CONVERSION_HINTS,
    HINT,
    field_hint,
    identifiers,
)
from riskapp.formats.openpsa.portable_expressions import (
    Limits,
    binomial_tail,
    loses_spread,
    standard_form,
    within_range,
)
from riskapp.formats.openpsa.portable_scenarios import nodes_to_write, ready_to_write
from riskapp.formats.openpsa.scenario_writer import (
    FaultTreeWriting,
    ScenarioWriter,
    argument_holders,
)
from riskapp.formats.openpsa.values import plain_data
from riskapp.formats.trees.export_selection import ExportSelection, select
from riskapp.model.dormancy import HOT, dormancy_text
from riskapp.model.errors import InputError
from riskapp.model.event_data import HouseState, Judgement, MeasuredData, uncertainty_of
from riskapp.model.expressions import Expression, Operation, Parameter, Reference
from riskapp.model.faulttree import CommonCauseGroup, CommonCauseModel, Event, EventKind, Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key
from riskapp.model.project import Project, Settings
from riskapp.model.quantities import full_value

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

_RENAMED = "Open-PSA does not allow these names, so other tools will show them rewritten"
_JUDGED = "Open-PSA has no expert judgements (export the questionnaire too), so these have no value"
_NO_DATA = "These events have no value"
_UNITS = "Other tools will see these events' k-of-n units as one formula, with the same probability"
_TRIANGLE = "Open-PSA has no lopsided triangular distribution, so other tools see no spread in"
_INHIBIT = "Open-PSA has no inhibit gate, so other tools will show these as AND gates"
_OWN_DATA = "Only their group's data is written for these members of common-cause groups"
_CONVERTED = "Other tools may treat the units of parameters otherwise, and so differ on"
_DRAWN_APART = "These share an uncertain rate, but Monte Carlo on the file will draw each apart"
_CONTROL = "XML cannot hold control characters, so they are left out of"


def write_open_psa(project: Project, path: Path, tops: Sequence[Key] | None = None) -> list[str]:
    """Write the fault trees and scenarios, or only what lies under some gates. Gives warnings."""
    project, left_out = ready_to_write(with_live_data(project), whole=tops is None)
    selection = select(project, tops, "Open-PSA", scenario_nodes=nodes_to_write(project))
    writer = _OpenPsaWriter(project, selection)
    root = writer.model()
    write_bytes(
        path, etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)
    )
    return [*left_out, *selection.warnings, *writer.warnings()]


class _OpenPsaWriter:
    def __init__(self, project: Project, selection: ExportSelection) -> None:
        self._project, self._selection = project, selection
        self._members = groups_by_member(project)
        self._limits = Limits(project.parameters)
        self._units = Units(project.parameters)
        # The names that each warning is about, in order and each once.
        self._affected: dict[str, dict[str, None]] = defaultdict(dict)
        names = {gate.key: gate.name for gate in selection.tree_gates}
        names |= {event.key: event.name for event in selection.events}
        parameters = {parameter.key: parameter.name for parameter in selection.parameters}
        parameters |= {
            _unit_key(event): f"{event.name} unit" for event in selection.events if event.units > 1
        }
        self._identifiers: dict[Key, str] = {}
        for named in (names, parameters, {group.key: group.name for group in selection.groups}):
            self._identifiers |= zip(named, identifiers(named.values()), strict=True)
        shared = FaultTreeWriting(self._reference, self._any_expression, self._annotate)
        self._scenarios = ScenarioWriter(project, shared)

    def model(self) -> Element:
        root, settings = etree.Element("opsa-mef"), self._project.settings
        assumptions = {
            "mission-time": str(settings.mission_time),
            "onisawa-constant": full_value(settings.onisawa_constant),
            "conversion": CONVERSION_HINTS[settings.conversion],
        }
        self._annotate(root, "", "", {}, assumptions | self._scenarios.hints())
        self._scenarios.write(root)
        trees = self._selection.trees
        for (name, gates), own in zip(trees, identifiers(name for name, _ in trees), strict=True):
            tree = etree.SubElement(root, "define-fault-tree", name=own)
            self._annotate(tree, name, "", {}, {"name": name if name != own else ""})
            for gate in gates:
                self._gate(tree, gate)
        for group in self._selection.groups:
            self._group(root, group)
        data = etree.SubElement(root, "model-data")
        for event in self._selection.events:
            if event.key not in self._members:
                self._event(data, event)
        for parameter in self._selection.parameters:
            self._parameter(data, parameter)
        return root

    def warnings(self) -> Iterator[str]:
        for message, names in self._affected.items():
            yield f"{message}: {listed(list(names))}."
        sharing = defaultdict(list)
        drawn: list[Event | CommonCauseGroup] = [*self._selection.events, *self._selection.groups]
        for item in drawn:
            spread = uncertainty_of(item.data)
            if isinstance(spread, SharedUncertainty) and item.key not in self._members:
                sharing[spread.stated_on].append(item.name)
        if apart := [name for own in sharing.values() if len(own) > 1 for name in own]:
            yield f"{_DRAWN_APART}: {listed(apart)}."
        yield from self._scenarios.warnings()
        hours = self._project.settings.mission_time.to("h")
        events = [event.key for event in self._selection.events]
        if hours != Settings().mission_time.to("h") and any_time_dependent(self._project, events):
            yield (
                f"Open-PSA has no place for the mission time. Give other tools {full_value(hours)} "
                f"h (in SCRAM, --mission-time {full_value(hours)})."
            )

    def _gate(self, tree: Element, gate: Gate) -> None:
        inputs = list(dict.fromkeys(gate.inputs))
        tag = _connective(gate, len(inputs))
        implied = {"": GateKind.OR, "atleast": GateKind.AT_LEAST}.get(tag, tag)
        hints = {
            "kind": gate.kind if gate.kind != implied else "",
            "own-page": "true" if gate.own_page else "",
            "note": gate.note,
        }
        if gate.kind is GateKind.INHIBIT:
            self._affected[_INHIBIT][gate.name] = None
        # SCRAM holds a gate of this flavor to rules of its own.
        attributes = {name: value for name, value in gate.attributes.items() if name != "flavor"}
        element = self._define(tree, "define-gate", replace(gate, attributes=attributes), hints)
        if tag == "xor":
            self._exclusive_or(element, inputs)
            return
        formula = etree.SubElement(element, tag) if tag else element
        if tag == "atleast":
            formula.set("min", str(gate.at_least))
        for key in inputs:
            self._reference(formula, key)

    def _exclusive_or(self, parent: Element, inputs: Sequence[Key]) -> None:
        """SCRAM's XOR takes two inputs. Halving keeps the nesting shallow."""
        if len(inputs) == 1:
            self._reference(parent, inputs[0])
        else:
            pair, middle = etree.SubElement(parent, "xor"), len(inputs) // 2
            self._exclusive_or(pair, inputs[:middle])
            self._exclusive_or(pair, inputs[middle:])

    def _reference(self, parent: Element, key: Key) -> None:
        node = self._project.node(key)
        tag = "house-event" if node.kind is EventKind.HOUSE else "basic-event"
        tag = "gate" if isinstance(node, Gate) else tag
        etree.SubElement(parent, tag, name=self._identifiers[key])

    def _event(self, parent: Element, event: Event) -> None:
        hints, data = _event_hints(event), event.data
        if event.kind is EventKind.HOUSE:
            element = self._define(parent, "define-house-event", event, hints)
            if isinstance(data, HouseState):
                etree.SubElement(element, "constant", value=str(data.occurs).lower())
        elif not isinstance(data, MeasuredData):
            self._affected[_JUDGED if isinstance(data, Judgement) else _NO_DATA][event.name] = None
            self._define(parent, "define-basic-event", event, hints)
        else:
            expression, typed = self._data(data, event.name)
            element = self._define(parent, "define-basic-event", event, hints | typed)
            if event.units > 1:
                self._affected[_UNITS][event.name] = None
                # A parameter, so that Monte Carlo draws the units' data once.
                name = self._identifiers[_unit_key(event)]
                self._expression(
                    etree.SubElement(parent, "define-parameter", name=name), expression
                )
                unit = Reference(_unit_key(event))
                expression = within_range(binomial_tail(event.must_fail, event.units, unit))
            self._expression(element, expression)

    def _parameter(self, parent: Element, parameter: Parameter) -> None:
        element = self._define(parent, "define-parameter", parameter, {})
        if parameter.unit:
            element.set("unit", parameter.unit)
        expression = self._standard(parameter.expression, parameter.name)
        self._expression(element, self._limits.on_rates(expression))

    def _group(self, root: Element, group: CommonCauseGroup) -> None:
        assert group.data is not None  # The selection refuses such a group.
        expression, hints = self._data(group.data, group.name)
        members = [self._project.events[key] for key in group.members]
        for number, member in enumerate(members, start=1):
            own = {"name": self._name_hint(member), "label": member.label, **_event_hints(member)}
            hints |= {f"member{number}-{name}": value for name, value in own.items()}
            if member.data not in (None, group.data):
                self._affected[_OWN_DATA][member.name] = None
        element = self._define(root, "define-CCF-group", group, hints)
        element.set("model", group.model)
        member_list = etree.SubElement(element, "members")
        for key in group.members:
            self._reference(member_list, key)
        self._expression(etree.SubElement(element, "distribution"), expression)
        first_levels = {
            CommonCauseModel.BETA_FACTOR: len(members),
            CommonCauseModel.MULTIPLE_GREEK_LETTER: 2,
        }
        factors = etree.SubElement(element, "factors")
        for level, factor in enumerate(group.factors, start=first_levels.get(group.model, 1)):
            limited = self._limits.on_probability(self._standard(factor, group.name))
            self._expression(etree.SubElement(factors, "factor", level=str(level)), limited)

    def _data(self, data: MeasuredData, name: str) -> tuple[Expression, dict[str, str]]:
        """Give the expression, and the data as typed where the expression would not restore it."""
        expression = self._standard(data.as_expression(with_uncertainty=True), name)
        if self._units.notes(expression):
            self._affected[_CONVERTED][name] = None
        fields = (
            {} if plain_data(expression) == data else data_fields(data, self._project.parameters)
        )
        hints = {field_hint(field): text for field, text in fields.items()}
        return self._limits.on_probability(expression), hints

    def _standard(self, expression: Expression, name: str) -> Expression:
        if loses_spread(expression):
            self._affected[_TRIANGLE][name] = None
        try:
            return standard_form(expression)
        except InputError as error:
            raise InputError(error.problem, error.remedy, place=name) from None

    def _any_expression(self, parent: Element, expression: Expression, owner: str) -> None:
        self._expression(parent, self._standard(expression, owner))

    def _expression(self, parent: Element, expression: Expression) -> None:
        if isinstance(expression, Reference):
            etree.SubElement(parent, "parameter", name=self._identifiers[expression.parameter])
        elif isinstance(expression, Operation):
            holders = argument_holders(parent, expression.operator, len(expression.arguments))
            for holder, argument in zip(holders, expression.arguments, strict=True):
                self._expression(holder, argument)
        else:
            etree.SubElement(parent, "float", value=full_value(expression))

    def _define(
        self,
        parent: Element,
        tag: str,
        item: Gate | Event | Parameter | CommonCauseGroup,
        hints: Mapping[str, str],
    ) -> Element:
        element = etree.SubElement(parent, tag, name=self._identifiers[item.key])
        hints = {"name": self._name_hint(item), **hints}
        self._annotate(element, item.name, item.label, item.attributes, hints)
        return element

    def _name_hint(self, item: Gate | Event | Parameter | CommonCauseGroup) -> str:
        if item.name == self._identifiers[item.key]:
            return ""
        self._affected[_RENAMED][item.name] = None
        return item.name

    def _annotate(
        self,
        element: Element,
        owner: str,
        label: str,
        attributes: Mapping[str, str],
        hints: Mapping[str, str],
    ) -> None:
        """Write a label and attributes. `hints` keep what Open-PSA cannot say, for our import."""

        def text(value: str) -> str:
            if _NOT_IN_XML.search(value):
                self._affected[_CONTROL][owner] = None
            return _NOT_IN_XML.sub("", value)

        if one_line := " ".join(text(label).split()):
            etree.SubElement(element, "label").text = one_line
        pairs = dict(zip(identifiers(attributes), attributes.values(), strict=True))
        pairs |= {HINT + name: value for name, value in hints.items()}
        if one_line != label:
            pairs[HINT + "label"] = label
        if filled := {name: text(value) for name, value in pairs.items() if text(value).strip()}:
            holder = etree.SubElement(element, "attributes")
            for name, value in filled.items():
                etree.SubElement(holder, "attribute", name=name, value=value)


def _connective(gate: Gate, inputs: int) -> str:
    """SCRAM wants two or more inputs, and a vote that is neither an AND nor an OR."""
    if gate.kind is not GateKind.NOT and inputs == 1:
        return ""
    match gate.kind:
        case GateKind.AT_LEAST:
            return {1: "or", inputs: "and"}.get(gate.at_least, "atleast")
        case GateKind.INHIBIT:
            return "and"
        case GateKind.AND | GateKind.OR | GateKind.XOR | GateKind.NOT:
            return gate.kind.value
        case (
            GateKind.SPARE
            | GateKind.PRIORITY_AND
            | GateKind.PRIORITY_OR
            | GateKind.DEPENDENCY
            | GateKind.SEQUENCE
            | GateKind.EXCLUSION
        ):
            raise AssertionError("The selection refuses a dynamic gate.")
        case _:
            assert_never(gate.kind)


def _event_hints(event: Event) -> dict[str, str]:
    return {
        "kind": event.kind if event.kind is EventKind.UNDEVELOPED else "",
        "units": f"{event.must_fail} of {event.units}" if event.units > 1 else "",
        "dormancy": dormancy_text(event.dormancy) if event.dormancy != HOT else "",
        "note": event.note,
        "source": event.source,
        "assumption": event.assumption,
    }


def _unit_key(event: Event) -> Key:
    return f"{event.key}/unit"
