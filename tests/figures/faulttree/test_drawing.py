from dataclasses import replace

import pytest

from riskapp.analysis.prepare.failures import path_of_failures
from riskapp.analysis.quantify.results import NodeValue
from riskapp.figures.diagram.shapes import Rect, Text, Wiring
from riskapp.figures.diagram.text import text_width
from riskapp.figures.drawing_options import DrawingLayout
from riskapp.figures.faulttree.drawing import screen_page
from riskapp.figures.faulttree.legend import legend_of
from riskapp.figures.faulttree.marks import Marks
from riskapp.figures.faulttree.nodes import Look, Wording
from riskapp.figures.faulttree.symbols import SYMBOL_NAMES, ExtraSymbol, draw_symbol
from riskapp.model.edits.faulttree import change
from riskapp.model.event_data import HouseState
from riskapp.model.faulttree import CommonCauseGroup, CommonCauseModel, EventKind
from riskapp.model.keys import by_key
from tests.figures.faulttree.looking import (
    all_text,
    clashes,
    text_rects,
    varied_tree,
    words,
    words_by_key,
)
from tests.model.edits.drawn_trees import chain, random_tree, tree_of

PUMPS = tree_of(Top="or Both Leak", Both="and A B", A="or PumpA Bus", B="or PumpB Bus")


def test_every_kind_has_its_own_symbol_or_says_its_vote():
    symbols = [*SYMBOL_NAMES, *ExtraSymbol]
    assert len({repr(draw_symbol(kind, Rect(0, 0, 9, 9))) for kind in symbols}) == len(symbols) - 1
    assert "2/3" in words_by_key(screen_page(tree_of(Top="at_least A B C"), "Top").draw())["Top"]


def test_repeats_common_causes_ranks_and_what_ifs_are_marked_in_words_too():
    group = CommonCauseGroup(name="P", model=CommonCauseModel.BETA_FACTOR, members=("PumpA",))
    page = screen_page(replace(PUMPS, common_causes=by_key(group)), "Top")
    shown = words_by_key(page.draw(Marks(ranks={"Leak": 1}, states={"PumpB": True})))
    assert "2 uses" in shown["Bus"]
    assert "CC" in shown["PumpA"]
    assert "1" in shown["Leak"]
    assert "failed" in shown["PumpB"]


@pytest.mark.parametrize(
    ("value", "text"), [(0.12345, "0.123"), (1.234e-12, "1.2e-12"), (1 - 2e-9, "1−2e-9"), (1, "1")]
)
def test_a_value_is_short_but_never_rounded_to_0_or_1(value, text):
    diagram = screen_page(PUMPS, "Top").draw(Marks(values={"Top": NodeValue(value)}))
    assert text in words(diagram.nodes[0])


@pytest.mark.parametrize("layout", DrawingLayout)
def test_no_text_is_wider_than_its_room(layout):
    project = random_tree(200, repeats=0.5)
    diagram = screen_page(project, project.trees["tree"].top, layout, rooms=[(1150, 700)]).draw()
    for text in (s for node in diagram.nodes for s in node.shapes if isinstance(s, Text)):
        assert max(text_width(line, text.size, text.bold) for line in text.lines) <= text.rect.width


def test_a_shared_gate_is_expanded_once():
    layers = {f"{side}{n}": f"or L{n + 1} R{n + 1}" for n in range(60) for side in "LR"}
    project = tree_of(Top="and L0 R0", **layers)  # 2**61 paths.
    assert len(screen_page(project, "Top").draw().nodes) == 1 + 2 * 121


def test_a_cycle_an_undefined_input_and_an_input_given_twice_still_draw():
    project = change(tree_of(Top="or G A A", G="and Top B"), "G", inputs=("Top", "missing"))
    nodes = screen_page(project, "Top").draw().nodes
    assert [node.text for node in nodes] == ["Top", "G", "A", "A", "Top", "Undefined input"]


@pytest.mark.parametrize("layout", DrawingLayout)
def test_a_chain_of_5000_gates_draws(layout):
    assert len(screen_page(chain(5000), "G0", layout, rooms=[(1150, 700)]).draw().nodes) == 10_001


def test_a_gate_with_its_own_page_is_a_transfer_to_it():
    project = change(PUMPS, "Both", own_page=True)
    assert list(words_by_key(screen_page(project, "Top").draw())) == ["Top", "Both", "Leak"]


def test_a_cut_set_lights_only_the_gates_that_it_sets_off():
    project = tree_of(Top="or G H", G="and A B", H="and A C")
    assert path_of_failures(project, "Top", ["A", "B"]) == {"Top", "G", "A", "B"}
    assert path_of_failures(project, "Top", ["A"]) == {"Top", "G", "H", "A"}


@pytest.mark.parametrize(
    ("value", "kind"),
    [
        (NodeValue(0.2), "probabilities at the mission time"),
        (NodeValue(0.2, is_mean=True), "mean unavailabilities"),
        (NodeValue(0.2, (0.1, 0.2, 0.3)), "is not a probability"),
    ],
)
def test_a_drawing_says_what_kind_its_numbers_are(value, kind):
    assert kind in all_text(screen_page(PUMPS, "Top").draw(Marks(values={"Top": value})))


