"""A doubt about a number reaches the reader of the report."""

from dataclasses import replace

import riskapp
from riskapp.analysis.acceptances import accept_warnings
from riskapp.analysis.fmeca.risk import assumption
from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.checking import review_project
from riskapp.figures.diagram.shapes import Diagram
from riskapp.figures.results.summary import MIXED_WARNING
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.fmeca_schemes import THESIS
from riskapp.model.keys import by_key
from riskapp.model.progress import Progress
from riskapp.reports.document import numbered_parts
from riskapp.reports.findings import ReportFindings
from tests.analysis.quantified import at_the_top, drawn
from tests.figures.faulttree.looking import all_text
from tests.reports.test_contents import summary_of, tables_of
from tests.reports.test_reports import document_of

WORST = FailureMode(name="Bursts", severity=4, occurrence=1, detection=1)


def with_modes(*modes, scheme=THESIS):
    return riskapp.Project(worksheets=by_key(Worksheet(name="Sheet", scheme=scheme, modes=modes)))


def blocks_of(document, title):
    return next(part.blocks for part in numbered_parts(document) if part.title == title)


def test_a_results_warning_is_in_the_summary_and_at_the_end():
    project = drawn({"Top": "or A B C"}, A="very-high", B="very-high", C="very-high")
    (warning,) = ReportFindings(project, AnalysisOptions(), Progress()).outcome("Top").warnings
    document = document_of(project, ["trees"])
    assert f"Warning: {warning}" in summary_of(document)
    assert blocks_of(document, "Open warnings")[0].items == [warning]


def test_a_drawing_of_converted_data_carries_the_warning():
    project = at_the_top(drawn({"Top": "or A B"}, A="low", B=1e-5))
    (figure,) = blocks_of(document_of(project, ["trees"]), "Tree")
    assert isinstance(figure.content, Diagram)
    assert MIXED_WARNING in all_text(figure.content)


def test_the_summary_counts_undecided_failure_modes():
    document = document_of(with_modes(WORST, FailureMode(name="Leaks")), ["cil"])
    assert "Undecided, and not cleared: 1 failure mode" in summary_of(document)


def test_an_assumed_scale_heads_the_critical_items():
    scheme = replace(THESIS, severity=replace(THESIS.severity, assumed=True))
    document = document_of(with_modes(WORST, scheme=scheme), ["cil"])
    assert blocks_of(document, "Critical items") == [f"Sheet: {assumption(scheme)}"]


def test_an_accepted_warning_is_listed_with_its_reason():
    project = with_modes(WORST)
    warning = review_project(project, Progress()).warnings[0]
    document = document_of(accept_warnings(project, [warning], "Flown before"), ["cil"])
    (row,) = tables_of(document)["Warnings that the analyst has accepted"].rows
    assert row[:3] == (warning.place, warning.message, "Flown before")
