"""A new kind of gate fails these tests until it is handled everywhere."""

from dataclasses import replace
from itertools import product

import pytest

from riskapp.analysis.prepare.failures import path_of_failures, single_points
from riskapp.analysis.tops.assess import assess
from riskapp.figures.diagram.shapes import Rect
from riskapp.figures.faulttree.symbols import draw_symbol
from riskapp.formats.importing import read_model
from riskapp.formats.openpsa.writer import write_open_psa
from riskapp.gui.faulttrees.commands import _GATE_KEYS
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import put
from tests.analysis.quantified import drawn

# Written apart from the table: whether each kind occurs when so many of its inputs do.
OCCURS = {
    GateKind.OR: [False, True, True, True],
    GateKind.AND: [False, False, False, True],
    GateKind.AT_LEAST: [False, False, True, True],
    GateKind.XOR: [False, True, False, True],
    GateKind.INHIBIT: [False, False, False, True],
    GateKind.NOT: [True, False],
}

static = pytest.mark.parametrize("kind", [kind for kind in GateKind if not kind.rule.is_dynamic])


def gate_of(kind, *probabilities):
    names = "ABC"[: len(OCCURS[kind]) - 1]
    project = drawn(
        {"Top": f"or {' '.join(names)}"},
        **dict(zip(names, probabilities or [0.1] * 3, strict=False)),
    )
    gate = replace(project.gates["Top"], kind=kind, at_least=2)
    return replace(project, gates=put(project.gates, gate))


@static
def test_the_engine_and_the_table_follow_its_truth(kind):
    occurs = OCCURS[kind]
    for states in product([0.0, 1.0], repeat=len(occurs) - 1):
        assert assess(gate_of(kind, *states), "Top").probability == occurs[int(sum(states))]
    assert kind.rule.monotone == (occurs == sorted(occurs))
    assert bool(single_points(gate_of(kind))) == (occurs[1] and not occurs[0])


@static
def test_a_lit_path_passes_it_only_when_it_occurs(kind):
    inner = gate_of(kind)
    gate = replace(inner.gates["Top"], key="Gate", name="Gate")
    project = drawn({"Top": "or Gate Enough", "Gate": "or A B C"})
    project = replace(project, gates=put(project.gates, gate))
    for count in range(1, len(gate.inputs) + 1):
        lit = path_of_failures(project, "Top", ["Enough", *gate.inputs[:count]])
        assert ("Gate" in lit) == OCCURS[kind][count]


@static
def test_it_comes_back_from_open_psa(kind, tmp_path):
    write_open_psa(gate_of(kind), tmp_path / "tree.xml")
    (gate,) = read_model([tmp_path / "tree.xml"]).project.gates.values()
    assert gate.kind is kind


@pytest.mark.parametrize("kind", GateKind)
def test_it_has_a_symbol_and_a_key(kind):
    assert draw_symbol(kind, Rect(0, 0, 30, 30))
    assert kind in _GATE_KEYS
