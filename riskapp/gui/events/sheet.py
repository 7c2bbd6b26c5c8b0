"""The sheet of events, which offers existing events while a label is typed."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QLineEdit, QTableView

from riskapp.formats.events.rows import EventField
from riskapp.gui.merging import merge, namesake, offer_like_events, offer_merge_on_rename
from riskapp.gui.session import Session
from riskapp.gui.widgets.offers import Offers
from riskapp.gui.widgets.sheet import ApplyEdits, SheetView
from riskapp.gui.widgets.sheet_model import CellEdit, Index
from riskapp.model.faulttree import Event
from riskapp.model.keys import Key


class EventSheet(SheetView[Event]):
    """Giving an event another's name, or taking an offered event, merges the two."""

    def __init__(self, session: Session, apply: ApplyEdits) -> None:
        super().__init__(self._apply_or_merge, identify=lambda event: event.key, grows=True)
        self._session, self._apply_to_events = session, apply

    def edit(  # type: ignore[override]  # Qt has two methods of this name.
        self,
        index: Index,
        trigger: QTableView.EditTrigger = QTableView.EditTrigger.AllEditTriggers,
        event: QEvent | None = None,
    ) -> bool:
        editing = super().edit(index, trigger, event)  # type: ignore[arg-type]
        editor = self.indexWidget(index)
        if (
            isinstance(editor, QLineEdit)
            and self.sheet.columns[index.column()].heading == EventField.LABEL
            and not editor.findChild(Offers)
        ):
            take = partial(self._take_offer, editor)
            offer_like_events(editor, self._session, self._labelled, take, in_sheet=True)
        return editing

    def _labelled(self) -> Key:
        event = self.current_row()
        return event.key if event else ""

    def _take_offer(self, editor: QLineEdit, existing: Key) -> None:
        """On the last line there is nothing to merge yet, so go to the event that exists."""
        key = self._labelled()
        self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)
        if not key or merge(self, self._session, [existing, key]):
            self.select_item(existing)

    def _apply_or_merge(self, step: str, edits: Sequence[CellEdit]) -> None:
        row, column, text = edits[0]
        renames_one = len(edits) == 1 and self.sheet.columns[column].heading == EventField.NAME
        key = self.sheet.rows[row].key if renames_one and row < len(self.sheet.rows) else ""
        if other := namesake(self._session.project, key, text):
            offer_merge_on_rename(self, self._session, key, other.key, self.select_item)
        else:
            self._apply_to_events(step, edits)
