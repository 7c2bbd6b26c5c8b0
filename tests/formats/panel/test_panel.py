from dataclasses import replace

import openpyxl
import pytest

import riskapp
from riskapp.formats.importing import read_model
from riskapp.formats.openpsa.reader import add_open_psa
from riskapp.formats.panel.experts import add_experts, write_experts
from riskapp.formats.panel.judgements import add_judgements, looks_like_judgements
from riskapp.formats.panel.questionnaire import write_questionnaire
from riskapp.formats.sheets.reader import read_workbook
from riskapp.model.edits.experts import answers, put_term
from riskapp.model.edits.faulttree import change
from riskapp.model.errors import InputError
from riskapp.model.experts import Term
from riskapp.model.laws import Probability
from riskapp.model.project import Project
from tests.analysis.events.models import named


@pytest.fixture
def tree(data):
    return add_open_psa(Project(), [data / "panel" / "tree.xml"]).project


@pytest.fixture
def panel(tree, data):
    project = add_experts(tree, read_workbook(data / "panel" / "experts.csv")).project
    return add_judgements(project, read_workbook(data / "panel" / "judgements.csv")).project


@pytest.fixture
def sheet(tmp_path):
    def read(text):
        (tmp_path / "Returned.csv").write_text(text, encoding="utf-8")
        return read_workbook(tmp_path / "Returned.csv")

    return read


def said(project):
    return {
        (project.events[event].name, project.experts[expert].name): project.terms[term].name
        for event, expert, term in answers(project)
    }


def profiles(project):
    return [replace(expert, key="") for expert in project.experts.values()]


def test_profiles_and_judgements_join_in_either_order(tree, panel, data):
    judged = add_judgements(tree, read_workbook(data / "panel" / "judgements.csv"))
    both = add_experts(judged.project, read_workbook(data / "panel" / "experts.csv"))
    assert judged.warnings == both.warnings == ()
    assert (said(both.project), profiles(both.project)) == (said(panel), profiles(panel))
    assert (len(said(panel)), said(panel)["PumpA", "E4"]) == (28, "Reasonably high")


def test_the_experts_list_round_trips(panel, tmp_path):
    write_experts(panel, tmp_path / "experts.xlsx")
    imported = add_experts(Project(), read_workbook(tmp_path / "experts.xlsx"))
    assert profiles(imported.project) == profiles(panel)


def test_experts_as_people_list_them(sheet):
    text = "Name;Role;Experience;Degree;Weight (%)\nE1;Director;20+;PhD;25\nE2;Pilot;2,5 yr;MSc;"
    imported = add_experts(Project(), sheet(text))
    assert [(e.years, e.weight) for e in profiles(imported.project)] == [(20, 0.25), (2.5, None)]
    assert "row 3: Expert E2: The title 'Pilot' has no score" in imported.warnings[0]


def test_a_given_score_round_trips_and_stays_only_with_its_title(sheet, tmp_path):
    text = "Expert,Title,Title score (1-5),Degree,Education score\nE1,Pilot,4,Abitur,1\n"
    imported = add_experts(Project(), sheet(text + "E2,Cook,9,PhD,"))
    scored = imported.project
    assert [(e.title_score, e.education_score) for e in profiles(scored)] == [(4, 1), (None, None)]
    assert "cell C3: '9' is not a score" in imported.warnings[0]
    write_experts(scored, tmp_path / "experts.xlsx")
    again = add_experts(Project(), read_workbook(tmp_path / "experts.xlsx")).project
    assert profiles(again) == profiles(scored)
    for title, score in (("Pilot", 4), ("Purser", None)):
        project = add_experts(scored, sheet(f"Expert,Title\nE1,{title}")).project
        assert profiles(project)[0].title_score == score


def test_the_result_says_which_score_it_assumed(data, tmp_path):
    experts = tmp_path / "experts.csv"
    experts.write_text((data / "panel/experts.csv").read_text().replace("Professor", "Pilot", 1))
    files = data / "panel/tree.xml", experts, data / "panel/judgements.csv"
    with pytest.warns(riskapp.RiskappWarning, match="'Pilot' has no score, so 3 of 5 is assumed"):
        riskapp.analyze(read_model(files).project)


@pytest.mark.parametrize(
    ("rows", "words"),
    [("E1,5-10", "cell B2.*not one number"), ("E1,-3", "row 2"), ("E1,1\ne1,2", "also in row 2")],
)
def test_a_bad_profile_is_refused_with_its_place(sheet, rows, words):
    with pytest.raises(InputError, match=words):
        add_experts(Project(), sheet(f"Expert,Years\n{rows}"))


@pytest.mark.parametrize("extension", [".xlsx", ".csv"])
def test_the_panels_questionnaire_round_trips(tree, panel, tmp_path, extension):
    write_questionnaire(panel, path := tmp_path / f"questionnaire{extension}")
    assert said(add_judgements(tree, read_workbook(path)).project) == said(panel)
    imported = add_judgements(panel, read_workbook(path))
    assert (imported.project, imported.warnings) == (panel, ())


