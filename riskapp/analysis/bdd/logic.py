"""The Boolean content of a project's gates, free of names, data and keys' values."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from riskapp.model.errors import InputError
from riskapp.model.event_data import HouseState
from riskapp.model.faulttree import EventKind, Gate, GateKind
from riskapp.model.keys import Key
from riskapp.model.project import Project


@dataclass(frozen=True, slots=True)
class Logic:
    """All that a solution depends on. Its order comes from the order of gates' inputs alone."""

    tops: tuple[Key, ...]
    events: tuple[Key, ...]
    houses: dict[Key, bool]
    gates: dict[Key, tuple[GateKind, int, tuple[Key, ...]]]  # Each after its inputs.

    @property
    def coherent(self) -> bool:
        return all(kind not in (GateKind.NOT, GateKind.XOR) for kind, _, _ in self.gates.values())


def read_logic(project: Project, tops: Sequence[Key], *, skip_unfinished: bool = False) -> Logic:
    """Collect what lies under the tops. An unfinished gate is an error unless it may be skipped."""
    events: dict[Key, None] = {}
    houses: dict[Key, bool] = {}
    gates: dict[Key, tuple[GateKind, int, tuple[Key, ...]]] = {}
    for key in _inputs_first(project, tops):
        if gate := project.gates.get(key):
            if all(part in gates or part in events or part in houses for part in gate.inputs) and (
                len(gate.inputs) == 1 or (gate.inputs and gate.kind != GateKind.NOT)
            ):
                gates[key] = (gate.kind, gate.at_least, gate.inputs)
            elif not skip_unfinished:
                raise _unfinished(project, gate)
        elif event := project.events.get(key):
            if isinstance(event.data, HouseState):
                houses[key] = event.data.occurs
            elif event.kind == EventKind.HOUSE:
                houses[key] = False
            else:
                events[key] = None
        elif key in tops and not skip_unfinished:
            raise InputError("The top event no longer exists.", "Choose another top event.")
    return Logic(tuple(tops), tuple(events), houses, gates)


def _inputs_first(project: Project, tops: Sequence[Key]) -> Iterator[Key]:
    seen: set[Key] = set()
    path = [("", iter(tops))]
    while path:
        for key in path[-1][1]:
            if key not in seen:
                seen.add(key)
                if gate := project.gates.get(key):
                    path.append((key, iter(gate.inputs)))
                    break
                yield key
        else:
            key, _ = path.pop()
            if path:
                yield key


def _unfinished(project: Project, gate: Gate) -> InputError:
    place = f"gate '{gate.name}'"
    if not gate.inputs:
        return InputError("The gate has no inputs.", "Add some, or delete it.", place=place)
    if any(key not in project.gates and key not in project.events for key in gate.inputs):
        return InputError("An input no longer exists.", "Remove it from the gate.", place=place)
    if gate.kind == GateKind.NOT and len(gate.inputs) > 1:
        return InputError("A NOT gate takes one input.", "Remove the others.", place=place)
    return InputError("The gate is among its own causes.", "Break the cycle.", place=place)
