"""What a reviewer finds in a report, and what is kept out of it."""

from dataclasses import replace

import pytest

import riskapp
from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.analysis.tops.assess import assess
from riskapp.checking import check_project
from riskapp.display.table import Table
from riskapp.figures.results.summary import MIXED_WARNING, assumptions
from riskapp.figures.traceability import agreement_sentences, agreement_table
from riskapp.model.faulttree import CommonCauseGroup, CommonCauseModel, FaultTree
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.keys import by_key
from riskapp.model.laws import Probability
from riskapp.model.progress import Progress
from riskapp.reports.assembly import assemble
from riskapp.reports.document import Bullets, Exhibit, PlainTable, numbered_parts
from riskapp.reports.findings import ReportFindings
from riskapp.reports.writers.pages import lay_out
from tests.analysis.quantified import at_the_top, drawn, with_event
from tests.reports.test_reports import document_of, words_of

pytestmark = pytest.mark.filterwarnings("ignore::riskapp.RiskappWarning")


def tables_of(document):
    blocks = (block for part in numbered_parts(document) for block in part.blocks)
    contents = (block.content for block in blocks if isinstance(block, Exhibit))
    return {table.title: table for table in contents if isinstance(table, Table)}


def summary_of(document):
    return " ".join(item for b in document.summary if isinstance(b, Bullets) for item in b.items)


def imported(path):
    return riskapp.import_files(riskapp.Project(), path)


def test_the_cil_report_is_about_the_cil():
    document = document_of(riskapp.example("space-tug"), ["cil"])
    assert [b.heading for b in document.summary if isinstance(b, Bullets)] == ["Critical items"]
    listed = tables_of(document)["Critical items list"]
    assert (listed.columns[0].heading, len(listed.rows)) == ("Item", 51)
    assert all(row[0] for row in listed.rows)
    assert "No retention rationale is given yet." in listed.note
    for table in tables_of(document).values():
        assert all(
            any(cell not in (None, "") for cell in cells) for cells in zip(*table.rows, strict=True)
        )


def test_the_cil_report_warns_only_of_what_bears_on_the_list():
    document = document_of(riskapp.example("space-tug"), ["cil"])
    problems = " ".join(row[1] for row in tables_of(document)["Open problems of the model"].rows)
    assert "has no action" in problems
    assert "is not on the critical items list" in problems
    assert "has no event" not in problems
    assert "Left out, as not about the FMECA: 14 warnings." in document.summary[0]


def test_the_methods_name_the_measure_that_ranks_a_dynamic_tree(data):
    document = document_of(imported(data / "dynamic" / "dependencies.dft"), ["sensitivity"])
    methods = str(next(s for s in document.sections if s.title == "Methods").blocks)
    assert "ranked by criticality" in methods
    assert "Fussell-Vesely" not in methods


def test_each_critical_item_gets_a_page_with_its_rationale_and_a_line_to_sign(data):
    project = imported(data / "worksheets" / "ecss-suffixes.csv")
    (sheet,) = project.worksheets.values()
    modes = (replace(sheet.modes[0], rationale="Proof tested"), *sheet.modes[1:])
    project = replace(project, worksheets=by_key(replace(sheet, modes=modes)))
    document = assemble(
        ReportFindings(project, AnalysisOptions(), Progress()), ["cil"], "", item_pages=True
    )
    pages = [
        " ".join(mark.text for mark in words_of(page)) for page in lay_out(document, Progress())
    ]
    tank, latch, pyro = (page for page in pages if "Signature" in page)
    assert "Tank" in tank
    assert "Retention rationale Proof tested" in tank
    assert "Retention rationale None is given yet." in latch
    assert "Methods" not in pyro


def test_the_summary_covers_every_worksheet_and_counts_as_the_problems_list_does():
    worst = {"severity": 4, "occurrence": 1, "detection": 1}
    answers = ({}, {"rationale": "Proof tested"}, {"action_taken": "Doubled"})
    sheets = (
        Worksheet(
            name=f"Sheet {n}", modes=tuple(FailureMode(name="Fails", **worst, **a) for a in answers)
        )
        for n in range(11)
    )
    project = riskapp.Project(worksheets=by_key(*sheets))
    document = document_of(project, ["cil"])
    assert sum("has no action" in problem.message for problem in check_project(project)) == 11
    assert "In 11 worksheets, 33 of 33 failure modes are critical" in summary_of(document)
    assert "rationale for 11 critical failure modes" in summary_of(document)
    (by_worksheet,) = (block for block in document.summary if isinstance(block, PlainTable))
    assert by_worksheet.table.rows == [(f"Sheet {n}", 3, 3, 0, 1) for n in range(11)]


