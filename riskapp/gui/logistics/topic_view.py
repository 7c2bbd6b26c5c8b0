"""One topic of a solved study: sentences and key figures first, then plots and tables."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTableView, QVBoxLayout, QWidget

from riskapp.figures.logistics.presentation import StudyTopic
from riskapp.gui.widgets.chart_view import ChartView
from riskapp.gui.widgets.containers import ScrollingPage
from riskapp.gui.widgets.labels import KeyFigures, Label
from riskapp.gui.widgets.result_table import ResultTable

View = TypeVar("View", bound=QWidget)

_CHART_HEIGHT = 290
_MOST_LINES = 14


class TopicView(ScrollingPage):
    """It reuses its widgets, so that a new answer keeps the scroll position."""

    key_activated = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.headline, self.details = Label(scale=1.15), Label()
        self.figures = KeyFigures()
        self.warnings = Label(tone="warning")
        self.note = Label(tone="muted")
        self.note.hide()
        self.charts: list[ChartView] = []
        self.tables: list[ResultTable] = []
        self._chart_column, self._table_column = QVBoxLayout(), QVBoxLayout()
        content = QWidget()
        column = QVBoxLayout(content)
        column.setSpacing(8)
        for widget in (self.headline, self.warnings, self.figures, self.details, self.note):
            column.addWidget(widget)
        column.addLayout(self._chart_column)
        column.addLayout(self._table_column)
        column.addStretch()
        self.setWidget(content)
        self.show_topic(None)

    def show_topic(self, topic: StudyTopic | None, warnings: Sequence[str] = ()) -> None:
        topic = topic or StudyTopic(title="")
        self.headline.show_text("".join(topic.sentences[:1]))
        self.details.show_text("\n".join(topic.sentences[1:]))
        self.figures.set_figures(topic.figures)
        self.figures.setVisible(bool(topic.figures))
        self.warnings.show_text("\n".join(f"Warning: {warning}" for warning in warnings))
        _match_count(self.charts, len(topic.charts), self._chart_column, _new_chart)
        for chart_view, chart in zip(self.charts, topic.charts, strict=True):
            chart_view.show_chart(chart)
        _match_count(self.tables, len(topic.tables), self._table_column, self._new_table)
        for table_view, table in zip(self.tables, topic.tables, strict=True):
            if table_view.table is not table:
                table_view.show_table(table)
                table_view.view.setFixedHeight(
                    height_for(table_view.view, len(table.rows), _MOST_LINES)
                )

    def _new_table(self) -> ResultTable:
        table = ResultTable()
        table.key_activated.connect(self.key_activated)
        return table


def height_for(sheet: QTableView, lines: int, most: int) -> int:
    """Give the height at which a sheet in a scrolling page shows its lines."""
    frame = sheet.horizontalHeader().sizeHint().height() + 2 * sheet.frameWidth()
    frame += sheet.horizontalScrollBar().sizeHint().height()
    return frame + min(lines, most) * (sheet.verticalHeader().defaultSectionSize() + 1)


def _new_chart() -> ChartView:
    chart = ChartView()
    chart.setFixedHeight(_CHART_HEIGHT)
    return chart


def _match_count(
    views: list[View], count: int, column: QVBoxLayout, make: Callable[[], View]
) -> None:
    while len(views) > count:
        extra = views.pop()
        extra.hide()
        extra.deleteLater()
    while len(views) < count:
        views.append(make())
        column.addWidget(views[-1])
