import re
from dataclasses import replace

import pytest

from riskapp.analysis.quantify.results import NodeValue
from riskapp.figures.diagram.legend import with_legend
from riskapp.figures.diagram.shapes import Rect
from riskapp.figures.drawing_options import DrawingLayout, DrawingOptions, Paper
from riskapp.figures.faulttree.export import framed_trees
from riskapp.figures.faulttree.legend import legend_of
from riskapp.figures.faulttree.marks import Marks
from riskapp.figures.faulttree.nodes import Look
from riskapp.figures.faulttree.sheets import tree_sheets
from riskapp.model.edits.faulttree import add_tree, change
from riskapp.model.gate_kinds import GateKind
from riskapp.model.title_block import TitleBlock
from tests.figures.faulttree.looking import (
    all_text,
    clashes,
    connector_rects,
    overlap,
    text_rects,
    tree_nodes,
    varied_tree,
    words,
    words_by_key,
)
from tests.model.edits.drawn_trees import chain, tree_of

PUMPS = tree_of(Top="or Both Leak", Both="and A B", A="or PumpA Bus", B="or PumpB Bus")
_FIRST_ENTRIES = [[entry.meaning] for entry in legend_of([], [Look(kind) for kind in GateKind])]
ROOM = (1180, 700)


def valued(project, possibility=None, **more):
    values = dict.fromkeys([*project.gates, *project.events], NodeValue(1.234e-5, possibility))
    return Marks(values=values, **more)


def framed(project, marks=None, layout=DrawingLayout.STANDARD, paper=Paper.A4):
    marked = {tree.top: marks or valued(project) for tree in project.trees.values()}
    return framed_trees(project, marked, DrawingOptions(layout, paper))


def sheets_named(text):
    numbers = set()
    for first, last in re.findall(r"(\d+)(?:–(\d+))?", text):
        numbers.update(range(int(first), int(last or first) + 1))
    return numbers


def parts_of(sheet):
    """Give each head of a part, with the words over it and the nodes under it."""
    parts = []
    for at, node in enumerate(sheet.nodes):
        if node.key and node.parent is None:
            parts.append((node, " ".join(words(sheet.nodes[at - 2])), []))
        elif node.key:
            parts[-1][2].append(node)
    return parts