@pytest.mark.parametrize("topic", ["trees", "sensitivity"])
def test_event_data_is_printed_with_its_evidence(topic):
    project = drawn({"Top": "or A B"}, A=0.1, B="low")
    project = with_event(project, "A", source="Test 7", assumption="Dry", note="Old")
    table = tables_of(document_of(project, [topic]))["Events"]
    assert table.rows == [
        ["A", "Probability 0.1", "Test 7", "Dry", "Old"],
        ["B", "Judged by 1 expert: Low", "", "", ""],
    ]
    assert table.note == "No source is given for 1 of 2 events."


def test_single_points_are_tabulated_only_where_the_cut_sets_leave_them_out():
    names = [f"E{number}" for number in range(52)]
    project = drawn(
        {"Top": "or " + " ".join(names)}, **{name: 0.01 / (at + 1) for at, name in enumerate(names)}
    )
    tables = tables_of(document_of(project, ["sensitivity"]))
    assert [row[0] for row in tables["Minimal cut sets"].rows] == names[:50]
    assert [row[0] for row in tables["Further single points of failure"].rows] == names[50:]


def test_the_methods_are_those_that_the_report_uses(data):
    def methods(project):
        (part,) = (
            p for p in numbered_parts(document_of(project, ["sensitivity"])) if p.title == "Methods"
        )
        return [block.split(".")[0] for block in part.blocks if isinstance(block, str)]

    repaired = imported(data / "repair" / "ground-station" / "model.xml")
    assert methods(repaired) == ["Fault trees", "Importance", "Repair", "Averaging"]
    assert methods(drawn({"Top": "or A"}, A=0.1)) == ["Fault trees", "Importance"]


def test_the_summary_warns_once_of_a_mixed_tree_converted_at_the_top():
    project = at_the_top(drawn({"Top": "or A B"}, A="low", B=1e-5))
    text = summary_of(document_of(project, ["sensitivity"]))
    assert MIXED_WARNING in text
    assert text.count("orders of magnitude") == 1


def test_the_terms_are_those_that_the_report_uses():
    def terms(project):
        table = tables_of(document_of(project, ["sensitivity"]))["What the terms mean"]
        return {term for term, _ in table.rows}

    measured = terms(with_event(drawn({"Top": "or A B"}, A=0.1, B=0.2), "A", label="Does not fit"))
    assert {"RAW", "Fussell-Vesely", "Minimal cut set"} <= measured
    assert not {"FIM", "FIT", "FMECA"} & measured
    assert {"FIM", "FUIM", "Onisawa"} <= terms(drawn({"Top": "or A B"}, A="low", B="high"))


def test_a_critical_mode_of_another_tree_is_not_held_against_this_one():
    modes = [FailureMode(key=key, name=key, severity=4) for key in ("Mine", "Theirs", "Nobody's")]
    project = drawn({"Top": "or A", "Other": "or B"}, A=0.1, B=0.1)
    project = with_event(project, "A", failure_modes=("Mine",))
    project = replace(
        with_event(project, "B", failure_modes=("Theirs",)),
        trees=by_key(FaultTree(name="One", top="Top"), FaultTree(name="Two", top="Other")),
        worksheets=by_key(Worksheet(name="Sheet", modes=tuple(modes))),
    )
    result = assess(project, "Top")
    rows = agreement_table(project, result).rows
    assert [(row[0], row[-1]) for row in rows] == [("Both", "Mine"), ("FMECA only", "Nobody's")]
    assert "another tree or to an event tree: 1 critical" in agreement_sentences(project, result)[0]


def test_a_tree_with_a_common_cause_is_not_said_to_be_independent():
    project = drawn({"Top": "and A B"}, A=0.1, B=0.1)
    assert "Assumes independent events, and" in assumptions(assess(project, "Top"))
    group = CommonCauseGroup(
        name="Pumps",
        model=CommonCauseModel.BETA_FACTOR,
        members=("A", "B"),
        data=Probability(0.1),
        factors=(0.1,),
    )
    grouped = replace(project, common_causes=by_key(group))
    assert "apart from common causes" in assumptions(assess(grouped, "Top"))


def test_a_summary_of_every_topic_fits_the_first_page():
    document = document_of(riskapp.example("cubesat"))
    first = " ".join(mark.text for mark in words_of(lay_out(document, Progress())[0]))
    assert document.summary[-1] in first
    for figure in ("0.1295", "0.127", "0.01367", "0.006367", "2.001e-4", "10 of 14", "2141"):
        assert figure in first
