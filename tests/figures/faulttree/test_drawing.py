from dataclasses import replace

import pytest

from riskapp.analysis.prepare.failures import path_of_failures
from riskapp.analysis.quantify.results import NodeValue
from riskapp.figures.diagram.shapes import Rect, Text
from riskapp.figures.diagram.text import text_width
from riskapp.figures.faulttree.drawing import Marks, screen_page, tree_sheets, whole_pages
from riskapp.figures.faulttree.symbols import SYMBOL_NAMES, Sign, draw_symbol
from riskapp.model.edits.faulttree import change
from riskapp.model.faulttree import CommonCauseGroup, CommonCauseModel
from riskapp.model.keys import by_key
from tests.model.edits.drawn_trees import chain, random_tree, tree_of

PUMPS = tree_of(Top="or Both Leak", Both="and A B", A="or PumpA Bus", B="or PumpB Bus")


def words(node):
    return [
        line for shape in node.shapes if isinstance(shape, Text) for line in shape.lines if line
    ]


def words_by_key(diagram):
    return {node.key: words(node) for node in diagram.nodes}


def test_every_kind_has_its_own_symbol_or_says_its_vote():
    symbols = [*SYMBOL_NAMES, *Sign]
    assert len({repr(draw_symbol(kind, Rect(0, 0, 9, 9))) for kind in symbols}) == len(symbols) - 1
    assert "2/3" in words_by_key(screen_page(tree_of(Top="at_least A B C"), "Top").draw())["Top"]


def test_repeats_common_causes_ranks_and_what_ifs_are_marked_in_words_too():
    group = CommonCauseGroup(name="P", model=CommonCauseModel.BETA_FACTOR, members=("PumpA",))
    page = screen_page(replace(PUMPS, common_causes=by_key(group)), "Top")
    shown = words_by_key(page.draw(Marks(ranks={"Leak": 1}, states={"PumpB": True})))
    assert "×2" in shown["Bus"]
    assert "CC" in shown["PumpA"]
    assert "1" in shown["Leak"]
    assert "failed" in shown["PumpB"]


@pytest.mark.parametrize(
    ("value", "text"), [(0.12345, "0.123"), (1.234e-12, "1.2e-12"), (1 - 2e-9, "1−2e-9"), (1, "1")]
)
def test_a_value_is_short_but_never_rounded_to_0_or_1(value, text):
    diagram = screen_page(PUMPS, "Top").draw(Marks(values={"Top": NodeValue(value)}))
    assert text in words(diagram.nodes[0])


def test_no_text_is_wider_than_its_room():
    project = random_tree(200, repeats=0.5)
    diagram = screen_page(project, project.trees["tree"].top, [(1150, 700)], names=True).draw()
    for text in (s for node in diagram.nodes for s in node.shapes if isinstance(s, Text)):
        assert max(text_width(line, text.size, text.bold) for line in text.lines) <= text.rect.width


def test_a_shared_gate_is_expanded_once():
    layers = {f"{side}{n}": f"or L{n + 1} R{n + 1}" for n in range(60) for side in "LR"}
    project = tree_of(Top="and L0 R0", **layers)  # 2**61 paths.
    assert len(screen_page(project, "Top", [(1150, 700)]).draw().nodes) == 1 + 2 * 121


def test_a_cycle_an_undefined_input_and_an_input_given_twice_still_draw():
    project = change(tree_of(Top="or G A A", G="and Top B"), "G", inputs=("Top", "missing"))
    nodes = screen_page(project, "Top").draw().nodes
    assert [node.text for node in nodes] == ["Top", "G", "A", "A", "Top", "Undefined input"]
    assert len(tree_sheets(project, "Top", 1000, 700)) == 1


def test_a_chain_of_5000_gates_draws():
    assert len(screen_page(chain(5000), "G0", [(1150, 700)]).draw().nodes) == 10_001


def test_a_gate_with_its_own_page_is_a_transfer_to_it():
    project = change(PUMPS, "Both", own_page=True)
    assert list(words_by_key(screen_page(project, "Top").draw())) == ["Top", "Both", "Leak"]
    assert [page.title for page in whole_pages(project, "Top", 1000)] == ["Tree", "Both"]
    first, second = tree_sheets(project, "Top", 1000, 700)
    assert "sheet 2" in words_by_key(first)["Both"]
    assert second.title == "Tree, sheet 2 of 2: Both"


def test_sheets_hold_the_whole_tree_and_each_transfer_names_the_right_sheet():
    project = random_tree(400, repeats=0.3)
    sheets = tree_sheets(project, project.trees["tree"].top, 760, 1000)
    inputs, transfers = {}, 0
    for sheet in sheets:
        assert sheet.width <= 760.01
        assert sheet.height <= 1000
        keys = {node.id: node.key for node in sheet.nodes}
        for node in sheet.nodes[1:]:
            inputs.setdefault(keys[node.parent], []).append(node.key)
            for number in (word[6:] for word in words(node) if word.startswith("sheet ")):
                transfers += 1
                assert sheets[int(number) - 1].nodes[0].key == node.key
    assert transfers == len(sheets) - 1 > 3
    assert inputs == {key: list(gate.inputs) for key, gate in project.gates.items()}


def test_a_cut_set_lights_only_the_gates_that_it_sets_off():
    project = tree_of(Top="or G H", G="and A B", H="and A C")
    assert path_of_failures(project, "Top", ["A", "B"]) == {"Top", "G", "A", "B"}
    assert path_of_failures(project, "Top", ["A"]) == {"Top", "G", "H", "A"}


def test_a_gate_with_more_inputs_than_fit_a_sheet_says_where_they_go_on():
    project = tree_of(Top=" ".join(["or", *(f"E{number}" for number in range(200))]))
    first, second = tree_sheets(project, "Top", 1200, 790)
    assert "+ sheet 2" in words(first.nodes[0])
    assert second.title == "Tree, sheet 2 of 2, continued"


def test_a_drawing_says_whether_its_numbers_are_probabilities_or_scores():
    def note(value):
        return screen_page(PUMPS, "Top").draw(Marks(values={"Top": value})).shapes[-1].lines

    assert note(NodeValue(0.2)) == ("Numbers are probabilities.",)
    assert note(NodeValue(0.2, (0.1, 0.2, 0.3))) == ("Numbers are possibility scores.",)


def test_scores_are_marked_among_probabilities_with_a_whole_note_however_narrow_the_tree():
    values = {"A": NodeValue(0.0258), "B": NodeValue(0.153, (0.08, 0.15, 0.23))}
    diagram = screen_page(tree_of(Top="or A B"), "Top").draw(Marks(values=values))
    assert words_by_key(diagram) == {
        "Top": ["Top", "OR"],
        "A": ["A", "0.0258"],
        "B": ["B", "~0.153"],
    }
    note = diagram.shapes[-1]
    assert " ".join(note.lines).endswith("are probabilities.")
    assert max(node.rect.bottom for node in diagram.nodes) < note.rect.y
    assert note.rect.bottom < diagram.height
