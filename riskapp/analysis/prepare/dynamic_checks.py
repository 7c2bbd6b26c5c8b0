"""What leaves a dynamic gate without a meaning, and what does not mix with one."""

from collections.abc import Collection, Iterable, Iterator, Mapping

from riskapp.analysis.events.timing import Timing
from riskapp.analysis.prepare.network import DynamicNetwork
from riskapp.analysis.prepare.spare_modules import members_of
from riskapp.analysis.prepare.substitutions import drawn_name
from riskapp.display.numbers import listed
from riskapp.model.faulttree import Event, EventKind, Gate, inputs_that_count
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key
from riskapp.model.problems import Problem
from riskapp.model.project import Project
from riskapp.model.scenarios.configurations import Substitution

_MOST_NAMED = 5


def dynamic_gate_problems(project: Project, gates: Iterable[Gate]) -> Iterator[Problem]:
    """Check the inputs of spare gates, dependencies and restrictions."""
    spares = []
    for gate in gates:
        if not gate.kind.rule.has_output:
            yield from _acting_gate_problems(project, gate)
        elif gate.kind is GateKind.SPARE:
            spares.append(gate)
    yield from _module_problems(project, spares)


def dormancy_problems(events: Iterable[Event]) -> Iterator[Problem]:
    """Find the events whose dormancy is out of range."""
    for event in events:
        if not 0 <= event.dormancy <= 1:
            message = f"Its dormancy is {event.dormancy:g}, outside 0 to 1."
            remedy = "Give 0 for a cold spare, 1 for a hot one, or a share in between."
            yield Problem("error", f"Event {event.name}", message, remedy, event.key)


def top_without_output(project: Project, top: Key) -> Iterator[Problem]:
    """Refuse a dependency or a restriction as the top event."""
    gate = project.gates.get(top)
    if gate and not gate.kind.rule.has_output:
        message = f"A {gate.kind.rule.name.lower()} acts on its inputs, and cannot itself occur."
        yield _error(gate, message, "Choose another gate as the top event.")


def waking_problems(project: Project, own_logic: Collection[Key]) -> Iterator[Problem]:
    """Warn of spares that never sleep, because the tree reads a part of them elsewhere."""
    for gate in project.gates.values():
        if gate.kind is not GateKind.SPARE:
            continue
        for spare in inputs_that_count(gate, project.gates)[1:]:
            members = [key for key in members_of(project.gates, [spare]) if _can_fail(project, key)]
            shared = [project.node(key).name for key in members if key in own_logic]
            can_sleep = any(k in project.gates or project.events[k].dormancy < 1 for k in members)
            if shared and can_sleep:
                message = (
                    f"Its spare '{project.node(spare).name}' is awake from the start, because the "
                    f"tree also reads {listed(shared, _MOST_NAMED)} outside any spare gate."
                )
                remedy = "To let it sleep, link what is shared by a dependency."
                yield Problem("warning", f"Gate {gate.name}", message, remedy, gate.key)


def mixing_problems(
    project: Project,
    substitutions: Mapping[Key, Substitution],
    network: DynamicNetwork,
    timings: Mapping[Key, Timing],
) -> Iterator[Problem]:
    """Refuse negation and repair beside dynamic gates, and common-cause groups under them.

    `substitutions` are by the keys of their NOT gates.
    """
    gates = project.gates.values()
    dynamic = listed([drawn_name(gate) for gate in gates if gate.kind.rule.is_dynamic], _MOST_NAMED)
    for gate in gates:
        if rule := substitutions.get(gate.key):
            message = f"It applies to every top, and does not mix with dynamic gates ({dynamic})."
            remedy = (
                "Make those gates static, or import the model without the substitution. A mutual "
                "exclusion can say that events never occur together."
            )
            yield Problem("error", f"Substitution {rule.name}", message, remedy, rule.key)
        elif not gate.kind.rule.monotone:
            message = f"A {gate.kind.rule.name} does not mix with dynamic gates ({dynamic})."
            yield _error(gate, message, "Say it with a priority-OR or a mutual exclusion.")
    for key, timing in timings.items():
        if timing.is_repaired:
            name = project.events[key].name if key in project.events else "with a common cause"
            message = (
                f"It is repaired or tested, which does not mix with dynamic gates ({dynamic})."
            )
            remedy = "Give it a plain failure rate, or make those gates static."
            yield Problem("error", f"Event {name}", message, remedy, key)
    inside = network.cluster_numbers()
    for group in project.common_causes.values():
        if names := [project.events[key].name for key in group.members if key in inside]:
            message = f"Dynamic gates ({dynamic}) depend on when {listed(names)} fails."
            remedy = "Draw the common cause as an event that triggers a dependency."
            yield Problem("error", f"Common-cause group {group.name}", message, remedy, group.key)


def _acting_gate_problems(project: Project, gate: Gate) -> Iterator[Problem]:
    inputs = inputs_that_count(gate, project.gates)
    if len(inputs) == 1:
        yield _error(gate, "It needs two inputs or more.", "Add an input, or delete the gate.")
    if gate.kind is not GateKind.DEPENDENCY:
        return
    if not 0 <= gate.probability <= 1:
        message = f"Its probability is {gate.probability:g}, outside 0 to 1."
        yield _error(gate, message, "Correct it.")
    if inputs[:1] != gate.inputs[:1]:
        yield _error(gate, "Its trigger cannot occur.", "Put an event or another gate first.")
    for key in inputs[1:]:
        if key in project.gates or (key in project.events and not _can_fail(project, key)):
            message = f"Its dependent '{project.node(key).name}' is a gate or a house event."
            yield _error(gate, message, "After the trigger, give basic events only.")


def _module_problems(project: Project, spares: list[Gate]) -> Iterator[Problem]:
    """Refuse a primary unit that is shared, and inputs of spare gates that overlap."""
    inputs = {gate.key: inputs_that_count(gate, project.gates) for gate in spares}
    users: dict[Key, Gate] = {}
    heads: dict[Key, Key] = {}  # Of the module that each event or spare gate is in.
    for gate in spares:
        for head in inputs[gate.key]:
            other = users.setdefault(head, gate)
            if other is not gate:
                if head in (inputs[gate.key][0], inputs[other.key][0]):
                    name = _name(project, head)
                    message = f"It shares '{name}', a primary unit, with {other.name}."
                    yield _error(gate, message, "Only spares can be shared.")
                continue
            for member in members_of(project.gates, [head]):
                if heads.setdefault(member, head) != head and _can_fail(project, member):
                    message = (
                        f"Its input '{_name(project, head)}' shares '{_name(project, member)}' "
                        f"with '{_name(project, heads[member])}', another input of a spare gate."
                    )
                    yield _error(gate, message, "Let the shared event trigger a dependency.")
                    break


def _can_fail(project: Project, key: Key) -> bool:
    """Whether a node is anything but a house event, which is only a switch."""
    event = project.events.get(key)
    return key in project.gates or (event is not None and event.kind is not EventKind.HOUSE)


def _name(project: Project, key: Key) -> str:
    return project.node(key).name if key in project.gates or key in project.events else "?"


def _error(gate: Gate, message: str, remedy: str) -> Problem:
    return Problem("error", f"Gate {gate.name}", message, remedy, gate.key)
