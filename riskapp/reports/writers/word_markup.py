"""What python-docx lacks (fields, bookmarks), or takes minutes over (long tables)."""

from collections.abc import Sequence
from xml.sax.saxutils import escape

from docx.document import Document as WordDocument
from docx.oxml.ns import nsdecls, qn
from docx.oxml.parser import OxmlElement, parse_xml
from docx.text.paragraph import Paragraph

from riskapp.reports import paper
from riskapp.reports.document import printable

CELL_STYLE = "Cell"

_TWIPS = 15  # To the pixel.
_LINE_BREAK = '</w:t><w:br/><w:t xml:space="preserve">'
_KEPT_WHOLE = 12  # A table of no more rows is never split.
_LONG_ROW = 1500  # Characters. Only such a row may break across pages.
# Word insists on the order of its settings.
_AFTER_UPDATE_FIELDS = (
    *("w:hdrShapeDefaults", "w:footnotePr", "w:endnotePr", "w:compat", "w:docVars", "w:rsids"),
    *("m:mathPr", "w:themeFontLang", "w:clrSchemeMapping", "w:shapeDefaults", "w:decimalSymbol"),
)


def add_field(paragraph: Paragraph, instruction: str, shown: str = "") -> None:
    """Append a field that Word works out, such as a page number. `shown` is its first value."""
    field = OxmlElement("w:fldSimple", {qn("w:instr"): instruction})
    field.append(paragraph.add_run(shown).element)
    paragraph.paragraph_format.element.append(field)


def bookmark(paragraph: Paragraph, name: str, number: int) -> None:
    """Mark a heading, so that the contents can refer to its page."""
    identity = {qn("w:id"): str(number)}
    paragraph.runs[0].element.addprevious(
        OxmlElement("w:bookmarkStart", identity | {qn("w:name"): name})
    )
    paragraph.runs[-1].element.addnext(OxmlElement("w:bookmarkEnd", identity))


def without_numbering(paragraph: Paragraph) -> None:
    properties = paragraph.paragraph_format.element.get_or_add_pPr()
    properties.get_or_add_numPr().get_or_add_numId().val = 0


def refresh_fields_on_opening(word: WordDocument) -> None:
    """Only Word knows where its pages break, so it fills in the page numbers of the contents."""
    settings = word.settings.element
    refresh = OxmlElement("w:updateFields", {qn("w:val"): "true"})
    for earlier in settings.findall(qn("w:updateFields")):
        settings.remove(earlier)
    settings.insert_element_before(refresh, *_AFTER_UPDATE_FIELDS)


def insert_table(before: Paragraph, band: paper.ColumnBand, marked: frozenset[int]) -> None:
    """Write a table as XML before a paragraph. The `marked` rows stand out."""
    rule = f'w:val="single" w:sz="4" w:color="{paper.RULE}"'
    padding = f'w:w="{paper.CELL_PADDING * _TWIPS}" w:type="dxa"'
    grid = "".join(f'<w:gridCol w:w="{round(width * _TWIPS)}"/>' for width in band.widths)
    rows = [_row(band, band.headings, paper.HEADER_FILL, True, True)] if band.headings else []
    last = len(band.rows) - 1
    for at, cells in enumerate(band.rows):
        fill = paper.MARKED_FILL if at in marked else ""
        rows.append(_row(band, cells, fill, keep_with_next=at < last < _KEPT_WHOLE))
    table = (
        f'<w:tbl {nsdecls("w")}><w:tblPr><w:tblW w:w="{round(sum(band.widths) * _TWIPS)}" '
        f'w:type="dxa"/><w:tblBorders><w:top {rule}/><w:bottom {rule}/><w:insideH {rule}/>'
        f'<w:insideV {rule}/></w:tblBorders><w:tblLayout w:type="fixed"/>'
        f"<w:tblCellMar><w:left {padding}/><w:right {padding}/></w:tblCellMar></w:tblPr>"
        f"<w:tblGrid>{grid}</w:tblGrid></w:tbl>"
    )
    element = parse_xml(table)
    before.paragraph_format.element.addprevious(element)
    # Row by row, because lxml takes quadratic time to move one large tree.
    for row in rows:
        element.append(parse_xml(row))


def _row(
    band: paper.ColumnBand,
    texts: Sequence[str],
    fill: str,
    keep_with_next: bool,
    is_header: bool = False,
) -> str:
    shading = f'<w:shd w:val="clear" w:fill="{fill}"/>' if fill else ""
    bold = "<w:rPr><w:b/></w:rPr>" if fill else ""
    look = f'<w:pStyle w:val="{CELL_STYLE}"/>' + ("<w:keepNext/>" if keep_with_next else "")
    right = '<w:jc w:val="right"/>'
    cells = "".join(
        f'<w:tc><w:tcPr><w:tcW w:w="{round(width * _TWIPS)}" w:type="dxa"/>{shading}</w:tcPr>'
        f"<w:p><w:pPr>{look}{right if is_right else ''}</w:pPr><w:r>{bold}"
        f'<w:t xml:space="preserve">{_LINE_BREAK.join(escape(printable(text)).splitlines())}</w:t>'
        "</w:r></w:p></w:tc>"
        for text, width, is_right in zip(texts, band.widths, band.right_aligned, strict=True)
    )
    whole = "<w:cantSplit/>" if sum(map(len, texts)) < _LONG_ROW else ""
    height = (
        f'<w:trHeight w:val="{round(band.least_height * _TWIPS)}"/>' if band.least_height else ""
    )
    manner = whole + ("<w:tblHeader/>" if is_header else height)
    return f"<w:tr {nsdecls('w')}><w:trPr>{manner}</w:trPr>{cells}</w:tr>"
