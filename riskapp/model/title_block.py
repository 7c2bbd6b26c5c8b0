"""The project's document data, which its reports and drawings print."""

import datetime
from dataclasses import dataclass


@dataclass(frozen=True, slots=True, kw_only=True)
class TitleBlock:
    """It identifies the documents. No result depends on it."""

    name: str = ""
    document_number: str = ""
    author: str = ""
    revision: str = ""
    date: str = ""  # Of issue, as typed.
    description: str = ""

    def printed_date(self) -> str:
        """Give the date of issue, or today's for a document that has none yet."""
        return self.date or datetime.date.today().isoformat()
