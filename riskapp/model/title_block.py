"""The project's document data, which its reports and drawings print."""

import datetime
from dataclasses import dataclass


@dataclass(frozen=True, slots=True, kw_only=True)
class Approval:
    """A line of the approval block. It is signed on the printed report."""

    role: str = ""  # Such as "Checked".
    name: str = ""
    date: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Revision:
    """A line of the list of revisions."""

    revision: str = ""
    date: str = ""
    author: str = ""
    change: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class TitleBlock:
    """It identifies the documents. No result depends on it."""

    name: str = ""
    document_number: str = ""
    author: str = ""
    revision: str = ""
    date: str = ""  # Of issue, as typed.
    description: str = ""
    marking: str = ""  # Who may see the documents. It is printed on every page.
    logo: str = ""  # A PNG picture in Base64, so that it travels with the project.
    approvals: tuple[Approval, ...] = ()
    revisions: tuple[Revision, ...] = ()

    def printed_date(self) -> str:
        """Give the date of issue, or today's for a document that has none yet."""
        return self.date or datetime.date.today().isoformat()
