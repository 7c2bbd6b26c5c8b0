"""The part of a project that the scenarios' results rest on."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

from riskapp.analysis.prepare.basis import Basis, basis_of
from riskapp.analysis.scenarios.alignments import alignment_problems, find_alignment
from riskapp.analysis.scenarios.frequencies import initiator_problems, resolved_initiator
from riskapp.analysis.scenarios.structure import reached_by
from riskapp.display import numbers
from riskapp.model.errors import InputError, did_you_mean
from riskapp.model.faulttree import Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key, KeyedItem, put
from riskapp.model.problems import Problem
from riskapp.model.project import Conversion, Project
from riskapp.model.scenario_uses import node_users, scenario_expressions
from riskapp.model.tree_graph import parameters_used

_OVER_ALL = "all scenarios"  # The key of a gate over all that scenarios use. It is never solved.


@dataclass(frozen=True, slots=True)
class ScenarioBasis:
    """Scenarios are prepared from this alone, so their results hold for as long as it is equal."""

    project: Project  # Cut down to the chosen initiators and alignment, and to what they reach.
    faults: Basis | None  # Of every gate and event that they use, if they use any.
    is_partial: bool  # Some initiating event is left out.
    from_outside: tuple[Problem, ...]  # What takes the whole project to find.
    rate_factors: Mapping[Key, float] = field(default_factory=dict)  # A what-if, by event.


def scenario_basis(
    project: Project, initiators: Collection[Key] = (), alignment: Key | None = None
) -> ScenarioBasis:
    """Cut a project down to some initiating events, or to all. It is quick, and never raises.

    With no alignment given, the project's only one applies.
    """
    chosen = _only(project.initiators, set(initiators or project.initiators))
    used = reached_by(project, chosen.values())
    alignments = _only(project.alignments, [alignment] if alignment else project.alignments)
    narrowed = replace(project, initiators=chosen, alignments=alignments)
    part = Project(
        # Success branches are negations, which possibilities cannot pass.
        settings=replace(project.settings, conversion=Conversion.EVENTS),
        initiators={
            key: resolved_initiator(project, initiator) for key, initiator in chosen.items()
        },
        event_trees=_only(project.event_trees, used),
        sequences=_only(project.sequences, used),
        rules=_only(project.rules, used),
        end_states=project.end_states,
        alignments=alignments,
        substitutions=project.substitutions,
    )
    nodes = tuple(key for key in node_users(part) if key in project.gates or key in project.events)
    faults = None
    if nodes:
        top = Gate(key=_OVER_ALL, name="(all scenarios)", kind=GateKind.OR, inputs=nodes)
        gates = put(project.gates, top)
        whole = replace(project, gates=gates, settings=part.settings, substitutions={})
        faults = basis_of(whole, top.key)
        part = replace(part, gates=faults.project.gates, events=faults.project.events)
    expressions = [expression for _, expression in scenario_expressions(part)]
    return ScenarioBasis(
        project=replace(part, parameters=parameters_used(project.parameters, expressions)),
        faults=faults,
        is_partial=len(chosen) < len(project.initiators),
        from_outside=(
            *initiator_problems(narrowed),
            *alignment_problems(narrowed),
            *_choice_problems(narrowed),
        ),
    )


def find_initiators(project: Project, names: Sequence[str]) -> list[Key]:
    """Find initiating events by their names, or raise `InputError`."""
    keys = {initiator.name: key for key, initiator in project.initiators.items()}
    for name in names:
        if name not in keys:
            known = f"They are: {numbers.listed(list(keys))}." if keys else "The model has none."
            problem = f"There is no initiating event named '{name}'."
            raise InputError(problem, did_you_mean(name, keys) + known)
    return [keys[name] for name in names]


def _only(items: Mapping[Key, KeyedItem], keys: Collection[Key]) -> dict[Key, KeyedItem]:
    return {key: item for key, item in items.items() if key in keys}


def _choice_problems(project: Project) -> list[Problem]:
    try:
        find_alignment(project)
    except InputError as error:
        return [Problem("error", "Scenarios", error.problem, error.remedy)]
    return []
