"""The pages that show a result as it is: summary, tables and ranking plots."""

from collections.abc import Callable

from PySide6.QtWidgets import QComboBox, QHBoxLayout, QVBoxLayout, QWidget

from riskapp.analysis.quantify.results import TopResult
from riskapp.display.chart import Chart
from riskapp.display.table import Table
from riskapp.figures.results import charts, dynamic, phases, repair, summary
from riskapp.gui.results import results_of
from riskapp.gui.session import Session
from riskapp.gui.widgets.chart_view import ChartView
from riskapp.gui.widgets.labels import Label
from riskapp.gui.widgets.result_table import ResultTable


class SensitivityPage(QWidget):
    """One tab. It is filled only while it is the one on show."""

    def __init__(self) -> None:
        super().__init__()
        self.result: TopResult | None = None
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(6, 6, 6, 4)

    def show_result(self, result: TopResult) -> None:
        if result is not self.result:
            self.result = result
            self.fill(result)

    def fill(self, result: TopResult) -> None:
        raise NotImplementedError

    def obstacle(self, result: TopResult) -> str:
        """Say why this page has nothing to show, or give ''."""
        return ""

    def _refill(self) -> None:
        if self.result:
            self.fill(self.result)


class ReworkingPage(SensitivityPage):
    """A tab that works the top out again in the background, starting when it is shown."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._results = session, results_of(session)

    def show_result(self, result: TopResult) -> None:
        """Fill the page even for the same result, since its own inputs may have changed."""
        self.result = result
        self._refill()

    def _refill(self) -> None:
        result = self.result
        if result and self.isVisible() and self._results.get(result.top) is result:
            self.fill(result)


class ChartPair(QWidget):
    """Two plots side by side. A missing one leaves its room to the other."""

    def __init__(self) -> None:
        super().__init__()
        self.views = ChartView(), ChartView()
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for view in self.views:
            row.addWidget(view, 1)

    def show_charts(self, *pair: Chart | None) -> None:
        for view, chart in zip(self.views, pair, strict=True):
            view.setVisible(chart is not None)
            view.show_chart(chart)


class SummaryPage(SensitivityPage):
    """The result in sentences, with the two plots that suit it best."""

    def __init__(self) -> None:
        super().__init__()
        self.sentences = Label()
        self.charts = ChartPair()
        self.column.addWidget(self.sentences)
        self.column.addWidget(self.charts, 1)

    def fill(self, result: TopResult) -> None:
        self.sentences.setText("\n".join(summary.sentences(result)))
        first = charts.membership_chart(result) or charts.ranked_bars(result)
        over_time = repair.unavailability_chart(result) or dynamic.probability_chart(result)
        if by_phase := phases.loss_chart(result):
            first, over_time = by_phase, phases.time_chart(result)
        self.charts.show_charts(first, over_time or charts.order_chart(result))


class TablePage(SensitivityPage):
    """One table of the result, whose rows lead to their events."""

    def __init__(self, session: Session, tabulate: Callable[[TopResult], Table]) -> None:
        super().__init__()
        self._tabulate = tabulate
        self.table = ResultTable()
        self.table.keys_selected.connect(lambda keys: session.select(*keys))
        self.table.key_activated.connect(session.reveal)
        self.column.addWidget(self.table)
        self.setFocusProxy(self.table)

    def fill(self, result: TopResult) -> None:
        self.table.show_table(self._tabulate(result))


class EventsPage(TablePage):
    """The events' importance, which needs an exact result."""

    def obstacle(self, result: TopResult) -> str:
        return needs_exact_top(result)


class DynamicPage(TablePage):
    """Its tab is there only for a tree with dynamic gates."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, dynamic.order_table)
        self.clusters = ResultTable()
        self.column.addWidget(self.clusters)

    def fill(self, result: TopResult) -> None:
        super().fill(result)
        self.clusters.show_table(dynamic.cluster_table(result))


class RankingPage(SensitivityPage):
    """Bars of the leading events or cut sets."""

    def __init__(self) -> None:
        super().__init__()
        self.items, self.measure = QComboBox(), QComboBox()
        self.items.addItems(["Events", "Cut sets"])
        self.measure.addItems(["by FIM", "by FUIM"])
        choices = QHBoxLayout()
        for choice, name in ((self.items, "What to rank"), (self.measure, "Measure")):
            choice.setAccessibleName(name)
            choice.currentIndexChanged.connect(self._refill)
            choices.addWidget(choice)
        choices.addStretch()
        self.charts = ChartPair()
        self.column.addLayout(choices)
        self.column.addWidget(self.charts, 1)
        self.setFocusProxy(self.items)

    def obstacle(self, result: TopResult) -> str:
        return needs_exact_top(result)

    def fill(self, result: TopResult) -> None:
        items: charts.Items = "cut sets" if self.items.currentIndex() else "events"
        self.measure.setVisible(result.judged and not result.dynamic)
        is_by_probability = items == "cut sets" and not result.fuzzy
        self.measure.setItemText(
            0, f"by {'probability' if is_by_probability else result.ranked_by}"
        )
        self.charts.show_charts(
            charts.ranked_bars(result, items, by_fuim=bool(self.measure.currentIndex())),
            charts.fim_against_fuim(result, items),
        )


def needs_exact_top(result: TopResult) -> str:
    """Say why a result has no exact probability to work from, or give ''."""
    if result.headline is not None:
        return ""
    return f"This needs the exact probability. {summary.likelihood(result)}"
