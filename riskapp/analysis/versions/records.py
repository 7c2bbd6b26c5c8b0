"""A project's inputs as texts, with every number in full so that no change is rounded away."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import fields, is_dataclass
from typing import Any

from riskapp.analysis.fixes.effects import joint_effects
from riskapp.analysis.fmeca import risk
from riskapp.analysis.fmeca.columns import WorksheetColumn, all_columns, mode_id, mode_title
from riskapp.analysis.parts.live_data import resolve
from riskapp.analysis.versions.matching import ItemRecord
from riskapp.analysis.versions.scenario_records import SCENARIO_RECORDS, Names, scenario_names
from riskapp.model.dormancy import HOT, dormancy_text, sleepers
from riskapp.model.event_data import EventData, Judgement
from riskapp.model.expressions import Operation, Reference
from riskapp.model.flow import Block, Branch
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.fmeca_fields import worksheet_fields
from riskapp.model.formula_text import formula_text
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key
from riskapp.model.links import failure_modes
from riskapp.model.project import Project
from riskapp.model.quantities import Quantity, full_value

FAILURE_MODE = "Failure mode"
TREE = "Fault tree"
PHASE = "Phase"
_RATED = {"rating", "number", "result"}  # Kinds of column.
# Columns that follow from others, or that are compared by name.
_DERIVED = {"critical", "reason", "function", "component", "mode_rate", "suggested_occurrence"}


def names_in(project: Project) -> dict[Key, str]:
    """Both versions write links with the same names, so that a renaming counts only once."""
    collections: tuple[Mapping[Key, Any], ...] = (
        project.functions,
        project.components,
        project.gates,
        project.events,
        project.experts,
        project.terms,
        project.worksheets,
        project.data_entries,
        project.phases,
    )
    named = (item for items in collections for item in items.values())
    names = {item.key: item.name for item in (*named, *failure_modes(project))}
    return names | scenario_names(project)


def _settings(project: Project, names: Names) -> Iterator[ItemRecord]:
    settings = project.settings
    values = {
        "Mission time": str(settings.mission_time),
        "Onisawa's C": full_value(settings.onisawa_constant),
        "Conversion": settings.conversion or "automatic",
    }
    yield ItemRecord("settings", "Assumptions", (), {}, values)
    if project.money_unit:
        yield ItemRecord("money", "Unit of money", (), {}, {"Unit": project.money_unit})


def _functions(project: Project, names: Names) -> Iterator[ItemRecord]:
    for item in project.functions.values():
        parent = names.get(item.parent or "", "")
        texts = {"Name": item.name, "Number": item.number, "Under": parent, "Note": item.note}
        yield ItemRecord(item.key, item.title, (item.title, item.name, item.number), {}, texts)


def _flows(project: Project, names: Names) -> Iterator[ItemRecord]:
    def steps(branch: Branch) -> str:
        texts = (
            names.get(step.function, "?")
            if isinstance(step, Block)
            else f"{step.kind} ({' | '.join(map(steps, step.branches))})"
            for step in branch.steps
        )
        label = f"[{branch.label}] " if branch.label else ""
        return label + ", ".join(texts) + ("" if branch.rejoins else ", end")

    for flow in project.flows.values():
        owner = names.get(flow.function or "", "Mission")
        yield ItemRecord(flow.key, owner, (owner,), {}, {"Steps": steps(flow.sequence)})


def _components(project: Project, names: Names) -> Iterator[ItemRecord]:
    for item in project.components.values():
        texts = {"Name": item.name, "Subsystem": item.subsystem, "Note": item.note}
        texts |= {f"For {names.get(key)}": role.value for key, role in item.functions.items()}
        texts |= {"Part number": item.part_number, "Source": item.source}
        values = {
            "Assembly": item.parent,
            "Quantity": item.quantity,
            "Mass": item.mass,
            "Duty cycle": item.duty_cycle,
            "Failure rate": item.failure_rate,
            "Uncertainty": item.uncertainty,
            "Shared data": item.entry,
        }
        texts |= {name: _text(project, names, value) for name, value in values.items()}
        yield ItemRecord(item.key, item.name, ((item.subsystem, item.name), item.name), {}, texts)


def _data_entries(project: Project, names: Names) -> Iterator[ItemRecord]:
    for item in project.data_entries.values():
        texts = {"Name": item.name, "Source": item.source}
        yield ItemRecord(item.key, item.name, (item.name,), _data(project, names, item.data), texts)


def _worksheets(project: Project, names: Names) -> Iterator[ItemRecord]:
    # An imported worksheet is named after its file, so its name says nothing of the design.
    for position, item in enumerate(project.worksheets.values(), 1):
        texts = {"Scheme": item.scheme.kind.label, "Limits": risk.critical_rule(item.scheme)}
        for scale in item.scheme.scales.values():
            texts[scale.name] = ", ".join(map(str, scale.levels))
        yield ItemRecord(item.key, item.name, (item.name, position), {}, texts)


def _failure_modes(project: Project, names: Names) -> Iterator[ItemRecord]:
    for worksheet in project.worksheets.values():
        rated, worded = _compared_columns(project, worksheet)
        for mode in worksheet.modes:
            function = names.get(mode.function or "", "")
            component = names.get(mode.component or "", "")
            title = mode_title(project, mode)
            if function or component:
                title += f" ({function or component})"
            texts = {"Name" if c.name == "name" else c.heading: c.text(mode) for c in worded}
            yield ItemRecord(
                mode.key,
                title,
                _mode_identities(worksheet, mode, mode_id(project, mode), function, component),
                {column.heading: column.text(mode) for column in rated},
                texts | {"Function": function, "Component": component},
            )


def _compared_columns(
    project: Project, worksheet: Worksheet
) -> tuple[list[WorksheetColumn], list[WorksheetColumn]]:
    """Give the columns in which a change is a new rating, and the others."""
    kinds = {name: field.kind for name, field in worksheet_fields(worksheet).items()}
    rated, worded = [], []
    for column in all_columns(project, worksheet).values():
        if column.name in _DERIVED:
            continue
        if kinds[column.name] in _RATED and not column.name.startswith("residual"):
            rated.append(column)
        else:
            worded.append(column)
    return rated, worded


def _mode_identities(
    worksheet: Worksheet, mode: FailureMode, number: str, function: str, component: str
) -> tuple[Hashable, ...]:
    """Give the ways to recognise a row in another version, the strictest first."""
    what = (function, component, mode.name)
    return (
        (worksheet.name, number, *what, mode.causes),
        (number, *what, mode.causes),
        (*what, mode.causes),
        (number, *what),
        what,
        (number, mode.name) if number else None,
    )


def _trees(project: Project, names: Names) -> Iterator[ItemRecord]:
    for tree in project.trees.values():
        top = names.get(tree.top, "")
        texts = {"Name": tree.name, "Top": top}
        texts |= _fields(project, names, tree.goal) if tree.goal else {}
        yield ItemRecord(tree.key, tree.name, (top, tree.name), {}, texts)


def _gates(project: Project, names: Names) -> Iterator[ItemRecord]:
    last_dependency = ""
    for gate in project.gates.values():
        kind = f"at least {gate.at_least}" if gate.kind is GateKind.AT_LEAST else gate.kind.upper()
        named = [names.get(key, "?") for key in gate.inputs]
        inputs = ", ".join(named if gate.kind.rule.ordered else sorted(named))
        texts = {"Name": gate.name, "Label": gate.label, "Type": kind, "Inputs": inputs}
        ratings = {}
        if gate.kind is GateKind.DEPENDENCY:
            ratings["Probability"] = full_value(gate.probability)
            texts["Acts after"], last_dependency = last_dependency, names.get(gate.key, "?")
        yield ItemRecord(gate.key, gate.name, (gate.name,), ratings, texts)


def _events(project: Project, names: Names) -> Iterator[ItemRecord]:
    spares = sleepers(project.gates)
    for event in project.events.values():
        found = resolve(project, event)
        ratings = _data(project, names, found.data)
        if found.origin:
            ratings["Data from"] = found.origin
        if event.dormancy != HOT or event.key in spares:
            ratings["Dormancy"] = dormancy_text(event.dormancy)
        if event.units > 1:
            ratings["Units that must fail"] = f"{event.must_fail} of {event.units}"
        links = sorted(names.get(key, "?") for key in event.components + event.failure_modes)
        texts = {"Name": event.name, "Label": event.label, "Kind": event.kind.value}
        texts |= {"Source": event.source, "Assumption": event.assumption}
        yield ItemRecord(
            event.key, event.name, (event.name,), ratings, texts | {"Links": ", ".join(links)}
        )


def _parameters(project: Project, names: Names) -> Iterator[ItemRecord]:
    for item in project.parameters.values():
        value = {"Value": _text(project, names, item.expression)}
        if item.unit:
            value["Unit"] = item.unit
        yield ItemRecord(item.key, item.name, (item.name,), value, {"Name": item.name})


def _common_causes(project: Project, names: Names) -> Iterator[ItemRecord]:
    for group in project.common_causes.values():
        ratings = _data(project, names, group.data)
        ratings |= {"Model": group.model.value, "Factors": _text(project, names, group.factors)}
        texts = {"Name": group.name, "Members": _text(project, names, group.members)}
        yield ItemRecord(group.key, group.name, (group.name,), ratings, texts)


def _phases(project: Project, names: Names) -> Iterator[ItemRecord]:
    follows = "the start"
    for phase in project.phases.values():
        ratings = {
            "Duration": str(phase.duration or ""),
            "Rate factor": full_value(phase.rate_factor),
        }
        texts = {"Name": phase.name, "Gate": names.get(phase.gate or "", ""), "After": follows}
        yield ItemRecord(phase.key, phase.name, (phase.name,), ratings, texts)
        follows = names[phase.key]


def _experts(project: Project, names: Names) -> Iterator[ItemRecord]:
    for expert in project.experts.values():
        yield ItemRecord(
            expert.key, expert.name, (expert.name,), {}, _fields(project, names, expert)
        )


def _terms(project: Project, names: Names) -> Iterator[ItemRecord]:
    for term in project.terms.values():
        yield ItemRecord(term.key, term.name, (term.name,), {}, _fields(project, names, term))


def _fixes(project: Project, names: Names) -> Iterator[ItemRecord]:
    for fix in project.fixes.values():
        cost = f"{_text(project, names, fix.cost)} {project.fix_cost_unit}".strip()
        texts = {"Name": fix.name, "Cost": cost, "Group": fix.group}
        texts["Applied"] = "yes" if fix.applied else "no"
        texts["Actions of"] = _text(project, names, fix.actions)
        for key, effect in joint_effects([fix]).items():
            texts[f"Rate factor on {names.get(key)}"] = full_value(effect.rate_factor)
            texts[f"Units added to {names.get(key)}"] = str(effect.added_units)
        yield ItemRecord(fix.key, fix.name, (fix.name,), {}, texts)


def _studies(project: Project, names: Names) -> Iterator[ItemRecord]:
    def flattened(value: object, path: str) -> Iterator[tuple[str, str]]:
        if isinstance(value, list) and any(isinstance(row, Mapping) for row in value):
            value = dict(enumerate(value, 1))
        if isinstance(value, Mapping):
            for name, item in value.items():
                yield from flattened(item, f"{path} {name}".replace("_", " ").strip())
        else:
            yield path.capitalize(), _text(project, names, value)

    for study in project.studies.values():
        texts = {"Name": study.name, **dict(flattened(study.inputs, ""))}
        yield ItemRecord(study.key, study.name, ((study.kind, study.name),), {}, texts)


def _data(project: Project, names: Names, data: EventData | None) -> dict[str, str]:
    if isinstance(data, Judgement):
        texts = {f"Judgement of {names.get(e)}": names.get(t, "?") for e, t in data.terms.items()}
        if data.rate_factor != 1:
            texts["Rate factor of applied fixes"] = full_value(data.rate_factor)
        return texts
    if data is None:
        return {}
    texts = _fields(project, names, data)
    kind = texts.pop("Kind").capitalize()
    return {kind if name in ("Value", "Expression") else name: text for name, text in texts.items()}


def _fields(project: Project, names: Names, item: Any) -> dict[str, str]:
    return {
        field.name.replace("_", " ").capitalize(): _text(project, names, getattr(item, field.name))
        for field in fields(item)
        if field.name != "key"
    }


def _text(project: Project, names: Names, value: object) -> str:
    if isinstance(value, Operation | Reference):
        return formula_text(value, project.parameters)
    if isinstance(value, list | tuple):
        return ", ".join(_text(project, names, item) for item in value)
    if is_dataclass(value) and not isinstance(value, Quantity):
        return " ".join(_fields(project, names, value).values())
    if isinstance(value, float):
        return full_value(value)
    return "" if value is None else names.get(str(value), str(value))


def _acceptances(project: Project, names: Names) -> Iterator[ItemRecord]:
    for acceptance in project.acceptances:
        title = ": ".join(filter(None, (names.get(acceptance.item or ""), acceptance.heading)))
        yield ItemRecord(
            acceptance.digest,
            title,
            (title,),
            {},
            {"Reason": acceptance.reason, "Date": acceptance.date},
        )


RECORDS: dict[str, Callable[[Project, Names], Iterator[ItemRecord]]] = {
    "Settings": _settings,
    "Function": _functions,
    "Flow": _flows,
    "Component": _components,
    "Shared entry": _data_entries,
    "Worksheet": _worksheets,
    FAILURE_MODE: _failure_modes,
    TREE: _trees,
    "Gate": _gates,
    "Event": _events,
    "Parameter": _parameters,
    "Common-cause group": _common_causes,
    PHASE: _phases,
    **SCENARIO_RECORDS,
    "Expert": _experts,
    "Term": _terms,
    "Fix": _fixes,
    "Study": _studies,
    "Accepted warning": _acceptances,
}
