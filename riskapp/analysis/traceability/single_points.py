"""The events that cause a top event alone."""

from collections.abc import Sequence
from functools import reduce
from operator import and_, or_, xor

from riskapp.model.event_data import HouseState
from riskapp.model.faulttree import Event, Gate, GateKind
from riskapp.model.keys import Key
from riskapp.model.project import Project


def single_point_events(project: Project, events: Sequence[Event]) -> dict[Key, Gate]:
    """Find which events cause a top event alone, with no solving.

    Each gate's truth is a string of bits: bit 0 with nothing failed, bit i with only event i.
    """
    always = (2 << len(events)) - 1
    truth = {event.key: 2 << at for at, event in enumerate(events)}
    truth |= {key: always for key, e in project.events.items() if e.data == HouseState(True)}
    found: dict[Key, Gate] = {}
    for top in filter(None, (project.gates.get(tree.top) for tree in project.trees.values())):
        waiting, opened = [top] * bool(events), set()
        while waiting:
            gate = waiting[-1]
            if gate.key in opened or gate.key in truth:
                inputs = [truth.get(key, 0) for key in waiting.pop().inputs]
                truth.setdefault(gate.key, _gate_truth(gate, inputs, always))
            else:
                opened.add(gate.key)
                waiting += [
                    project.gates[k] for k in gate.inputs if k in project.gates and k not in opened
                ]
        bits = truth.get(top.key, 0)
        if not bits & 1:
            found = {e.key: top for at, e in enumerate(events) if bits >> at & 2} | found
    return found


def _gate_truth(gate: Gate, inputs: list[int], always: int) -> int:
    if not inputs:
        return 0
    if gate.kind is GateKind.AT_LEAST:
        reached = [always] + [0] * min(max(gate.at_least, 0), len(inputs) + 1)
        for bits in inputs:
            for count in range(len(reached) - 1, 0, -1):
                reached[count] |= reached[count - 1] & bits
        return reached[-1]
    if gate.kind is GateKind.NOT:
        return always ^ inputs[0]
    return reduce({GateKind.OR: or_, GateKind.XOR: xor}.get(gate.kind, and_), inputs)
