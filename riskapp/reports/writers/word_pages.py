"""The styles, pages, headers and footers of a Word report: ours, or those of a template."""

import docx
from docx.document import Document as WordDocument
from docx.enum.section import WD_ORIENT
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml.ns import qn
from docx.section import Section as WordSection
from docx.shared import Emu, Pt, RGBColor
from docx.text.paragraph import Paragraph

from riskapp.reports import paper
from riskapp.reports.document import Document, printable
from riskapp.reports.writers import word_markup as markup
from riskapp.reports.writers.word_template import open_template

_EMU = 9525  # To the pixel.
_HEADER_ROOM = 50  # A template's header and footer may reach past its margins.
# Size in points, bold, colour, and the space before and after.
_STYLES = {
    "Normal": (9.5, False, "000000", 0, 6),
    "Title": (20, True, paper.ACCENT, 0, 4),
    "Subtitle": (13, False, paper.MUTED, 0, 8),
    "Heading 1": (14, True, paper.ACCENT, 12, 4),
    "Heading 2": (11.5, True, paper.ACCENT, 8, 3),
    "Heading 3": (10, True, paper.ACCENT, 6, 2),
    "Caption": (9, True, "000000", 8, 3),
    "Footer": (7.5, False, paper.MUTED, 0, 0),
    "Imprint": (7.5, False, paper.MUTED, 0, 0),  # Our line in a template's footer.
    "Marking": (7.5, True, "000000", 0, 0),
    "Note": (8, False, paper.MUTED, 0, 3),
    "Contents": (9.5, False, "000000", 0, 2),
    markup.CELL_STYLE: (8, False, "000000", 1.5, 1.5),
}


class WordPages:
    """An empty Word document that is ready for a report, and the page that is being filled."""

    def __init__(self, document: Document) -> None:
        template = document.word_template
        self._footer, self._is_ours = printable(document.footer), template is None
        self.word: WordDocument = open_template(template) if template else docx.Document()
        self.landscape = False
        self._section = section = self.word.sections[0]
        self._set_styles()
        if self._is_ours or not (section.page_width and section.page_height):
            _make_a4(section)
        self._set_up_page()
        places = [(section.header, section.footer)]
        if section.different_first_page_header_footer:
            places.append((section.first_page_header, section.first_page_footer))
        if self.word.settings.odd_and_even_pages_header_footer:
            places.append((section.even_page_header, section.even_page_footer))
        for header, footer in places:
            if document.marking:
                line = header.add_paragraph() if template else header.paragraphs[0]
                line.style, line.alignment = "Marking", WD_ALIGN_PARAGRAPH.CENTER
                line.add_run(printable(document.marking))
            if template:
                has_number = "PAGE" in header._element.xml + footer._element.xml
                line = footer.add_paragraph(self._footer, "Imprint")
                if not has_number:
                    _add_page_number(line, " · ")

    @property
    def room(self) -> tuple[float, float]:
        """The width and height inside the margins, in pixels."""
        page = self._section
        width = (page.page_width or 0) - (page.left_margin or 0) - (page.right_margin or 0)
        height = (page.page_height or 0) - (page.top_margin or 0) - (page.bottom_margin or 0)
        return width / _EMU, height / _EMU - (0 if self._is_ours else _HEADER_ROOM)

    def turn(self, landscape: bool) -> None:
        self._section, self.landscape = self.word.add_section(), landscape
        self._section.different_first_page_header_footer = False
        for restart in self._section._sectPr.xpath("w:pgNumType[@w:start]"):
            del restart.attrib[qn("w:start")]
        self._set_up_page()

    def _set_up_page(self) -> None:
        section = self._section
        sides = sorted((section.page_width or Emu(0), section.page_height or Emu(0)))
        section.page_width, section.page_height = reversed(sides) if self.landscape else sides
        section.orientation = WD_ORIENT.LANDSCAPE if self.landscape else WD_ORIENT.PORTRAIT
        if self._is_ours:
            section.footer.is_linked_to_previous = False
            line = section.footer.paragraphs[0]
            stops = line.paragraph_format.tab_stops
            stops.add_tab_stop(length(self.room[0]), WD_TAB_ALIGNMENT.RIGHT)
            line.add_run(self._footer)
            _add_page_number(line, "\t")

    def _set_styles(self) -> None:
        """A template keeps each style that it has."""
        styles = self.word.styles
        for name, (size, bold, colour, before, after) in _STYLES.items():
            if name not in styles:
                base = styles.default(WD_STYLE_TYPE.PARAGRAPH)
                is_heading = name.startswith("Heading")
                styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, is_heading).base_style = base
            elif not self._is_ours:
                continue
            style = styles[name]
            if self._is_ours:
                for themed in style.element.findall(f".//{qn('w:rFonts')}"):
                    themed.getparent().remove(themed)
                style.font.name = "Arial"
            style.font.size, style.font.bold = Pt(size), bold
            style.font.italic, style.font.color.rgb = False, RGBColor.from_string(colour)
            look = style.paragraph_format
            look.space_before, look.space_after, look.line_spacing = Pt(before), Pt(after), 1.05
            look.keep_with_next = name.startswith(("Heading", "Caption", "Note"))
            look.tab_stops.clear_all()


def length(pixels: float) -> Emu:
    """Convert pixels of 1/96 inch to Word's own unit."""
    return Emu(round(pixels * _EMU))


def _make_a4(section: WordSection) -> None:
    section.page_width, section.page_height = length(paper.SHORT_SIDE), length(paper.LONG_SIDE)
    section.left_margin = section.right_margin = length(paper.MARGIN)
    section.top_margin = section.bottom_margin = length(paper.MARGIN)
    section.header_distance = section.footer_distance = length(paper.MARGIN / 2)


def _add_page_number(line: Paragraph, separator: str) -> None:
    line.add_run(f"{separator}Page ")
    markup.add_field(line, "PAGE")
    line.add_run(" of ")
    markup.add_field(line, "NUMPAGES")
