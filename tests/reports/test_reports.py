import errno
import os
import re
import shutil
import subprocess
import zipfile
from dataclasses import replace

import docx
import lxml.html
import openpyxl
import pytest

import riskapp
from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.display.chart import Chart
from riskapp.display.table import Column, Table
from riskapp.figures.diagram.text import text_width
from riskapp.formats.shipped import EXAMPLES, example_path
from riskapp.model.progress import Progress
from riskapp.model.title_block import TitleBlock
from riskapp.reports import paper
from riskapp.reports.assembly import assemble
from riskapp.reports.contents import EXTENSIONS, TOPICS
from riskapp.reports.document import Document, Facts, ReportSection, numbered_parts
from riskapp.reports.findings import ReportFindings
from riskapp.reports.writers.pages import Picture, Words, lay_out

pytestmark = pytest.mark.filterwarnings("ignore::riskapp.RiskappWarning")


def text_of(path):
    """Read a report back with a program that did not write it."""
    if path.suffix == ".pdf":
        if not shutil.which("pdftotext"):
            pytest.skip("needs poppler's pdftotext")
        text = subprocess.check_output(["pdftotext", "-raw", path, "-"]).decode()
    elif path.suffix == ".html":
        text = " ".join(lxml.html.parse(path).getroot().body.itertext())
    elif path.suffix == ".docx":
        text = " ".join(docx.Document(path).element.xpath("//w:t/text()"))
    else:
        cells = [cell for sheet in openpyxl.load_workbook(path) for row in sheet for cell in row]
        assert not [cell for cell in cells if cell.data_type == "f"]
        text = " ".join(str(cell.value) for cell in cells if cell.value is not None)
    return " ".join(text.split())


def document_of(project, topics=tuple(TOPICS)):
    return assemble(ReportFindings(project, AnalysisOptions(), Progress()), topics, "Unnamed")


def words_of(page):
    return [mark for mark in page.marks if isinstance(mark, Words)]


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_users_text_shows_as_typed(run, data, tmp_path, extension):
    project = riskapp.import_files(riskapp.Project(), data / "spreadsheets" / "stays-text.csv")
    title = TitleBlock(name="Entraînement Δλμ", author="<i>R&D</i>\x07")
    riskapp.save(replace(project, title=title), tmp_path / "p.risk")
    assert run("report", tmp_path / "p.risk", "-o", tmp_path / f"r{extension}").status == 0
    text = text_of(tmp_path / f"r{extension}")
    for typed in ("=1+1", "<b>5 V</b> & ground swapped", "-28 V bus sags", "@ end of life, $x_1$"):
        assert typed in text
    assert "Entraînement Δλμ" in text
    assert "<i>R&D</i>" in text


@pytest.mark.parametrize("name", EXAMPLES)
def test_nothing_leaves_the_page_and_the_contents_are_right(name):
    document = document_of(riskapp.example(name))
    pages = lay_out(document, Progress())
    for page in pages:
        width, height = paper.text_area(page.landscape)
        for mark in words_of(page):
            assert mark.x + text_width(mark.text, mark.size, mark.bold) <= width + 1, mark
            assert mark.y + mark.size <= height + 1, mark
        for mark in (mark for mark in page.marks if isinstance(mark, Picture)):
            assert mark.x >= -1
            assert mark.y + mark.height <= height + 1
    assert any("listed at the end" in w.text or "no open" in w.text for w in words_of(pages[0]))
    for page in pages:
        pictures = [mark for mark in page.marks if isinstance(mark, Picture)]
        if len(pictures) == 1 and isinstance((chart := pictures[0]).content, Chart):
            has_company = any(mark.y > chart.y for mark in words_of(page))
            assert has_company or chart.y + chart.height > paper.text_area(page.landscape)[1] / 2
    front = [words_of(page) for page in pages[:4]]
    for part in numbered_parts(document):
        start = f"{part.number} {part.title}"[:30]
        words, entry = next((w, mark) for w in front for mark in w if mark.text.startswith(start))
        number = next(int(m.text) for m in words if m.y == entry.y and m.text.isdigit())
        assert any(m.starts_part and m.text.startswith(start) for m in words_of(pages[number - 1]))


