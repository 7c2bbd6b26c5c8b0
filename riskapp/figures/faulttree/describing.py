"""What each appearance of a gate or an event says, and which symbol it has."""

from collections import Counter
from functools import cache
from itertools import chain

from riskapp.figures.faulttree.nodes import Look, Wording
from riskapp.figures.faulttree.symbols import Sign
from riskapp.figures.faulttree.unfolding import Showing, Unfolded
from riskapp.model.event_data import HouseState
from riskapp.model.faulttree import Event, EventKind, Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key
from riskapp.model.project import Project

_UNDEFINED = Wording("Undefined input", "", "", False), Look(EventKind.UNDEVELOPED, unfinished=True)
_TRANSFERS = (Showing.ELSEWHERE, Showing.OWN_PAGE)
_look = cache(Look)  # Thousands of nodes share a few looks.


class Describer:
    def __init__(self, project: Project, names: bool) -> None:
        self._project, self._names = project, names
        gates, groups = project.gates.values(), project.common_causes.values()
        uses = Counter(chain.from_iterable(gate.inputs for gate in gates))
        self._badges = {key: f"×{count}" for key, count in uses.items() if count > 1}
        for key in {key for group in groups for key in group.members}:
            self._badges[key] = f"{self._badges.get(key, '')} CC".lstrip()
        inhibits = (gate for gate in gates if gate.kind is GateKind.INHIBIT)
        self._conditions = {gate.key: gate.inputs[-1] for gate in inhibits if len(gate.inputs) > 1}

    def describe(self, tree: Unfolded) -> tuple[dict[str, Wording], dict[str, Look]]:
        gates, events = self._project.gates, self._project.events
        wordings, looks = {}, {}
        for name, (key, above, showing) in tree.appearances.items():
            if key in events:
                wordings[name], looks[name] = self._event(events[key], above)
            elif key in gates:
                wordings[name], looks[name] = self._gate(gates[key], above, showing)
            else:
                wordings[name], looks[name] = _UNDEFINED
        return wordings, looks

    def _event(self, event: Event, above: Key | None) -> tuple[Wording, Look]:
        is_condition = above in self._conditions and self._conditions[above] == event.key
        switch = ""
        if isinstance(event.data, HouseState):
            switch = "on" if event.data.occurs else "off"
        wording = self._wording(event, self._badges.get(event.key, ""), False)
        return wording, _look(Sign.CONDITION if is_condition else event.kind, "", switch)

    def _gate(self, gate: Gate, above: Key | None, showing: Showing) -> tuple[Wording, Look]:
        badges = self._badges.get(gate.key, "") if above else ""
        vote = f"{gate.at_least}/{len(gate.inputs)}" if gate.kind is GateKind.AT_LEAST else ""
        if showing is Showing.COLLAPSED:
            badges += f" +{vote or len(gate.inputs)}"
        if above in self._conditions and self._conditions[above] == gate.key:
            badges += " if"
        wording = self._wording(gate, badges.lstrip(), True)
        if showing in _TRANSFERS:
            return wording, _look(Sign.TRANSFER)
        legend, continues = vote or gate.kind.upper(), gate.own_page and not above
        return wording, _look(gate.kind, legend, unfinished=not gate.inputs, continues=continues)

    def _wording(self, node: Gate | Event, badges: str, is_gate: bool) -> Wording:
        caption = node.name if self._names and node.label else ""
        return Wording(node.label or node.name, caption, badges, is_gate)