def test_scores_are_marked_among_probabilities_with_a_whole_note_however_narrow_the_tree():
    values = {"A": NodeValue(0.0258), "B": NodeValue(0.153, (0.08, 0.15, 0.23))}
    diagram = screen_page(tree_of(Top="or A B"), "Top").draw(Marks(values=values))
    assert words_by_key(diagram) == {
        "Top": ["Top", "OR"],
        "A": ["A", "0.0258"],
        "B": ["B", "score", "0.153"],
    }
    note = diagram.shapes[-1]
    assert " ".join(note.lines).endswith("are probabilities.")
    assert max(node.rect.bottom for node in diagram.nodes) < note.rect.y
    assert note.rect.bottom < diagram.height


def test_a_what_if_says_so_on_the_picture():
    assert "what-if" in all_text(screen_page(PUMPS, "Top").draw(Marks(states={"Leak": True})))


def rects(project, top="Top", **options):
    return {node.key: node.rect for node in screen_page(project, top, **options).draw().nodes}


@pytest.mark.parametrize("seed", range(8))
def test_the_standard_layout_runs_top_down_in_rows_of_equal_boxes(seed):
    project = varied_tree(seed)
    page = screen_page(project, project.trees["tree"].top)
    diagram = page.draw()
    nodes, sizes = {node.id: node for node in diagram.nodes}, {}
    assert not clashes([node.rect for node in diagram.nodes])
    assert not clashes(text_rects(diagram))
    for node in diagram.nodes[1:]:
        assert sizes.setdefault(node.rect.y, node.rect[2:]) == node.rect[2:]
        if node.id not in page.described.conditions:
            assert node.rect.y > nodes[node.parent].rect.bottom


def test_identical_channels_are_drawn_alike_whatever_the_room():
    channels = {name: f"or {name}1 {name}2 {name}3 {name}4" for name in "ABC"}
    project = tree_of(Top="at_least A B C", **channels)
    at = rects(project, rooms=[(300, 300)])
    assert at == rects(project, rooms=[(3000, 3000)])
    shapes = {
        tuple((at[f"{name}{n}"].x - at[name].x, at[f"{name}{n}"].y) for n in "1234")
        for name in "ABC"
    }
    assert len(shapes) == 1


def test_events_stack_in_their_order_but_a_pair_stands_side_by_side():
    at = rects(tree_of(Top="or A B G C", G="and D E"))
    assert at["A"].x == at["B"].x < at["G"].x < at["C"].x
    assert at["A"].y == at["G"].y == at["C"].y < at["B"].y
    assert at["D"].y == at["E"].y


def test_the_condition_of_an_inhibit_gate_stands_beside_it():
    at = rects(tree_of(Top="inhibit Spark Vapour"))
    assert at["Vapour"].y == at["Top"].y < at["Spark"].y
    assert 0 < at["Vapour"].x - at["Top"].right < 30
    assert at["Spark"].x == at["Top"].x


@pytest.mark.parametrize("seed", range(6))
def test_a_new_event_moves_no_gate_to_another_row_or_by_much_more_than_a_box(seed):
    project = random_tree(60, seed)
    top = project.trees["tree"].top
    before = rects(project, top)
    for key, gate in project.gates.items():
        after = rects(change(project, key, inputs=(*gate.inputs, "new")), top)
        for other in project.gates:
            assert abs(after[other].y - before[other].y) < before[other].height / 2
            assert abs(after[other].x - before[other].x) < 1.5 * before[other].width


def test_a_shared_gate_stays_at_home_when_it_gains_a_higher_use():
    project = tree_of(Top="or G Shared", G="and A Shared", Shared="or B C")

    def parent_of_b(homes):
        nodes = screen_page(project, "Top", homes=homes).draw().nodes
        return next(node.parent for node in nodes if node.key == "B")

    assert parent_of_b({"Shared": "G"}) == "G/Shared"
    assert parent_of_b({}) == parent_of_b({"Shared": "a deleted gate"}) == "Top/Shared"


def test_connectors_lie_within_the_rectangle_that_decides_whether_they_are_painted():
    project = random_tree(60)
    shapes = screen_page(project, project.trees["tree"].top).draw().shapes
    wirings = [shape for shape in shapes if isinstance(shape, Wiring)]
    assert len(wirings) > 3
    for rect, lines in wirings:
        assert all(rect.contains(point) for line in lines() for point in line.points)


def test_a_vote_does_not_count_a_dependency_that_is_drawn_under_it():
    project = tree_of(Top="at_least A B C Tie", Tie="dependency Power A")
    assert "2/3" in words(screen_page(project, "Top").draw().nodes[0])


@pytest.mark.parametrize(
    ("dormancy", "letters", "role"),
    [(0, "CSP", "cold"), (0.2, "WSP", "warm 0.2"), (1, "HSP", "hot")],
)
def test_a_spare_gate_says_how_its_spare_sleeps(dormancy, letters, role):
    project = change(tree_of(Top="spare A B"), "B", dormancy=dormancy)
    shown = words_by_key(screen_page(project, "Top").draw())
    assert letters in shown["Top"]
    assert f"spare 1, {role}" in shown["B"]


@pytest.mark.parametrize(("occurs", "word"), [(True, "on"), (False, "off")])
def test_a_house_event_says_how_it_is_set(occurs, word):
    project = change(tree_of(Top="and A H"), "H", kind=EventKind.HOUSE, data=HouseState(occurs))
    assert word in words_by_key(screen_page(project, "Top").draw())["H"]


def test_the_legend_explains_a_common_cause_and_the_right_half_of_a_what_if():
    wording, look = Wording("Pump", "", False, remark="CC"), Look(EventKind.BASIC, failed=True)
    meanings = [entry.meaning for entry in legend_of([wording], [look])]
    assert meanings == ["Basic event", "Member of a common-cause group", "Taken as failed"]