@pytest.mark.parametrize("seed", range(18))
def test_nothing_overlaps_or_leaves_its_sheet(seed):
    project = varied_tree(seed)
    layout = DrawingLayout.COMPACT if seed % 6 == 5 else DrawingLayout.STANDARD
    possibility = (0, 0, 0) if seed % 4 == 1 else None
    marks = valued(project, possibility, states={"E1": True} if seed % 2 else {}, ranks={"E2": 1})
    for sheet in framed(project, marks, layout, list(Paper)[seed // 2 % 3]):
        nodes, texts = [node.rect for node in tree_nodes(sheet)], list(text_rects(sheet))
        frame = sheet.shapes[0].rect
        assert not clashes(nodes)
        assert not clashes(texts)
        for rect in (*nodes, *texts):
            assert frame.contains(rect[:2])
            assert frame.contains((rect.right, rect.bottom))
        legend = next(node for node in sheet.nodes if words(node)[-1:] in _FIRST_ENTRIES)
        assert max(rect.bottom for rect in nodes) <= legend.rect.y
        # Only the line to a condition enters a node, and only beside its symbol.
        boxes = [Rect(x, y, width, max(height - 26, 1)) for x, y, width, height in nodes]
        assert not [line for line in connector_rects(sheet) for box in boxes if overlap(line, box)]


@pytest.mark.parametrize("seed", range(24))
def test_sheets_hold_the_whole_tree_and_every_transfer_has_both_ends(seed):
    project = varied_tree(seed)
    layout = DrawingLayout.COMPACT if seed % 6 == 5 else DrawingLayout.STANDARD
    inputs, begins, said_from, leads_to, comes_from = {}, {}, {}, {}, {}
    for number, sheet in enumerate(framed(project, layout=layout), 1):
        for head, heading, nodes in parts_of(sheet):
            keys = {node.id: node.key for node in (head, *nodes)}
            begins.setdefault(head.key, number)
            if "from" in heading:
                said_from[head.key] = sheets_named(heading.partition("from")[2])
            for node in nodes:
                inputs.setdefault(keys[node.parent], []).append(node.key)
                for word in filter(re.compile(r"sheet \d+").fullmatch, words(node)):
                    leads_to.setdefault(node.key, set()).update(sheets_named(word))
                    comes_from.setdefault(node.key, set()).add(number)
                    assert "1.23e-5" in words(node)
    assert inputs == {key: list(gate.inputs) for key, gate in project.gates.items()}
    assert said_from == comes_from
    del begins[project.trees["tree"].top]
    assert leads_to == {key: {number} for key, number in begins.items()}


def test_each_sheet_has_the_title_block_and_the_trees_are_numbered_through():
    title = TitleBlock(name="Rig", document_number="D-17", author="QA", revision="C", date="1 May")
    title = replace(title, marking="Company confidential")
    project = replace(change(PUMPS, "A", own_page=True), title=title)
    sheets = framed(add_tree(project, project.gates["Both"], "Second"))
    for number, sheet in enumerate(sheets, 1):
        assert (
            "Document number D-17 Author QA Revision C Date 1 May Mission time 8760 h "
            f"Sheet {number} of 5"
        ) in all_text(sheet)
        assert "Project Rig" in all_text(sheet)
        assert "Company confidential" in all_text(sheet)
    assert [sheet.title for sheet in sheets] == [
        "Tree",
        "Tree: Both",
        "Tree: A",
        "Second",
        "Second: A",
    ]
    assert "sheet 5" in words_by_key(sheets[3])["A"]


def test_a_legend_has_the_marks_of_its_own_sheet_only():
    first, second = framed(change(PUMPS, "Both", own_page=True))
    assert all(mark in all_text(second) for mark in ("AND gate", "Transfer", "Repeated"))
    assert "Transfer" in all_text(first)
    assert not any(mark in all_text(first) for mark in ("AND gate", "Repeated", "Vote"))


def test_every_sheet_of_a_what_if_says_so():
    project = change(PUMPS, "Both", own_page=True)
    assert "WHAT-IF" not in all_text(framed(project)[0])
    for sheet in framed(project, valued(project, states={"PumpA": True, "Leak": False})):
        assert "WHAT-IF" in all_text(sheet)
        assert "Taken as failed: PumpA. Taken as working: Leak." in all_text(sheet)


def test_a_gate_with_more_inputs_than_fit_a_sheet_says_where_the_rest_are():
    project = tree_of(Top=" ".join(["and", *(f"E{number}" for number in range(100))]))
    first, second, third = framed(project)
    assert "only inputs 1–36 of 100, the rest on sheets 2, 3" in all_text(first)
    assert "only inputs 37–72 of 100, the rest on sheets 1, 3" in all_text(second)
    assert third.title == "Tree, continued"


def test_a_shared_gate_is_a_transfer_in_every_channel_and_a_small_tree_takes_one_sheet():
    project = tree_of(Top="and A B", A="or PumpA Bus", B="or PumpB Bus", Bus="and Mains Battery")
    (sheet,) = framed(project)
    assert ["sheet 1" in words(node) for node in sheet.nodes if node.key == "Bus"] == [1, 1, 0]


def test_a_cycle_and_an_undefined_input_still_print():
    project = change(tree_of(Top="or G A A", G="and Top B"), "G", inputs=("Top", "missing"))
    (sheet,) = framed(project)
    assert "Undefined input" in all_text(sheet)
    assert "Unfinished" in all_text(sheet)


def test_a_deep_chain_folds_and_fits_a_report_with_its_legend():
    project = chain(60)
    sheets = tree_sheets(project, "G0", ROOM, marks=valued(project))
    figures = [with_legend(*sheet, ROOM) for sheet in sheets]
    assert all(figure.width <= ROOM[0] and figure.height <= ROOM[1] for figure in figures)
    assert {node.key for figure in figures for node in figure.nodes} >= project.events.keys()


@pytest.mark.parametrize("layout", DrawingLayout)
def test_the_sheets_have_each_dependency_that_acts_on_the_tree_wherever_it_is(layout):
    project = tree_of(Top="spare A B", Acts="dependency Top B", Idle="dependency A Other")
    sheets = framed_trees(
        change(project, "B", dormancy=0), {"Top": Marks()}, DrawingOptions(layout)
    )
    text = " ".join(map(all_text, sheets))
    for said in ("Acts", "FDEP", "trigger", "CSP", "spare 1, cold", "Spare gate, with cold"):
        assert said in text
    assert "Idle" not in text
