"""The one structure behind every report, whatever it is written as."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from typing import NamedTuple

from riskapp.display.chart import Chart
from riskapp.display.table import KeyFigure, Table
from riskapp.figures.diagram.shapes import Diagram

_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Bullets:
    """A list of sentences, under a heading in bold if it has one."""

    items: Sequence[str]
    heading: str = ""


@dataclass(frozen=True)
class Facts:
    """Labelled values, one to a line."""

    figures: Sequence[KeyFigure]
    heading: str = ""


@dataclass(frozen=True)
class PlainTable:
    """A short table that belongs to the text, with its title as a heading and no number."""

    table: Table
    to_sign: bool = False  # Its rows leave room to write in by hand.


class Logo(NamedTuple):
    png: bytes
    width: float  # As printed, in pixels of 1/96 inch.
    height: float


Prose = str | Bullets | Facts | PlainTable  # A string is a paragraph.
Block = Prose | Table | Chart | Diagram


@dataclass(frozen=True)
class ReportSection:
    """A heading and its blocks. It is left out if it and its subsections are all empty."""

    title: str
    blocks: Sequence[Block] = ()
    subsections: Sequence["ReportSection"] = ()
    own_page: bool = False  # No other section shares its pages.


@dataclass(frozen=True)
class Document:
    """A whole report. `numbered_parts` numbers its sections, tables and figures."""

    title: str
    subtitle: str
    title_block: Facts
    footer: str
    summary: Sequence[Prose]
    sections: Sequence[ReportSection]
    approvals: Sequence[Prose] = ()  # Under the title block.
    revisions: Sequence[Prose] = ()  # Above the contents.
    marking: str = ""  # At the head of every page.
    logo: Logo | None = None
    word_template: Path | None = None


@dataclass(frozen=True)
class Exhibit:
    """A numbered table or figure."""

    label: str  # Such as "Table 3".
    content: Table | Chart | Diagram

    @property
    def caption(self) -> str:
        return f"{self.label}. {self.content.title}"

    @property
    def note(self) -> str:
        return "" if isinstance(self.content, Diagram) else self.content.note


@dataclass(frozen=True)
class NumberedSection:
    """A numbered heading, with what stands between it and the next."""

    number: str
    title: str
    blocks: Sequence[Prose | Exhibit]
    starts_page: bool = False

    @property
    def level(self) -> int:
        return self.number.count(".") + 1

    @property
    def heading(self) -> str:
        return f"{self.number}  {self.title}"

    @property
    def anchor(self) -> str:
        return "section_" + self.number.replace(".", "_")


def numbered_parts(document: Document) -> list[NumberedSection]:
    """Number headings, tables and figures once for all writers, leaving out what is empty."""
    tables, figures = count(1), count(1)

    def numbered(block: Block) -> Prose | Exhibit:
        if isinstance(block, Prose):
            return block
        if isinstance(block, Table):
            return Exhibit(f"Table {next(tables)}", block)
        return Exhibit(f"Figure {next(figures)}", block)

    def walk(sections: Sequence[ReportSection], prefix: str) -> Iterator[tuple[str, ReportSection]]:
        for position, section in enumerate(filter(_has_content, sections), 1):
            yield f"{prefix}{position}", section
            yield from walk(section.subsections, f"{prefix}{position}.")

    parts: list[NumberedSection] = []
    page_is_taken = False
    for number, section in walk(document.sections, ""):
        blocks = [numbered(block) for block in section.blocks if not _is_empty(block)]
        starts_page = section.own_page or page_is_taken
        if starts_page and parts and not parts[-1].blocks:  # A bare heading goes with it.
            parts[-1], starts_page = replace(parts[-1], starts_page=True), False
        parts.append(NumberedSection(number, section.title, blocks, starts_page))
        page_is_taken = section.own_page
    return parts


def without_missing(blocks: Iterable[Block | None]) -> list[Block]:
    """Leave out each None, such as a chart that had nothing to plot."""
    return [block for block in blocks if block is not None]


def printable(text: str) -> str:
    """Replace the control characters that XML cannot hold."""
    return _UNPRINTABLE.sub(" ", text.replace("\r\n", "\n"))


def _has_content(section: ReportSection) -> bool:
    return not all(map(_is_empty, section.blocks)) or any(map(_has_content, section.subsections))


def _is_empty(block: Block) -> bool:
    match block:
        case Table(rows=items) | Bullets(items=items) | Facts(figures=items):
            return not items
        case PlainTable(table=table):
            return not table.rows
    return block == ""
