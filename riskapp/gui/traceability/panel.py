"""The list of what the selection is linked to, under its properties."""

import html
from collections.abc import Sequence
from itertools import groupby

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QVBoxLayout, QWidget

from riskapp.analysis.traceability.neighbours import LinkedItem, linked_items
from riskapp.gui.jobs import Job
from riskapp.gui.session import Session
from riskapp.gui.traceability.dialogs import can_edit_links
from riskapp.gui.widgets.labels import Label, button

_MOST_IN_A_GROUP = 30


class LinksPanel(QWidget):
    """Follows the session's selection, and hides unless that is one item."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._job = Job(self)
        self.links: Sequence[LinkedItem] = ()
        self.text = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self.text.setAccessibleName("Linked items")
        self.text.setTextInteractionFlags(
            Qt.TextInteractionFlag.LinksAccessibleByMouse
            | Qt.TextInteractionFlag.LinksAccessibleByKeyboard
        )
        self.text.linkActivated.connect(lambda at: session.reveal(self.links[int(at)].key))
        self.edit_button = button("Edit links…", lambda: session.command_requested.emit("links"))
        self.edit_button.setToolTip("Ctrl+K")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 6, 0, 0)
        layout.setSpacing(3)
        layout.addWidget(Label("Linked to", bold=True))
        layout.addWidget(self.text)
        layout.addWidget(self.edit_button, 0, Qt.AlignmentFlag.AlignLeft)
        session.selected.connect(self._show_nothing)
        session.selected.connect(self._look_up)
        session.changed.connect(self._look_up)
        self.hide()

    def _show_nothing(self) -> None:
        self.links = ()
        self.text.clear()

    def _look_up(self) -> None:
        project, selection = self._session.project, self._session.selection
        if len(selection) != 1:
            self._job.cancel()
            self.hide()
            return
        self._job.start(
            lambda _: (linked_items(project, selection[0]), can_edit_links(project, selection[0])),
            lambda found: self._show(*found),
            pause=0.08,
        )

    def _show(self, links: Sequence[LinkedItem], editable: bool) -> None:
        self.links = links
        lines = []
        for group, members in groupby(enumerate(links), key=lambda entry: entry[1].group):
            entries = list(members)
            lines.append(f"<div style='margin-top: 3px'>{group}</div>")
            lines += [
                _indented(f"<a href='{at}'>{html.escape(link.title[:120])}</a>")
                for at, link in entries[:_MOST_IN_A_GROUP]
            ]
            if (rest := len(entries) - _MOST_IN_A_GROUP) > 0:
                lines.append(_indented(f"and {rest:,} more"))
        self.text.setText("".join(lines) or "Nothing yet.")
        self.edit_button.setVisible(editable)
        self.setVisible(bool(links) or editable)


def _indented(markup: str) -> str:
    return f"<div style='margin-left: 10px'>{markup}</div>"
