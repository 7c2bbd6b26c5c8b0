import openpyxl
import pytest

import riskapp
from riskapp.formats.panel.judgements import add_judgements
from riskapp.formats.panel.questionnaire import write_questionnaire
from riskapp.formats.sheets.reader import read_workbook
from riskapp.model.edits.faulttree import Use, change, delete
from riskapp.model.event_data import Judgement
from riskapp.model.laws import Probability
from tests.model.edits.drawn_trees import tree_of

TREE = change(change(tree_of(Top="or BE1 BE2"), "BE1", label="Pump seizes"), "BE2", label="Fire")
RETURNED = "Event,Description,E1\nBE1,pump  SEIZES,Low\nBE2,Valve leaks,High"


@pytest.fixture
def returned(tmp_path):
    def write(text=RETURNED):
        (tmp_path / "returned.csv").write_text(text, encoding="utf-8")
        return tmp_path / "returned.csv"

    return write


def judged(project):
    return [event.name for event in project.events.values() if isinstance(event.data, Judgement)]


@pytest.mark.parametrize("heading", ["Event,Description", "ID,Name", "Event ID,Event", "BE,Label"])
def test_a_row_with_another_description_leaves_its_event_alone(returned, heading):
    path = returned(RETURNED.replace("Event,Description", heading))
    imported = add_judgements(TREE, read_workbook(path))
    assert judged(imported.project) == ["BE1"]
    assert imported.project.events["BE2"].data == Probability(0.1)
    assert [(h.event, h.description, h.label) for h in imported.held] == [
        ("BE2", "Valve leaks", "Fire")
    ]
    assert "cell B3: The answers on BE2 are held back" in imported.warnings[0]
    assert "measured data of BE1." in imported.warnings[1]


def test_with_every_answer_held_nothing_changes(returned):
    path = returned("Event,Description,E1\nBE2,Valve leaks,High\nBE9,Other,Low")
    imported = add_judgements(TREE, read_workbook(path))
    assert (imported.project, len(imported.held)) == (TREE, 1)


def test_with_nothing_to_compare_the_answers_are_taken(returned):
    path = returned("Event,Description,E1\nBE1,,Low\nBE2,Valve leaks,High")
    imported = add_judgements(change(TREE, "BE2", label=""), read_workbook(path))
    assert judged(imported.project) == ["BE1", "BE2"]
    assert any("descriptions of BE2 cannot be checked" in text for text in imported.warnings)


def test_answers_on_a_deleted_event_suggest_no_other(returned):
    imported = add_judgements(delete(TREE, [Use("Top", "BE2")]), read_workbook(returned()))
    assert imported.warnings[0].endswith("merged or renamed, so its answers are left out.")


@pytest.mark.parametrize("extension", [".xlsx", ".csv"])
@pytest.mark.parametrize("label", ["-5 V lost", "=A1", "Two\nlines", "007", "1.50", "Fuite d'été"])
def test_an_untouched_description_is_never_held(tmp_path, extension, label):
    project, path = change(TREE, "BE2", label=label), tmp_path / f"E1{extension}"
    write_questionnaire(project, path, blank=True)
    if extension == ".csv":
        path.write_bytes(path.read_bytes().rstrip() + b"Low")
    else:
        book = openpyxl.load_workbook(path)
        book.active["C3"] = "Low"
        book.save(path)
    assert judged(add_judgements(project, read_workbook(path)).project) == ["BE2"]


@pytest.mark.parametrize("option", [["--confirm", "BE2"], ["--confirm-all"]])
def test_the_commands_warn_until_the_answers_are_confirmed(run, returned, tmp_path, option):
    riskapp.save(TREE, project := tmp_path / "pumps.risk")
    for command in ("check", "analyze", "import"):
        warnings = run(command, project, returned(), "--json").json["warnings"]
        assert any("--confirm BE2" in warning for warning in warnings)
    assert judged(riskapp.load(project)) == ["BE1"]
    assert "held back" not in run("import", project, returned(), *option).err
    assert judged(riskapp.load(project)) == ["BE1", "BE2"]
