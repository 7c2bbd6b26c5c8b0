"""A sheet's column headings: widths, sorting, filters and the choice of columns."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import (
    QHeaderView,
    QMenu,
    QWidget,
)

from riskapp.gui.widgets.actions import menu_text
from riskapp.gui.widgets.check_list import CheckList
from riskapp.gui.widgets.dialogs import EditDialog
from riskapp.gui.widgets.labels import Label
from riskapp.gui.widgets.sheet_heights import cell_metrics
from riskapp.gui.widgets.sheet_model import SheetModel, natural_order

_SAMPLED_ROWS = 60
_WIDEST = 340
_MOST_FILTER_VALUES = 2000
_EMPTY = "(empty)"


class SheetHeader(QHeaderView):
    """Records sorting and filters in the sheet's model, and calls `rearrange` to apply them."""

    def __init__(
        self, parent: QWidget, sheet: SheetModel[Any], rearrange: Callable[[], None]
    ) -> None:
        super().__init__(Qt.Orientation.Horizontal, parent)
        self._sheet, self._rearrange = sheet, rearrange
        self.hidden: set[str] = set()  # Headings.
        # Set by an owner that keeps the choice of columns in the project.
        self.on_hide: Callable[[int, bool], object] | None = None
        self.setSectionsClickable(True)
        self.setHighlightSections(False)
        self.setMinimumSectionSize(24)
        self.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.sectionClicked.connect(self._cycle_sorting)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(
            lambda position: self.show_menu(self.logicalIndexAt(position))
        )

    def visible_columns(self) -> list[int]:
        return [at for at in range(len(self._sheet.columns)) if not self.isSectionHidden(at)]

    def fit_columns(self) -> None:
        metrics = cell_metrics(bold=self._sheet.marked is not None)
        for at, column in enumerate(self._sheet.columns):
            texts = [column.shown(row)[:200] for row in self._sheet.rows[:_SAMPLED_ROWS]]
            content = max((metrics.size(0, text).width() for text in texts), default=60) + 18
            heading = self.fontMetrics().size(0, column.heading).width() + 22
            self.resizeSection(at, max(heading, column.width or min(content, _WIDEST)))

    def restore(self) -> None:
        """Show the hidden columns and the sorting as they are recorded."""
        headings = [column.heading for column in self._sheet.columns]
        for at, heading in enumerate(headings):
            self.setSectionHidden(at, heading in self.hidden)
        heading, descending = self._sheet.sorting or ("", False)
        is_sorted = self._sheet.sorting is not None and heading in headings
        self.setSortIndicatorShown(is_sorted)
        if is_sorted:
            self.setSortIndicator(headings.index(heading), Qt.SortOrder(int(descending)))

    def sort_by(self, column: int, descending: bool | None) -> None:
        """Sort the view. None goes back to the rows' own order."""
        heading = self._sheet.columns[column].heading
        self._sheet.sorting = None if descending is None else (heading, descending)
        self._rearrange()

    def filter_by(self, column: int, texts: set[str] | None) -> None:
        """Keep the rows that show one of these texts. None lifts the filter."""
        heading = self._sheet.columns[column].heading
        if texts is None:
            self._sheet.filters.pop(heading, None)
        else:
            self._sheet.filters[heading] = texts
        self._rearrange()

    def show_menu(self, column: int) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if 0 <= column < len(self._sheet.columns):
            menu.addAction("Sort &ascending", partial(self.sort_by, column, False))
            menu.addAction("Sort &descending", partial(self.sort_by, column, True))
            menu.addAction("&Original order", partial(self.sort_by, column, None))
            menu.addSeparator()
            menu.addAction("&Filter…", partial(self._ask_filter, column))
        menu.addAction("&Remove all filters", self._lift_filters).setEnabled(
            bool(self._sheet.filters)
        )
        self.fill_columns_menu(menu.addMenu("&Columns"))
        left = max(self.sectionViewportPosition(column), 0)
        menu.popup(self.mapToGlobal(QPoint(left, self.height())))

    def fill_columns_menu(self, menu: QMenu) -> None:
        visible = self.visible_columns()
        for at, column in enumerate(self._sheet.columns):
            action = menu.addAction(menu_text(column.heading.replace("\n", " ")))
            action.setCheckable(True)
            action.setChecked(at in visible)
            action.setEnabled(visible != [at])
            action.toggled.connect(partial(self._show_column, at))

    def _show_column(self, column: int, shown: bool) -> None:
        if self.on_hide:
            self.on_hide(column, not shown)
        else:
            self.hidden ^= {self._sheet.columns[column].heading}
            self.restore()

    def _cycle_sorting(self, column: int) -> None:
        """Three clicks go round: one way, the other way, and the rows' own order."""
        wanted = self._sheet.columns[column]
        largest_first = wanted.numeric  # The largest figures are the ones to look at.
        if self._sheet.sorting == (wanted.heading, largest_first):
            self.sort_by(column, not largest_first)
        elif self._sheet.sorting == (wanted.heading, not largest_first):
            self.sort_by(column, None)
        else:
            self.sort_by(column, largest_first)

    def _lift_filters(self) -> None:
        self._sheet.filters = {}
        self._rearrange()

    def _ask_filter(self, column: int) -> None:
        _FilterDialog(self, self._sheet, column).open()


class _FilterDialog(EditDialog):
    def __init__(self, header: SheetHeader, sheet: SheetModel[Any], column: int) -> None:
        wanted = sheet.columns[column]
        super().__init__(header, f"Filter by {wanted.heading}")
        self._header, self._column = header, column
        self._found = {wanted.shown(row) for row in sheet.rows}
        texts = sorted(self._found, key=natural_order)[:_MOST_FILTER_VALUES]
        self._offered = len(texts)
        self.choices = CheckList(with_all=True, searchable=True)
        self.choices.show_items(
            {text: text or _EMPTY for text in texts}, sheet.filters.get(wanted.heading, texts)
        )
        self.body.addWidget(self.choices)
        if len(self._found) > self._offered:
            self.body.addWidget(Label(f"Only the first {self._offered:,} values can be chosen."))

    def apply(self) -> None:
        ticked = set(self.choices.ticked())
        self._header.filter_by(self._column, None if len(ticked) == self._offered else ticked)
