"""The logo, marking, approvals and revisions of a report, and a company's Word template."""

import zipfile
from dataclasses import replace

import docx
import openpyxl
import pytest
from docx.shared import Cm, Pt
from PySide6.QtGui import QImage

import riskapp
from riskapp.model.title_block import Approval, Revision, TitleBlock
from riskapp.reports.contents import EXTENSIONS
from tests.reports.test_reports import text_of

pytestmark = pytest.mark.filterwarnings("ignore::riskapp.RiskappWarning")

MARKING = "R&D only"
TITLE = TitleBlock(
    document_number="RA-42",
    marking=MARKING,
    approvals=(Approval(role="Checked", name="=Safety office"),),
    revisions=(Revision(revision="A", change="First issue"),),
)


@pytest.fixture
def project(data, tmp_path):
    read = riskapp.import_files(riskapp.Project(), data / "worksheets" / "ecss-categories.csv")
    riskapp.save(replace(read, title=TITLE), tmp_path / "p.risk")
    return tmp_path / "p.risk"


@pytest.fixture
def template(tmp_path):
    """As Word saves one: with its own type, and without the styles that it never used."""
    word = docx.Document()
    word.add_paragraph("Type here")
    word.sections[0].header.paragraphs[0].text = "Letterhead"
    word.add_section().left_margin = Cm(5)
    word.styles["Heading 1"].font.size = Pt(30)
    for name in ("List Bullet", "Caption", "Heading 2", "Title"):
        word.styles[name].delete()
    word.save(tmp_path / "t.docx")
    with (
        zipfile.ZipFile(tmp_path / "t.docx") as old,
        zipfile.ZipFile(tmp_path / "t.dotx", "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"document.main", b"template.main"))
    return tmp_path / "t.dotx"


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_every_format_prints_the_document_data(run, project, tmp_path, extension):
    picture = QImage(3000, 500, QImage.Format.Format_RGB32)
    picture.fill(0x2166AC)
    picture.save(str(tmp_path / "logo.jpg"))
    path = tmp_path / f"r{extension}"
    assert run("report", project, "-o", path, "--logo", tmp_path / "logo.jpg").status == 0
    text = text_of(path)
    for printed in ("RA-42", MARKING, "=Safety office", "Signature", "First issue"):
        assert printed in text
    if extension == ".pdf":
        assert text.count(MARKING) == text.count("Page ") + 1
        assert b"/Width 880" in path.read_bytes()
    elif extension == ".docx":
        word = docx.Document(path)
        assert {section.header.paragraphs[0].text for section in word.sections} == {MARKING}
        assert word.inline_shapes[0].width == 220 * 9525
    elif extension == ".xlsx":
        assert all("R&&D only" in s.oddHeader.center.text for s in openpyxl.load_workbook(path))
    else:
        assert '<img alt="Logo" width="220"' in path.read_text("utf-8")


def test_word_takes_a_templates_styles_header_and_margins(run, project, template, tmp_path):
    assert run("report", project, "-o", tmp_path / "r.docx", "--template", template).status == 0
    word = docx.Document(tmp_path / "r.docx")
    assert word.styles["Heading 1"].font.size == Pt(30)
    assert "Type here" not in text_of(tmp_path / "r.docx")
    for section in word.sections:
        assert [line.text for line in section.header.paragraphs] == ["Letterhead", MARKING]
        assert "RA-42" in section.footer.paragraphs[-1].text
        assert section.left_margin.cm == pytest.approx(5, abs=0.01)
    page = word.sections[0]
    room = page.page_width - page.left_margin - page.right_margin
    assert sum(column.width for column in word.tables[0].columns) <= room * 1.001


@pytest.mark.parametrize(
    ("option", "message"), [("--template", "as a Word template"), ("--logo", "as a picture")]
)
@pytest.mark.parametrize("wrong", ["stays-text.csv", "letters.xlsx"])
def test_a_wrong_file_is_refused_by_name(run, project, data, tmp_path, option, message, wrong):
    outcome = run(
        "report", project, "-o", tmp_path / "r.docx", option, data / "spreadsheets" / wrong
    )
    assert (outcome.status, wrong in outcome.err, message in outcome.err) == (1, True, True)
    assert not (tmp_path / "r.docx").exists()


def test_a_template_is_never_overwritten(run, project, template):
    own = template.with_suffix(".docx")
    before = own.read_bytes()
    assert run("report", project, "-o", own, "--template", own).status == 1
    assert own.read_bytes() == before
