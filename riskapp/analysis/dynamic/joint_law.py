"""Hands the dependent outputs of a cluster to a decision diagram, whose variables are independent.

The patterns of failed outputs are put in a row, and each gets a variable: "it is this one, given
that it is none before it". An output is then a formula of those variables.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from riskapp.analysis.machine_code.kernel import Floats
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key

Gates = dict[Key, tuple[GateKind, int, tuple[Key, ...]]]

_MARK = "\x1c"  # No key of a project has it.


class JointLaw:
    """The variables and gates for one cluster. A pattern has a bit set for each failed output."""

    def __init__(self, outputs: Sequence[Key], patterns: Sequence[int]) -> None:
        self._outputs = outputs
        # The pattern with no failure is what is left when no variable is true.
        self.patterns = sorted({*patterns, 2 ** len(outputs) - 1} - {0}, reverse=True)
        self.variables = [f"{outputs[0]}{_MARK}{pattern}" for pattern in self.patterns]

    def gates(self) -> Gates:
        """Define each output, under its own key, with its inputs before it."""
        gates: Gates = {}
        for bit, output in enumerate(self._outputs):
            rest: tuple[Key, ...] = ()
            for pattern, variable in zip(self.patterns[::-1], self.variables[::-1], strict=True):
                step = f"{variable}{_MARK}{bit}"
                if pattern >> bit & 1:
                    gates[step] = (GateKind.OR, 0, (variable, *rest))
                elif rest:
                    gates[variable + _MARK] = (GateKind.NOT, 0, (variable,))
                    gates[step] = (GateKind.AND, 0, (variable + _MARK, *rest))
                rest = (step,) if step in gates else ()
            gates[output] = (GateKind.OR, 0, rest)
        return gates

    def values(self, law: Mapping[int, Floats], cases: int) -> Floats:
        """From each pattern's probabilities to the variables', in shape (cases, variables)."""
        never = np.zeros(cases)
        masses = np.array([law.get(pattern, never) for pattern in (*self.patterns, 0)])
        from_here = np.cumsum(masses[::-1], axis=0)[::-1]
        shares = np.divide(masses, from_here, out=np.zeros_like(masses), where=from_here > 0)
        return np.asarray(shares[:-1].T)
