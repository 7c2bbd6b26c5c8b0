"""What identifies a report, and who answers for it."""

from collections.abc import Sequence
from dataclasses import astuple

from riskapp.display.table import Column, KeyFigure, Table
from riskapp.model.title_block import Approval, TitleBlock
from riskapp.reports.document import Facts, PlainTable
from riskapp.version import VERSION

_NOT_GIVEN = "Not given"


def title_facts(title: TitleBlock, fingerprint: str) -> Facts:
    """Give the title block's lines. The fingerprint identifies the project's inputs."""
    facts = {
        "Document number": title.document_number or _NOT_GIVEN,
        "Revision": title.revision or _NOT_GIVEN,
        "Date": title.printed_date(),
        "Author": title.author or _NOT_GIVEN,
        "Distribution": title.marking,
        "Program": f"Riskapp {VERSION}",
        "Fingerprint of the inputs": fingerprint,
    }
    return Facts([KeyFigure(label, value) for label, value in facts.items() if value])


def footer(title: TitleBlock, name: str, fingerprint: str) -> str:
    revision = f"revision {title.revision[:12]}" if title.revision else ""
    subject = title.document_number[:40] or name[:40]
    return " · ".join(
        filter(None, (subject, revision, f"Riskapp {VERSION}", f"inputs {fingerprint}"))
    )


def signatures(heading: str, approvals: Sequence[Approval]) -> PlainTable:
    columns = [Column(name) for name in ("Role", "Name", "Date", "Signature")]
    rows = [(line.role, line.name, line.date, "") for line in approvals]
    return PlainTable(Table(heading, columns, rows), to_sign=True)


def revision_list(title: TitleBlock) -> PlainTable:
    columns = [Column(name) for name in ("Revision", "Date", "Author", "Change")]
    return PlainTable(Table("Revisions", columns, [astuple(line) for line in title.revisions]))
