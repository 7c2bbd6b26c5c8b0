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
    """One workspace's line in the Overview."""

    workspace: str
    state: str  # Such as "56 failure modes".
    next: str = ""  # What is left to do; empty once the step is complete.
    is_started: bool = True
    # A worksheet whose scale must be confirmed before any other work, since results rest on it.
    unconfirmed: Key | None = None


def steps(project: Project) -> list[AssessmentStep]:
    """Say how far each step of the assessment is, and what is left to do in it."""
    worksheets = assessed_worksheets(project)
    judged = sum(isinstance(event.data, Judgement) for event in project.events.values())
    when_to_judge = "" if project.events else "Needed only where data is lacking."
    return [
        _step("Functions", len(project.functions), "function", "Break the mission into functions."),
        _flow_step(project),
        _matrix_step(project),
        _fmeca_step(project, worksheets),
        _critical_items_step(worksheets),
        _fault_trees_step(project),
        _step("Experts", judged, "judged event", when_to_judge),
        _scenarios_step(project),
        _step(
            "Logistics",
            len(project.studies),
            "logistics study",
            "Send a gate's failure rate to a study.",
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


def _flow_step(project: Project) -> AssessmentStep:
    blocks = sum(len(flow.blocks()) for flow in project.flows.values())
    place = _task("Place {} in the flow.", len(coverage.unplaced_functions(project)), "function")
    return _step("Flow", blocks, "block", "Put the functions in order.", place)


def _matrix_step(project: Project) -> AssessmentStep:
    start = "Say which components do each function."
    give = _task("Give a component to {}.", len(coverage.gaps(project)), "function")
    return _step("Matrix", len(project.components), "component", start, give)


def _fmeca_step(project: Project, worksheets: Sequence[Worksheet]) -> AssessmentStep:
    modes = [(mode, sheet.scheme) for sheet in worksheets for mode in sheet.modes]
    uncovered = uncovered_functions(project, project.worksheets.values())
    unrated = sum(not risk.is_rated(mode, scheme) for mode, scheme in modes)
    return _step(
        "FMECA",
        len(modes),
        "failure mode",
        "List and rate the failure modes.",
        _task("Find failure modes for {}.", len(uncovered), "function"),
        _task("Rate {}.", unrated, "failure mode"),
    )


def _critical_items_step(worksheets: Sequence[Worksheet]) -> AssessmentStep:
    modes = [(mode, sheet.scheme) for sheet in worksheets for mode in sheet.modes]
    critical = [mode for mode, scheme in modes if risk.is_critical(mode, scheme)]
    unanswered = sum(not mode.is_answered for mode in critical)
    unjustified = sum(not mode.rationale.strip() for mode in critical)
    step = _step(
        "Critical items",
        len(critical),
        "critical item",
        "" if modes else "These follow from the FMECA.",
        _task("Recommend an action for {}.", unanswered, "item"),
        _task("Write a retention rationale for {}.", unjustified, "item"),
    )
    if undecided := sum(risk.is_undecided(mode, scheme) for mode, scheme in modes):
        state = f"{len(critical):,} critical, {undecided:,} undecided"
        rate = _task("Rate {}.", undecided, "undecided failure mode")
        step = AssessmentStep(step.workspace, state, rate)
    if assumed := next((sheet.key for sheet in worksheets if sheet.scheme.is_assumed), None):
        confirm = "Confirm or reverse the scale that was assumed."
        step = replace(step, next=confirm, unconfirmed=assumed)
    return step


def _fault_trees_step(project: Project) -> AssessmentStep:
    grouped = {key for group in project.common_causes.values() for key in group.members}
    empty_gates = sum(not gate.inputs for gate in project.gates.values())
    without_data = sum(
        resolve(project, event).data is None and event.key not in grouped
        for event in project.events.values()
    )
    return _step(
        "Fault trees",
        len(project.trees),
        "tree",
        "Draw a fault tree for the loss that matters most.",
        _task("Give inputs to {}.", empty_gates, "gate"),
        _task("Give data or judgements to {}.", without_data, "event"),
    )


def _scenarios_step(project: Project) -> AssessmentStep:
    initiators, noun = project.initiators.values(), "initiating event"
    paths = [path for tree in project.event_trees.values() for path in tree.paths()]
    return _step(
        "Scenarios",
        len(initiators),
        noun,
        "",
        _task("Draw the response to {}.", sum(item.tree is None for item in initiators), noun),
        _task("Name the end state of {}.", sum(path.target is None for path in paths), "path"),
        _task("Give a frequency to {}.", sum(item.frequency is None for item in initiators), noun),
    )


def _task(sentence: str, count: int, noun: str) -> str:
    """Put a count into a sentence, or give '' if there is nothing to do."""
    return sentence.format(counted(count, noun)) if count else ""


def _step(workspace: str, count: int, noun: str, start: str, *tasks: str) -> AssessmentStep:
    """With no items yet, say how to `start`. Otherwise count them, and give the first task left."""
    if not count:
        return AssessmentStep(workspace, "None", start, is_started=False)
    return AssessmentStep(workspace, counted(count, noun), next(filter(None, tasks), ""))
