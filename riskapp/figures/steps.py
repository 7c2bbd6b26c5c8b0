"""How far each step of the assessment is."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from riskapp.analysis.fmeca import risk
from riskapp.analysis.fmeca.single_points import assessed_worksheets
from riskapp.analysis.functions import coverage
from riskapp.analysis.parts.live_data import resolve
from riskapp.display.numbers import counted
from riskapp.model.edits.fmeca import uncovered_functions
from riskapp.model.event_data import Judgement
from riskapp.model.fmeca import Worksheet
from riskapp.model.keys import Key
from riskapp.model.project import Project


@dataclass(frozen=True, slots=True)
class AssessmentStep:
    workspace: str
    state: str  # Such as "56 failure modes".
    next: str = ""  # What is left to do; empty once the step is complete.
    is_started: bool = True
    # A worksheet whose scale must be confirmed before any other work, since results rest on it.
    unconfirmed: Key | None = None


def steps(project: Project) -> list[AssessmentStep]:
    """Say how far each step of the assessment is, and what is left to do in it."""
    basic = coverage.basic_functions(project)
    worksheets = assessed_worksheets(project)
    modes = [(mode, sheet.scheme) for sheet in worksheets for mode in sheet.modes]
    events = project.events.values()
    grouped = {key for group in project.common_causes.values() for key in group.members}
    judged = sum(isinstance(event.data, Judgement) for event in events)
    initiators = project.initiators.values()
    paths = [path for tree in project.event_trees.values() for path in tree.paths()]
    return [
        _step(
            "Functions",
            (len(project.functions), "function", "Break the mission into functions."),
        ),
        _step(
            "Flow",
            (
                sum(len(flow.blocks()) for flow in project.flows.values()),
                "block",
                "Put the functions in order.",
            ),
            (len(coverage.unplaced_functions(project)), "Place {} in the flow.", "function"),
        ),
        _step(
            "Matrix",
            (len(project.components), "component", "Say which components do each function."),
            (len(coverage.gaps(project)) if basic else 0, "Give a component to {}.", "function"),
        ),
        _step(
            "FMECA",
            (len(modes), "failure mode", "List and rate the failure modes."),
            (
                len(uncovered_functions(project, project.worksheets.values())),
                "Find failure modes for {}.",
                "function",
            ),
            (sum(not risk.is_rated(*pair) for pair in modes), "Rate {}.", "failure mode"),
        ),
        _critical_items_step(worksheets),
        _step(
            "Fault trees",
            (len(project.trees), "tree", "Draw a fault tree for the loss that matters most."),
            (sum(not gate.inputs for gate in project.gates.values()), "Give inputs to {}.", "gate"),
            (
                sum(resolve(project, e).data is None and e.key not in grouped for e in events),
                "Give data or judgements to {}.",
                "event",
            ),
        ),
        _step(
            "Experts",
            (judged, "judged event", "" if events else "Needed only where data is lacking."),
        ),
        _step(
            "Scenarios",
            (len(initiators), "initiating event", ""),
            (
                sum(own.tree is None for own in initiators),
                "Draw the response to {}.",
                "initiating event",
            ),
            (sum(path.target is None for path in paths), "Name the end state of {}.", "path"),
            (
                sum(own.frequency is None for own in initiators),
                "Give a frequency to {}.",
                "initiating event",
            ),
        ),
        _step(
            "Logistics",
            (len(project.studies), "logistics study", "Send a gate's failure rate to a study."),
        ),
    ]


def next_step(progress: Sequence[AssessmentStep]) -> AssessmentStep | None:
    """Finish what is begun, then go on from there. Steps that were skipped are not asked for."""
    begun = [at for at, step in enumerate(progress) if step.is_started]
    candidates = [
        *(step for step in progress if step.unconfirmed),
        *(progress[at] for at in begun),
        *progress[max(begun, default=0) :],
    ]
    return next((step for step in candidates if step.next), None)


def _critical_items_step(worksheets: list[Worksheet]) -> AssessmentStep:
    modes = [(mode, sheet.scheme) for sheet in worksheets for mode in sheet.modes]
    critical = [mode for mode, scheme in modes if risk.is_critical(mode, scheme)]
    step = _step(
        "Critical items",
        (len(critical), "critical item", "" if modes else "These follow from the FMECA."),
        (sum(not mode.is_answered for mode in critical), "Recommend an action for {}.", "item"),
        (
            sum(not mode.rationale.strip() for mode in critical),
            "Write a retention rationale for {}.",
            "item",
        ),
    )
    if undecided := sum(risk.is_undecided(*pair) for pair in modes):
        state = f"{len(critical):,} critical, {undecided:,} undecided"
        step = AssessmentStep(
            step.workspace, state, f"Rate {counted(undecided, 'undecided failure mode')}."
        )
    if assumed := next((sheet.key for sheet in worksheets if sheet.scheme.is_assumed), None):
        step = replace(
            step, next="Confirm or reverse the scale that was assumed.", unconfirmed=assumed
        )
    return step


def _step(
    workspace: str, have: tuple[int, str, str], *left: tuple[int, str, str]
) -> AssessmentStep:
    """`have` is a count, its noun and how to start; each of `left` a count, a task and its noun."""
    count, noun, start = have
    if not count:
        return AssessmentStep(workspace, "None", start, is_started=False)
    tasks = (task.format(counted(missing, what)) for missing, task, what in left if missing)
    return AssessmentStep(workspace, counted(count, noun), next(tasks, ""))