def test_presets_hold_their_sections_and_empty_ones_are_left_out(data):
    def chapters(document):
        return [part.title for part in numbered_parts(document) if part.level == 1][:-2]

    tug = replace(riskapp.example("space-tug"), title=TitleBlock())
    assert chapters(document_of(tug, ["cil"])) == ["Critical items"]
    sensitivity = ["Results: Loss of mission (LOM)", "The panel of experts", "Event data"]
    assert chapters(document_of(tug, ["sensitivity"])) == sensitivity
    tree = riskapp.import_files(riskapp.Project(), data / "open-psa" / "common-cause.xml")
    assert chapters(document_of(tree)) == ["Fault trees", "Event data", "Results: NoCooling"]
    assert chapters(document_of(riskapp.Project())) == []


def test_the_report_has_the_commands_numbers_and_needs_no_other_file(run, data, tmp_path):
    model = data / "open-psa" / "common-cause.xml"
    assert run("report", model, "-o", tmp_path / "r.html", "--author", "RAMS team").status == 0
    (result,) = run("analyze", model, "--json").json["results"]
    text = text_of(tmp_path / "r.html")
    assert f"probability of {result['probability']:.4g}" in text
    assert "RAMS team" in text
    assert "PumpGroup" in text
    targets = re.findall(r'(?:src|href)="(.{5})', (tmp_path / "r.html").read_text("utf-8"))
    assert {target[0] if target[0] == "#" else target for target in targets} == {"#", "data:"}


def test_word_repeats_headers_turns_wide_tables_and_numbers_pages(run, tmp_path):
    run("report", example_path("space-tug"), "-o", tmp_path / "r.docx", "--only", "fmeca")
    word = docx.Document(tmp_path / "r.docx")
    assert word.tables[1]._tbl.xpath("w:tr[1]/w:trPr/w:tblHeader")
    assert len(word.tables[1].rows) == 57
    assert any(section.page_width > section.page_height for section in word.sections)
    assert b"NUMPAGES" in zipfile.ZipFile(tmp_path / "r.docx").read("word/footer1.xml")


def test_no_word_of_a_huge_table_is_lost_and_each_page_has_its_header():
    columns = [Column(f"Heading{n}") for n in range(30)]
    long_text = " ".join(f"w{n}" for n in range(3000))
    table = Table("Huge", columns, [["first", *["wide words here"] * 28, long_text]])
    pages = lay_out(Document("T", "", Facts(()), "", [], [ReportSection("S", [table])]), Progress())
    printed = {word for page in pages for mark in words_of(page) for word in mark.text.split()}
    assert printed >= {*long_text.split(), *(column.heading for column in columns)}
    assert all(any(mark.text == "Heading0" for mark in words_of(page)) for page in pages[2:])


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_a_full_disk_leaves_the_previous_report_whole(run, data, tmp_path, monkeypatch, extension):
    def no_space(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = tmp_path / f"r{extension}"
    path.write_bytes(b"previous")
    monkeypatch.setattr(os, "fsync", no_space)
    outcome = run("report", data / "spreadsheets" / "qualitative.xlsx", "-o", path)
    assert outcome.status == 1
    assert "cannot be written (No space left" in outcome.err
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"previous"]


def test_a_column_with_more_text_gets_more_of_the_width():
    rows = [["Seal leaks " * 4, "Replace the seal " * 12, "1"]] * 3
    (band,) = paper.bands(Table("T", [Column(name) for name in "ABC"], rows), 400)
    assert sum(band.widths) == pytest.approx(400)
    assert band.widths[1] > 2 * band.widths[0] > 2 * band.widths[2]
