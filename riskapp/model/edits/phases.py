"""Edits of the mission's timeline."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace

from riskapp.model.errors import EditRefusedError
from riskapp.model.flow import Block, Branch, FlowGateKind
from riskapp.model.keys import Key, by_key, drop, put
from riskapp.model.links import failure_modes
from riskapp.model.phases import MAX_PHASES, Phase
from riskapp.model.project import Project
from riskapp.model.spelling import loose_name


def set_phases(project: Project, phases: Sequence[Phase]) -> Project:
    """Replace the timeline. Failure modes that name a renamed phase follow it."""
    if list(phases) == list(project.phases.values()):
        return project
    if len(phases) > MAX_PHASES:
        raise EditRefusedError(
            f"A mission can have at most {MAX_PHASES} phases.", "Join those with the same gate."
        )
    old = project.phases
    renamed = {
        loose_name(old[phase.key].name): phase.name
        for phase in phases
        if phase.key in old and old[phase.key].name != phase.name
    }
    for phase in phases:  # A phase that comes back later keeps its modes.
        if phase.key in old and old[phase.key].name == phase.name:
            renamed.pop(loose_name(phase.name), None)
    return replace(_with_modes_renamed(project, renamed), phases=by_key(*phases))


def remove_phases(project: Project, keys: Collection[Key]) -> Project:
    return set_phases(project, list(drop(project.phases, keys).values()))


def move_phase(project: Project, key: Key, steps: int) -> Project:
    """Move a phase later, or with negative steps earlier."""
    phases = list(project.phases.values())
    position = list(project.phases).index(key)
    phases.insert(max(position + steps, 0), phases.pop(position))
    return set_phases(project, phases)


def add_named_phases(project: Project, names: Iterable[str]) -> Project:
    """Add those that the timeline lacks, still without a duration or a gate."""
    phases = list(project.phases.values())
    return set_phases(project, [*phases, *(Phase(name=name) for name in new_names(project, names))])


def new_names(project: Project, names: Iterable[str]) -> list[str]:
    """Pick the names that no phase has yet, once each, whatever their letter case."""
    known = {"", *(loose_name(phase.name) for phase in project.phases.values())}
    found: dict[str, str] = {}
    for name in names:
        found.setdefault(loose_name(name), " ".join(name.split()))
    return [name for form, name in found.items() if form not in known]


def names_in_flow(project: Project) -> list[str]:
    """Name the steps of the mission's own flow, in their order."""
    flows = [flow for flow in project.flows.values() if flow.function is None]
    return [name for flow in flows for name in _step_names(project, flow.sequence)]


def names_in_fmeca(project: Project) -> list[str]:
    """List the phases that failure modes name, once each."""
    return list(dict.fromkeys(mode.phase for mode in failure_modes(project) if mode.phase))


def _step_names(project: Project, branch: Branch) -> Iterator[str]:
    """Name a branch's steps, following the longest of parallel branches and a check's GO."""
    for step in branch.steps:
        if isinstance(step, Block):
            if step.function in project.functions:
                yield project.functions[step.function].name
        elif step.kind in (FlowGateKind.AND, FlowGateKind.OR):
            yield from max(
                (list(_step_names(project, branch)) for branch in step.branches),
                key=len,
                default=[],
            )
        else:
            for first in step.branches[:1]:
                yield from _step_names(project, first)


def _with_modes_renamed(project: Project, names: dict[str, str]) -> Project:
    worksheets = [
        replace(
            worksheet,
            modes=tuple(
                replace(mode, phase=names.get(loose_name(mode.phase), mode.phase))
                for mode in worksheet.modes
            ),
        )
        for worksheet in project.worksheets.values()
        if names and any(loose_name(mode.phase) in names for mode in worksheet.modes)
    ]
    if not worksheets:
        return project
    return replace(project, worksheets=put(project.worksheets, *worksheets))
