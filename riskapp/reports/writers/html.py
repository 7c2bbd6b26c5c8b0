"""A report as one web page that needs no other file."""

import base64
import html
from collections.abc import Iterator
from pathlib import Path

from riskapp.display.table import Table
from riskapp.formats.files import write_bytes
from riskapp.formats.shipped import shipped
from riskapp.model.progress import Progress
from riskapp.reports.document import (
    Bullets,
    Document,
    Exhibit,
    PlainTable,
    Prose,
    numbered_parts,
    printable,
)
from riskapp.reports.writers.pictures import image_of


def write(document: Document, path: Path, progress: Progress) -> None:
    write_bytes(path, "\n".join(_page(document, progress)).encode())


def _page(document: Document, progress: Progress) -> Iterator[str]:
    parts = numbered_parts(document)
    yield '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">'
    yield '<meta name="viewport" content="width=device-width, initial-scale=1">'
    yield _tag("title", f"{document.title}: {document.subtitle}")
    yield f"<style>\n{(shipped('resources') / 'report.css').read_text('utf-8')}</style>"
    yield "</head>\n<body>"
    marking = [_tag("p", document.marking, ' class="marking"')] if document.marking else []
    yield from marking
    if logo := document.logo:
        source = f"data:image/png;base64,{base64.b64encode(logo.png).decode()}"
        yield f'<img alt="Logo" width="{logo.width:.0f}" src="{source}">'
    yield _tag("h1", document.title)
    yield _tag("p", document.subtitle, ' class="subtitle"')
    for prose in (document.title_block, *document.approvals):
        yield from _prose(prose)
    yield "<h2>Summary</h2>"
    for prose in (*document.summary, *document.revisions):
        yield from _prose(prose)
    yield "<nav>\n<h2>Contents</h2>\n<ul>"
    for part in parts:
        link = _tag("a", part.heading, f' href="#{part.anchor}"')
        yield f'<li class="level-{part.level}">{link}</li>'
    yield "</ul>\n</nav>"
    for done, part in enumerate(parts):
        look = ' class="new-page"' if part.starts_page else ""
        yield _tag(f"h{part.level + 1}", part.heading, f' id="{part.anchor}"{look}')
        for block in part.blocks:
            progress.report(done / len(parts), "Writing sections")
            yield from _exhibit(block) if isinstance(block, Exhibit) else _prose(block)
    yield _tag("footer", document.footer)
    yield from marking
    yield "</body>\n</html>\n"


def _prose(block: Prose) -> Iterator[str]:
    if isinstance(block, str):
        yield _tag("p", block)
    elif isinstance(block, Bullets):
        if block.heading:
            yield f"<p>{_tag('strong', block.heading)}</p>"
        yield from ("<ul>", *(_tag("li", item) for item in block.items), "</ul>")
    elif isinstance(block, PlainTable):
        yield '<figure class="to-sign">' if block.to_sign else "<figure>"
        yield from (_tag("figcaption", block.table.title), *_table(block.table), "</figure>")
    else:
        if block.heading:
            yield f"<p>{_tag('strong', block.heading)}</p>"
        yield '<table class="facts">'
        for figure in block.figures:
            label = _tag("th", figure.label, _hint(figure.help))
            yield f"<tr>{label}{_tag('td', figure.value)}</tr>"
        yield "</table>"


def _exhibit(exhibit: Exhibit) -> Iterator[str]:
    yield f"<figure>\n{_tag('figcaption', exhibit.caption)}"
    if exhibit.note:
        yield _tag("p", exhibit.note, ' class="note"')
    if isinstance(exhibit.content, Table):
        yield from _table(exhibit.content)
    else:
        image = image_of(exhibit.content, "svg")
        yield (
            f'<img alt="{_escaped(exhibit.content.title)}" width="{image.width:.0f}" '
            f'src="data:image/svg+xml;base64,{base64.b64encode(image.content).decode()}">'
        )
    yield "</figure>"


def _table(table: Table) -> Iterator[str]:
    columns = [(c, "" if c.style == "text" else ' class="number"') for c in table.columns]
    headings = "".join(_tag("th", c.heading, look + _hint(c.help)) for c, look in columns)
    yield f"<table>\n<thead><tr>{headings}</tr></thead>\n<tbody>"
    marked = frozenset(table.marked)
    for at, row in enumerate(table.rows):
        cells = (
            _tag("td", c.show(cell), look) for (c, look), cell in zip(columns, row, strict=True)
        )
        yield ('<tr class="marked">' if at in marked else "<tr>") + "".join(cells) + "</tr>"
    yield "</tbody>\n</table>"


def _tag(name: str, text: str, attributes: str = "") -> str:
    return f"<{name}{attributes}>{_escaped(text)}</{name}>"


def _hint(text: str) -> str:
    return f' title="{_escaped(text)}"' if text else ""


def _escaped(text: str) -> str:
    return html.escape(printable(text))