def test_one_expert_fills_in_a_blank_questionnaire(panel, tmp_path):
    write_questionnaire(panel, path := tmp_path / "E5.xlsx", blank=True)
    assert looks_like_judgements(read_workbook(path))
    book = openpyxl.load_workbook(path)
    (drop_down,) = book.active.data_validations.dataValidation
    assert "Reasonably low" in drop_down.formula1
    assert [cell.value for cell in book.active["C"]] == ["Your name here", *[None] * 7]
    book.active["C2"] = "High"
    book.save(path)
    imported = add_judgements(panel, read_workbook(path))
    assert said(imported.project) == said(panel) | {(book.active["A2"].value, "E5"): "High"}
    assert "file's name, 'E5'" in imported.warnings[0]


def test_a_questionnaire_carries_its_own_scale(tree, panel, tmp_path):
    edited = put_term(panel, Term(name="Remote", triangle=(0, 0.01, 0.02)))
    write_questionnaire(edited, path := tmp_path / "questionnaire.xlsx")
    fresh = add_judgements(tree, read_workbook(path)).project
    assert [t.triangle for t in fresh.terms.values()] == [t.triangle for t in edited.terms.values()]
    assert "scale of terms differs" in add_judgements(panel, read_workbook(path)).warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        "Title\n\nEVENT;E1;Who said so\n pumpa ;VERY-LOW;a colleague",
        "No.,Event,Expert,Judgement\n1,PumpA,E1,very low",
        "ID,Name,E1\nPumpA,Pump A,Very low",
        "Event,E1\nPumpA,VL",
    ],
)
def test_judgements_as_people_lay_them_out(tree, sheet, text):
    assert looks_like_judgements(sheet(text))
    assert said(add_judgements(tree, sheet(text)).project) == {("PumpA", "E1"): "Very low"}


def test_unknown_terms_are_an_error_that_lists_their_cells(tree, sheet):
    with pytest.raises(InputError) as refusal:
        add_judgements(tree, sheet("Event,E1,E2\nPumpA,Low,Moderat\nBus,Sometimes,Low"))
    assert all(words in str(refusal.value) for words in ("C2", "B3", "Did you mean 'Moderate'"))


def test_unknown_events_replaced_data_and_changed_answers_are_warned_about(panel, sheet):
    project = change(panel, named(panel, "Leak").key, data=Probability(0.1))
    imported = add_judgements(project, sheet("Event,E1\nLeak,Low\nPumpC,Low\nBus,High\nS1,"))
    unknown, replaced, changed = imported.warnings
    assert "replace the measured data of Leak" in replaced
    assert "cell A3: There is no event 'PumpC'" in unknown
    assert "E1 on Bus" in changed
    assert said(imported.project)["S1", "E1"] == "Low"


def test_a_workbook_with_profiles_and_a_sheet_for_each_expert(tree, tmp_path):
    book = openpyxl.Workbook()
    for rows in (
        [["Name", "Title", "Years", "Education"], ["E1", "Manager", 9, "PhD"], ["E2", 1, 1, 1]],
        [["Event", "E1"], ["Bus", "Low"]],
        [["Event", "E2"], ["Bus", "High"]],
    ):
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "panel.xlsx")
    project = add_judgements(tree, read_workbook(tmp_path / "panel.xlsx")).project
    assert said(project) == {("Bus", "E1"): "Low", ("Bus", "E2"): "High"}
    assert [expert.years for expert in project.experts.values()] == [9, 1]


@pytest.mark.parametrize(
    ("heading", "cell", "years"),
    [
        ("Experience (months)", "36", 3),
        ("Months of experience", "18", 1.5),
        ("Years", "10-19", 10),
        ("Years", "5 to under 10 years", 5),
        ("Years", "<2", 0),
    ],
)
def test_experience_in_months_or_as_a_band(sheet, heading, cell, years):
    (expert,) = profiles(add_experts(Project(), sheet(f"Expert,{heading}\nE1,{cell}")).project)
    assert expert.years == years


def test_one_per_cent_is_not_the_whole(sheet):
    project = add_experts(Project(), sheet("Expert,Weight (%)\nE1,60\nE2,39\nE3,1")).project
    assert [expert.weight for expert in profiles(project)] == [0.6, 0.39, 0.01]


def test_a_summary_column_is_no_expert(tree, sheet):
    text = "Event,E1,E2,Consensus,Confidence\nBus,1 - Very low,Low (L),Low,High"
    imported = add_judgements(tree, sheet(text))
    assert said(imported.project) == {("Bus", "E1"): "Very low", ("Bus", "E2"): "Low"}
    assert "'Consensus' names no expert" in imported.warnings[0]


def test_answers_with_the_events_across_are_not_taken_for_profiles(tree, sheet):
    with pytest.raises(InputError, match="Transpose"):
        add_experts(tree, sheet("Expert,Bus,Leak\nE1,Low,High"))


def test_numbers_under_an_unknown_heading_ask_for_a_known_one(tree, sheet):
    with pytest.raises(InputError, match=r"cell B1.*'Reliability'.*Head it 'Probability'"):
        add_judgements(tree, sheet("Event,Reliability\nBus,0.999"))
