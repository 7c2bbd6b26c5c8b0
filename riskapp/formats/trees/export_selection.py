"""Which of a project's items an export holds, and in which fault tree each gate goes."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from riskapp.analysis.prepare.checks import fault_tree_problems
from riskapp.display.numbers import listed
from riskapp.model.errors import InputError
from riskapp.model.expressions import Parameter, parameters_in
from riskapp.model.faulttree import CommonCauseGroup, Event, Gate
from riskapp.model.keys import Key, KeyedItem, by_key
from riskapp.model.laws import Formula
from riskapp.model.project import Project
from riskapp.model.scenario_uses import node_users
from riskapp.model.tree_graph import keys_at_work, keys_under

# The fault tree that an export makes for the gates that only scenarios use. It has no top event.
SCENARIO_FORMULAS = "Formulas of scenarios"

_Data = tuple[list[Event], list[CommonCauseGroup], list[Parameter]]


@dataclass(frozen=True, slots=True)
class ExportSelection:
    """The items that a writer of fault trees puts in its file."""

    trees: list[tuple[str, list[Gate]]]  # Each tree's name and gates, with its top first.
    acting: list[Gate]  # The gates that act on the trees from outside, with those under them.
    events: list[Event]
    groups: list[CommonCauseGroup]
    parameters: list[Parameter]
    warnings: list[str]

    @property
    def tree_gates(self) -> list[Gate]:
        return [gate for _, gates in self.trees for gate in gates]


def select(
    project: Project,
    tops: Sequence[Key] | None,
    form: str,
    *,
    holds_dynamic: bool = False,
    scenario_nodes: Collection[Key] | None = None,
) -> ExportSelection:
    """Take what lies under the tops. With none given, take every tree and all event data.

    `form` names the file's format, for messages. A format that holds scenarios too gives the gates
    and events that they need as `scenario_nodes`.
    """
    holds_scenarios = scenario_nodes is not None
    names = _tree_names(project, tops)
    if not names and not (holds_scenarios and project.event_trees):
        raise InputError("There is no fault tree to export.", "Draw or import one first.")
    used = set(keys_at_work(project.gates, [*names, *(scenario_nodes or ())]))
    if not holds_dynamic:
        _refuse_dynamic(_among(project.gates, used), form)
    trees = _trees(project, names)
    outside = _among(project.gates, used - _keys_in(trees))
    if scenario_nodes and outside:
        trees.append((SCENARIO_FORMULAS, outside))
        outside = []
    warnings = []
    if tops is None:
        events, groups, parameters = _all_data(project)
        warnings += _loose_gate_warnings(project, used, has_scenarios=bool(scenario_nodes))
    else:
        events, groups, parameters = _data_of(project, used)
    if project.substitutions and not holds_scenarios:
        warnings.append(f"{form} has no substitutions, so its results will lack them.")
    selection = ExportSelection(trees, outside, events, groups, parameters, warnings)
    _refuse_errors(project, selection, form)
    return selection


def _among(items: Mapping[Key, KeyedItem], keys: Collection[Key]) -> list[KeyedItem]:
    """List the items that have these keys, in the project's order."""
    return [item for key, item in items.items() if key in keys]


def _keys_in(trees: Sequence[tuple[str, list[Gate]]]) -> set[Key]:
    return {gate.key for _, gates in trees for gate in gates}


def _tree_names(project: Project, tops: Sequence[Key] | None) -> dict[Key, str]:
    """Name each top after its fault tree or, if it is the top of none, after itself."""
    trees = list(project.trees.values())
    names = {tree.top: tree.name for tree in reversed(trees)}  # So that the first tree wins.
    wanted = [tree.top for tree in trees] if tops is None else tops
    return {
        key: names.get(key) or project.gates[key].name for key in wanted if key in project.gates
    }


def _all_data(project: Project) -> _Data:
    groups = list(project.common_causes.values())
    return list(project.events.values()), groups, list(project.parameters.values())


def _data_of(project: Project, used: set[Key]) -> _Data:
    """A common-cause group goes whole, even if only one of its members is used."""
    groups = [own for own in project.common_causes.values() if not used.isdisjoint(own.members)]
    events = _among(project.events, used.union(*(group.members for group in groups)))
    return events, groups, _among(project.parameters, _parameters_used(project, events, groups))


def _loose_gate_warnings(project: Project, used: set[Key], *, has_scenarios: bool) -> list[str]:
    written = used.union(node_users(project)) if has_scenarios else used
    loose = [gate.name for key, gate in project.gates.items() if key not in written]
    return [f"These gates are in no tree, and are left out: {listed(loose)}."] if loose else []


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
    """Find the parameters in the data, and those in their own formulas in turn."""
    waiting = [event.data.expression for event in events if isinstance(event.data, Formula)]
    waiting += [group.data.as_expression() for group in groups if group.data]
    waiting += [factor for group in groups for factor in group.factors]
    unseen = dict(project.parameters)
    while waiting:
        for key in parameters_in(waiting.pop()):
            if key in unseen:
                waiting.append(unseen.pop(key).expression)
    return project.parameters.keys() - unseen.keys()


def _refuse_errors(project: Project, selection: ExportSelection, form: str) -> None:
    part = replace(
        project,
        trees={},
        gates=by_key(*selection.tree_gates, *selection.acting),
        events=by_key(*selection.events),
        parameters=by_key(*selection.parameters),
        common_causes=by_key(*selection.groups),
    )
    no_data = {group.key for group in selection.groups if group.data is None}
    for problem in fault_tree_problems(part):
        if problem.severity == "error" or problem.key in no_data:
            message = f"{problem.message} {form} cannot hold that."
            raise InputError(message, problem.remedy, place=problem.place)
