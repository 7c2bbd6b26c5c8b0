"""The Boolean content of a fault tree, free of names and data."""

from dataclasses import dataclass

from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key


@dataclass(frozen=True, slots=True)
class Logic:
    """All that a solution depends on. Its order comes from the order of gates' inputs alone."""

    top: Key
    events: tuple[Key, ...]
    houses: dict[Key, bool]
    # Each gate's kind, k and inputs. A gate comes after its inputs.
    gates: dict[Key, tuple[GateKind, int, tuple[Key, ...]]]

    @property
    def coherent(self) -> bool:
        return all(kind.rule.monotone for kind, _, _ in self.gates.values())
