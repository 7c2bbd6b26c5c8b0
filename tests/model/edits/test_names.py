"""An automatic name is never given out twice."""

import pytest

import riskapp
from riskapp.formats.events.rows import EventField, EventRows
from riskapp.formats.importing import add_sources, recognise
from riskapp.model.edits import faulttree as edits
from riskapp.model.edits.faulttree_copies import add_copies, add_outline
from riskapp.model.edits.merging import merge_events
from riskapp.model.edits.names import names_in
from riskapp.model.faulttree import EventKind, GateKind
from tests.model.edits.drawn_trees import tree_of

TREE = tree_of(Top="or BE1 BE5")


def edited_row(project, key, cells):
    rows = EventRows(project)
    rows.edit(key, cells)
    return rows.project()


LOSING = {
    "delete": lambda p: edits.delete(p, [edits.Use("Top", "BE5")]),
    "rename": lambda p: edits.rename(p, "BE5", "Valve"),
    "rename in a table": lambda p: edited_row(p, "BE5", {EventField.NAME: "Valve"}),
    "merge": lambda p: merge_events(p, ["BE1", "BE5"]),
    "develop": lambda p: edits.develop(
        edits.change(p, "BE5", data=None), "BE5", edits.new_gate(p, GateKind.OR)
    ),
}
ADDING = {
    "add": lambda p: edits.add_input(p, "Top", edits.new_node(p, EventKind.BASIC)),
    "paste a copy": lambda p: add_copies(p, "Top", ["BE1"]),
    "paste a list": lambda p: add_outline(p, "Top", "Leak"),
    "add a row": lambda p: edited_row(p, None, {EventField.LABEL: "Leak"}),
}


@pytest.mark.parametrize("lose", LOSING)
def test_a_lost_name_stays_taken_through_saving_and_importing(lose, tmp_path):
    (tmp_path / "data.csv").write_text("Event,Probability\nBE1,0.2")
    riskapp.save(LOSING[lose](TREE), tmp_path / "tree.risk")
    project = riskapp.load(tmp_path / "tree.risk")
    project = add_sources(project, [recognise(tmp_path / "data.csv")]).project
    for how, add in ADDING.items():
        assert names_in(add(project)) - names_in(project) == {"BE6"}, how


def test_with_no_record_of_lost_names_no_gap_is_filled():
    assert edits.new_node(TREE, EventKind.BASIC).name == "BE6"
