import contextlib
import random
from dataclasses import replace

import pytest

from riskapp.analysis.prepare.checks import fault_tree_problems
from riskapp.model.edits import dynamic
from riskapp.model.edits import faulttree as edits
from riskapp.model.edits.faulttree import Use
from riskapp.model.edits.faulttree_copies import add_copies, add_outline, outline_of
from riskapp.model.errors import EditRefusedError
from riskapp.model.faulttree import CommonCauseGroup, CommonCauseModel, EventKind
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import by_key
from riskapp.model.laws import Probability
from riskapp.model.tree_graph import keys_under
from tests.model.edits.drawn_trees import chain, formulas_of, tree_of

PUMPS = tree_of(Top="or Both Leak", Both="and A B", A="or PumpA Bus", B="or PumpB Bus")


def with_group(project, *members):
    model, data = CommonCauseModel.BETA_FACTOR, Probability(0.02)
    group = CommonCauseGroup(key="group", name="Pumps", model=model, members=members, data=data)
    return replace(project, common_causes=by_key(group))


def with_spare(project, use):
    return dynamic.add_spare(project, use, 0.5)[0]


def test_new_names_count_on_from_the_highest_with_as_many_digits():
    assert edits.new_node(tree_of(Top="or BE01 BE07"), EventKind.BASIC).name == "BE08"
    assert edits.new_node(PUMPS, GateKind.AND).name == "G1"


@pytest.mark.parametrize("name", ["", "  ", "Bus", "Both"])
def test_a_name_must_be_given_and_free(name):
    with pytest.raises(EditRefusedError):
        edits.rename(PUMPS, "Leak", name)


def test_an_input_moves_to_another_gate_or_among_its_own():
    moved = formulas_of(edits.move(PUMPS, [Use("Top", "Leak")], "A", before="Bus"))
    assert (moved["Top"], moved["A"]) == ("or Both", "or PumpA Leak Bus")
    assert formulas_of(edits.move(PUMPS, [Use("A", "PumpA")], "A"))["A"] == "or Bus PumpA"
    assert edits.move(PUMPS, [Use("A", "PumpA")], "A", before="PumpA") == PUMPS


def test_a_cycle_is_refused_with_the_reason_even_5000_gates_down():
    with pytest.raises(EditRefusedError, match="cycle: 'A' lies under 'Both'"):
        edits.move(PUMPS, [Use("Top", "Both")], "A")
    with pytest.raises(EditRefusedError, match="cycle"):
        edits.use_again(chain(5000), "G4999", ["G0"])


def test_a_gate_takes_no_input_twice_and_a_not_gate_only_one():
    with pytest.raises(EditRefusedError, match="already an input"):
        edits.move(PUMPS, [Use("A", "Bus")], "B")
    with pytest.raises(EditRefusedError, match="only one"):
        edits.set_gate_kind(PUMPS, "A", GateKind.NOT)
    with pytest.raises(EditRefusedError, match="only one"):
        edits.use_again(tree_of(Top="or N B", N="not A"), "N", ["B"])


def test_an_inhibit_gate_keeps_its_condition_unless_reordered():
    project = tree_of(Top="or G C", G="inhibit A If")
    assert formulas_of(edits.use_again(project, "G", ["C"]))["G"] == "inhibit A C If"
    assert formulas_of(edits.move(project, [Use("G", "A")], "G"))["G"] == "inhibit If A"


def test_a_gate_goes_in_above_several_inputs_and_comes_out_again():
    project = tree_of(Top="or A B C D")
    gate = edits.new_gate(project, GateKind.AND)
    inserted = edits.insert_above(project, [Use("Top", "C"), Use("Top", "B")], gate)
    assert formulas_of(inserted) == {"Top": "or A G1 D", "G1": "and B C"}
    assert edits.dissolve(inserted, Use("Top", gate.key)) == project
    assert edits.insert_above(project, [Use(None, "Top")], gate).trees["tree"].top == gate.key


def test_deleting_spares_what_is_used_elsewhere_and_clears_links():
    left = edits.delete(with_group(PUMPS, "PumpA", "PumpB"), [Use("Both", "A")])
    assert set(left.events) == {"Leak", "Bus", "PumpB"}
    assert "A" not in left.gates
    assert left.common_causes["group"].members == ("PumpB",)


def test_deleting_a_tree_spares_what_another_tree_uses():
    left = edits.delete_tree(edits.add_tree(PUMPS, PUMPS.gates["B"]), "tree")
    assert formulas_of(left) == {"B": "or PumpB Bus"}
    assert set(left.events) == {"PumpB", "Bus"}


def test_developing_an_event_loses_no_data_and_reaches_every_repeat():
    gate = edits.new_gate(PUMPS, GateKind.OR)
    kept = formulas_of(edits.develop(PUMPS, "Bus", gate))
    assert (kept["A"], kept["B"], kept["G1"]) == ("or PumpA G1", "or PumpB G1", "or Bus")
    bare = edits.develop(edits.change(PUMPS, "Bus", data=None), "Bus", gate)
    assert formulas_of(bare)["Bus"] == "or"
    assert "Bus" not in bare.events


def test_a_copy_shares_nothing_with_its_original_but_keeps_its_own_repeats():
    copied = add_copies(with_group(PUMPS, "PumpA", "PumpB"), "Top", ["Both"])
    formulas = formulas_of(copied)
    assert formulas["Top"] == "or Both Leak Both_2"
    assert (formulas["A_2"], formulas["B_2"]) == ("or PumpA_2 Bus_2", "or PumpB_2 Bus_2")
    assert next(e for e in copied.events.values() if e.name == "PumpA_2").data == Probability(0.02)


def test_an_indented_list_becomes_a_branch_and_back():
    text = "No flow\n\tPump\n\tNo power\n\t\tBus\nLeak"
    project = add_outline(tree_of(Top="or"), "Top", text.replace("\n", "\r\n\r\n"))
    assert formulas_of(project) == {"Top": "or G1 BE3", "G1": "or BE1 G2", "G2": "or BE2"}
    assert outline_of(project, project.gates["Top"].inputs) == text


def test_no_run_of_edits_leaves_a_cycle_a_stray_node_or_a_name_used_twice():
    chance, project = random.Random(3), PUMPS
    for _ in range(600):
        gate = chance.choice(list(project.gates))
        use = chance.choice(
            [Use(g.key, key) for g in project.gates.values() for key in g.inputs]
            or [Use(None, gate)]
        )
        fresh = edits.new_node(project, chance.choice([*GateKind, *EventKind]))
        new_gate = edits.new_gate(project, chance.choice(list(GateKind)))
        edit, *arguments = chance.choice(
            [
                (edits.add_input, gate, fresh),
                (edits.use_again, gate, [use.key]),
                (edits.move, [use], gate),
                (edits.set_gate_kind, gate, new_gate.kind),
                (dynamic.tie_together, gate, new_gate, [use.key]),
                (with_spare, use) if len(project.gates) < 30 else (edits.delete, [use]),
                (edits.insert_above, [use], new_gate),
                (edits.delete, [use]),
                (add_copies, gate, [use.key]) if len(project.gates) < 30 else (edits.delete, [use]),
                (edits.dissolve, use)
                if use.key in project.gates
                else (edits.develop, use.key, new_gate),
            ]
        )
        with contextlib.suppress(EditRefusedError):
            project = edit(project, *arguments)
        reached = keys_under(project.gates, [project.trees["tree"].top])
        assert set(reached) == {*project.gates, *project.events}
        messages = " ".join(problem.message for problem in fault_tree_problems(project))
        assert "cycle" not in messages
        assert "twice" not in messages
