"""From a project's timeline to a prepared model of all that its phases' gates rest on."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace

from riskapp.analysis.prepare.basis import Basis, basis_of
from riskapp.analysis.prepare.model import PreparedModel
from riskapp.analysis.prepare.preparing import prepare_from
from riskapp.display.numbers import listed
from riskapp.model.errors import InputError
from riskapp.model.faulttree import Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key, put
from riskapp.model.phases import MAX_PHASES, MISSION, Phase, total_hours
from riskapp.model.problems import Problem
from riskapp.model.project import Conversion, Project
from riskapp.model.quantities import Quantity

PLACE = "Mission phases"


def is_phased(project: Project) -> bool:
    """A timeline with no gate at all only names the FMECA's phases, and has no result."""
    return any(phase.gate for phase in project.phases.values())


def mission_basis(project: Project) -> Basis:
    """Cut a project down to its timeline, with one OR gate over the gates of all phases."""
    gates = dict.fromkeys(phase.gate for phase in project.phases.values())
    over_all = Gate(
        key=MISSION,
        name="(all phases)",
        kind=GateKind.OR,
        inputs=tuple(key for key in gates if key and _exists(project, key)),
    )
    settings = replace(
        project.settings,
        mission_time=Quantity(float(f"{total_hours(project.phases.values()):.15g}"), "h"),
        conversion=Conversion.EVENTS,  # A possibility has no time, and so no phases.
    )
    whole = replace(project, settings=settings, gates=put(project.gates, over_all))
    basis = basis_of(whole, MISSION)
    # Keyed by position, since two mappings are equal whatever their order.
    phases = {str(position): phase for position, phase in enumerate(project.phases.values())}
    return replace(basis, project=replace(basis.project, phases=phases))


def prepare_mission(basis: Basis) -> PreparedModel:
    """Give the model of all phases, or raise `InputError` if it has no sound meaning."""
    for problem in timeline_problems(basis.project):
        raise InputError(problem.message, problem.remedy, place=problem.place)
    model = prepare_from(basis)
    for problem in mixing_problems(model):
        raise InputError(problem.message, problem.remedy, place=problem.place)
    model.refuse_errors()
    return model


def timeline_problems(project: Project) -> Iterator[Problem]:
    """Find what is wrong (an error) or missing (a warning). Either keeps the result back."""
    phases = list(project.phases.values())
    if not phases:
        yield Problem("error", PLACE, "There are none.", "Add a phase, or import a timeline.")
    elif len(phases) > MAX_PHASES:
        message = f"There are {len(phases):,} phases, and the limit is {MAX_PHASES}."
        yield Problem("error", PLACE, message, "Join phases that have the same gate.")
    for phase in phases:
        yield from _phase_problems(project, phase)
    if phases and all(phase.duration and not phase.hours for phase in phases):
        yield Problem("error", PLACE, "They take no time.", "Give a duration.", phases[0].key)


def mixing_problems(model: PreparedModel) -> Iterator[Problem]:
    """Name what phases cannot be combined with. Each would let a lost mission come back."""
    gates = model.basis.project.gates.values()
    if dynamic := [gate for gate in gates if gate.kind.rule.is_dynamic]:
        message = f"Phases cannot be combined with dynamic gates: {_with_kinds(dynamic)}."
        remedy = "Give the phases static trees, or analyse these gates' tree without phases."
        yield Problem("error", PLACE, message, remedy, dynamic[0].key)
    if negating := [gate for gate in gates if not (gate.kind.rule.monotone or gate in dynamic)]:
        message = f"Phases cannot be combined with NOT or XOR gates: {_with_kinds(negating)}."
        remedy = "Give each phase a gate of its own in place of switching within one tree."
        yield Problem("error", PLACE, message, remedy, negating[0].key)
    if dynamic or any(problem.severity == "error" for problem in model.data_problems):
        return
    yield from _repair_problems(model)


def _repair_problems(model: PreparedModel) -> Iterator[Problem]:
    if repaired := [key for key, timing in model.timings.items() if timing.is_repaired]:
        message = (
            f"Phases cannot be combined with repair or periodic tests, which "
            f"{listed([model.node(key).name for key in repaired])} under "
            f"{listed(_phase_gates_above(model, repaired))} "
            f"{'has' if len(repaired) == 1 else 'have'}."
        )
        remedy = "Give a failure rate with no repair, or analyse the tree without phases."
        yield Problem("error", PLACE, message, remedy, _phases_above(model, repaired)[0].key)


def _phase_problems(project: Project, phase: Phase) -> Iterator[Problem]:
    place = f"Phase {phase.name}"

    def unfinished(message: str, remedy: str) -> Problem:
        return Problem("warning", place, message, remedy, phase.key, kind="Unfinished phases")

    if phase.duration is None:
        yield unfinished("It has no duration.", "Give one, such as 30 min or 180 day.")
    elif not 0 <= phase.hours < math.inf:
        message = f"Its duration cannot be {phase.duration}."
        yield Problem("error", place, message, "Give 0 or more.", phase.key)
    if phase.gate is None:
        yield unfinished("It has no gate.", "Choose the gate that means loss in this phase.")
    elif not _exists(project, phase.gate):
        yield Problem("error", place, "Its gate no longer exists.", "Choose another.", phase.key)
    if not 0 <= phase.rate_factor < math.inf:
        message = f"Its factor on the rates cannot be {phase.rate_factor:g}."
        yield Problem("error", place, message, "Give 0 or more.", phase.key)


def _exists(project: Project, key: Key) -> bool:
    return key in project.gates or key in project.events


def _with_kinds(gates: Collection[Gate]) -> str:
    return listed([f"{gate.name} ({gate.kind.rule.name})" for gate in gates])


def _phases_above(model: PreparedModel, keys: Collection[Key]) -> list[Phase]:
    above = model.above(keys)
    return [phase for phase in model.basis.project.phases.values() if phase.gate in above]


def _phase_gates_above(model: PreparedModel, keys: Collection[Key]) -> list[str]:
    gates = dict.fromkeys(phase.gate for phase in _phases_above(model, keys))
    return [model.node(key).name for key in gates if key]
