"""The words that a drawing has for dynamic gates, and for the place of each of their inputs."""

from riskapp.display import numbers
from riskapp.model.dormancy import COLD, HOT, dormancy_text, shared_dormancy, spares_of
from riskapp.model.faulttree import Gate, inputs_that_count
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key
from riskapp.model.project import Project

NOT_AN_INPUT = "not an input"

_LETTERS = {
    GateKind.PRIORITY_AND: "PAND",
    GateKind.PRIORITY_OR: "POR",
    GateKind.DEPENDENCY: "FDEP",
    GateKind.SEQUENCE: "SEQ",
    GateKind.EXCLUSION: "MUTEX",
}
_SPARE_LETTERS = {COLD: "CSP", HOT: "HSP", None: "SPARE"}


def gate_letters(project: Project, gate: Gate) -> str:
    """Say in a few letters what the symbol means, such as 'AND', '2/3' or 'CSP'."""
    if gate.kind is GateKind.AT_LEAST:
        return f"{gate.at_least}/{len(inputs_that_count(gate, project.gates))}"
    if gate.kind is GateKind.SPARE:
        return _SPARE_LETTERS.get(shared_dormancy(project, spares_of(project.gates, gate)), "WSP")
    if gate.kind is GateKind.DEPENDENCY and gate.probability < 1:
        return "PDEP"
    return _LETTERS.get(gate.kind, gate.kind.upper())


def input_roles(project: Project, gate: Gate) -> dict[Key, str]:
    """Name the place of each input, such as 'trigger' or 'spare 2', where the gate gives it one."""
    counted = inputs_that_count(gate, project.gates)
    roles = dict.fromkeys(set(gate.inputs).difference(counted), NOT_AN_INPUT)
    if gate.kind.rule.is_dynamic and gate.kind.rule.ordered:
        roles |= {key: _role(gate.kind, place, len(counted)) for place, key in enumerate(counted)}
    return roles


def short_dormancy(dormancy: float) -> str:
    """Write 'cold', 'hot' or, rounded, 'warm 0.25'."""
    return (
        f"warm {numbers.number(dormancy, 3)}" if COLD < dormancy < HOT else dormancy_text(dormancy)
    )


def _role(kind: GateKind, place: int, count: int) -> str:
    if kind is GateKind.SPARE:
        return f"spare {place}" if place else "primary"
    if kind is GateKind.DEPENDENCY:
        return f"dependent {place}" if place else "trigger"
    if kind is GateKind.PRIORITY_OR:
        return "later or never" if place else "first"
    return f"in order: {place + 1} of {count}"
