"""Which of a project's items an export holds, and in which fault tree each gate goes."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from riskapp.analysis.prepare.checks import fault_tree_problems
from riskapp.display.numbers import listed
from riskapp.model.errors import InputError
from riskapp.model.expressions import Parameter, parameters_in
from riskapp.model.faulttree import CommonCauseGroup, Event, Gate
from riskapp.model.keys import Key, by_key
from riskapp.model.laws import Formula
from riskapp.model.project import Project
from riskapp.model.scenario_uses import node_users
from riskapp.model.tree_graph import keys_at_work, keys_under

# The fault tree that an export makes for the gates that only scenarios use. It has no top event.
SCENARIO_FORMULAS = "Formulas of scenarios"


@dataclass(frozen=True, slots=True)
class ExportSelection:
    trees: list[tuple[str, list[Gate]]]
    acting: list[Gate]  # The gates that act on the trees from outside, with those under them.
    events: list[Event]
    groups: list[CommonCauseGroup]
    parameters: list[Parameter]
    warnings: list[str]


def select(
    project: Project,
    tops: Sequence[Key] | None,
    form: str,
    *,
    holds_dynamic: bool = False,
    held: Collection[Key] | None = None,
) -> ExportSelection:
    """Take what lies under the tops. With none given, take every tree and all event data.

    `form` names the file's format, for an error's message. One that holds scenarios gives the
    gates and events that they need as `held`.
    """
    whole = tops is None
    tree_names = {tree.top: tree.name for tree in reversed(list(project.trees.values()))}
    wanted = [tree.top for tree in project.trees.values()] if tops is None else tops
    names = {
        key: tree_names.get(key) or project.gates[key].name
        for key in wanted
        if key in project.gates
    }
    if not (names or (held is not None and project.event_trees)):
        raise InputError("There is no fault tree to export.", "Draw or import one first.")
    used = set(keys_at_work(project.gates, [*names, *(held or ())]))
    if not holds_dynamic:
        _refuse_dynamic([gate for key, gate in project.gates.items() if key in used], form)
    groups = [
        group
        for group in project.common_causes.values()
        if whole or not used.isdisjoint(group.members)
    ]
    used.update(key for group in groups for key in group.members)
    events = [event for key, event in project.events.items() if whole or key in used]
    parameters = project.parameters if whole else _parameters_used(project, events, groups)
    trees = _trees(project, names)
    outside = used.difference(gate.key for _, gates in trees for gate in gates)
    if held and (formulas := [gate for key, gate in project.gates.items() if key in outside]):
        trees, outside = [*trees, (SCENARIO_FORMULAS, formulas)], set()
    selection = ExportSelection(
        trees,
        [gate for key, gate in project.gates.items() if key in outside],
        events,
        groups,
        [parameter for key, parameter in project.parameters.items() if key in parameters],
        [],
    )
    _refuse_errors(project, selection, form)
    used.update(node_users(project) if held else ())
    if whole and (loose := [gate.name for key, gate in project.gates.items() if key not in used]):
        selection.warnings.append(f"These gates are in no tree, and are left out: {listed(loose)}.")
    if project.substitutions and held is None:
        selection.warnings.append(f"{form} has no substitutions, so its results will lack them.")
    return selection


def _refuse_dynamic(gates: Sequence[Gate], form: str) -> None:
    if dynamic := [f"{g.name} ({g.kind.rule.name})" for g in gates if g.kind.rule.is_dynamic]:
        raise InputError(
            f"{form} cannot hold dynamic gates: {listed(dynamic)}.",
            "Export the tree as Galileo (.dft), which can.",
        )


def _trees(project: Project, names: dict[Key, str]) -> list[tuple[str, list[Gate]]]:
    """A top stays in its own tree, and any other gate goes to the first tree that uses it."""
    free = {key: gate for key, gate in project.gates.items() if key not in names}
    trees = []
    for top, name in names.items():
        below = keys_under(free, project.gates[top].inputs)
        trees.append((name, [project.gates[top], *(free.pop(key) for key in below if key in free)]))
    return trees


def _parameters_used(
    project: Project, events: Sequence[Event], groups: Sequence[CommonCauseGroup]
) -> Collection[Key]:
    waiting = [event.data.expression for event in events if isinstance(event.data, Formula)]
    waiting += [group.data.as_expression() for group in groups if group.data]
    waiting += [factor for group in groups for factor in group.factors]
    unseen = dict(project.parameters)
    while waiting:
        waiting += [
            unseen.pop(key).expression for key in parameters_in(waiting.pop()) if key in unseen
        ]
    return project.parameters.keys() - unseen.keys()


def _refuse_errors(project: Project, selection: ExportSelection, form: str) -> None:
    part = replace(
        project,
        trees={},
        gates=by_key(*(gate for _, gates in selection.trees for gate in gates), *selection.acting),
        events=by_key(*selection.events),
        parameters=by_key(*selection.parameters),
        common_causes=by_key(*selection.groups),
    )
    no_data = {group.key for group in selection.groups if group.data is None}
    for problem in fault_tree_problems(part):
        if problem.severity == "error" or problem.key in no_data:
            message = f"{problem.message} {form} cannot hold that."
            raise InputError(message, problem.remedy, place=problem.place)
