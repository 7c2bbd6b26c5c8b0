"""The Overview's first page: the state of the assessment at a glance, with a link in each part."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QTableWidgetItem, QToolButton, QVBoxLayout, QWidget

from riskapp.analysis.fmeca import risk
from riskapp.analysis.fmeca.matrix import RiskMatrix, risk_matrix
from riskapp.analysis.fmeca.single_points import assessed_worksheets
from riskapp.analysis.quantify.results import TopResult
from riskapp.display.numbers import counted
from riskapp.figures import dashboard
from riskapp.figures.dashboard import Tile
from riskapp.figures.fmeca.charts import matrix_note, zone_bands
from riskapp.figures.steps import AssessmentStep, next_step, steps
from riskapp.gui import theme
from riskapp.gui.critical_items.matrix import MatrixView, WantedCell
from riskapp.gui.overview.cards import Card, ChartCard, ContributorBars
from riskapp.gui.session import Session
from riskapp.gui.widgets.containers import ScrollingPage
from riskapp.gui.widgets.flow_layout import FlowLayout
from riskapp.gui.widgets.labels import Label, tooltip
from riskapp.model.fmeca import Worksheet
from riskapp.model.keys import Key
from riskapp.model.phases import MISSION
from riskapp.model.problems import Review
from riskapp.model.project import Project

MOST_OTHER_TOPS = 4
_GAP = 8


@dataclass(frozen=True)
class DashboardCounts:
    """What takes too long to count on the window's thread."""

    critical: Tile
    steps: Sequence[AssessmentStep]
    worksheet: Worksheet | None
    matrix: RiskMatrix | None


def count_for_dashboard(project: Project, worksheet: Key | None) -> DashboardCounts:
    """Count the critical items and the steps, and fill one worksheet's risk matrix."""
    worksheets = assessed_worksheets(project)
    shown = next((sheet for sheet in worksheets if sheet.key == worksheet and sheet.modes), None)
    matrix = risk_matrix(shown) if shown else None
    return DashboardCounts(
        dashboard.critical_tile(project, worksheets), steps(project), shown, matrix
    )


class Dashboard(ScrollingPage):
    """Its parts are filled apart, as the results, the counts and the problems arrive."""

    top_chosen = Signal(str)  # The key of another top event.

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._tops: Sequence[Key] = ()
        self._findings: DashboardCounts | None = None
        self._errors = 0
        self.name = Label(bold=True, scale=1.4)
        self.headline, self.critical, self.problems = Card(), Card(), Card()
        self.next_step = Card(value_scale=1.15)
        self.other_tops = [Card(value_scale=1.3) for _ in range(MOST_OTHER_TOPS)]
        self.bars, self.matrix = ContributorBars(), MatrixView()
        self.matrix.setMinimumHeight(190)
        self.matrix.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.contributors = ChartCard(self.bars)
        self.risks = ChartCard(self.matrix, self.matrix.legend)
        self.step_buttons: dict[str, QToolButton] = {}
        self._steps = FlowLayout(progress := QWidget())
        self.setWidget(self._lay_out(progress))
        self._connect()

    def show_tops(self, outcomes: Mapping[Key, TopResult | str], names: Mapping[Key, str]) -> None:
        """Show the first top event in full, and the others by their headlines."""
        self.name.show_text(self._session.project.title.name)
        self._tops = list(outcomes)
        tiles = [dashboard.headline_tile(names[top], found) for top, found in outcomes.items()]
        no_tree = Tile("Top event", details=["Draw a fault tree to see how likely a loss is."])
        self.headline.show_tile(tiles[0] if tiles else no_tree)
        for card, tile in zip(self.other_tops, tiles[1:], strict=False):
            card.show_tile(
                Tile(
                    tile.title, tile.value, tile.meaning or "".join(tile.details), (), tile.warning
                )
            )
        for at, card in enumerate(self.other_tops, 1):
            card.setVisible(at < len(tiles))
        result = next(iter(outcomes.values()), "")
        leading = [] if isinstance(result, str) else dashboard.contributors(result)
        note = "The events that matter most are shown here once a fault tree has a result."
        if leading and not isinstance(result, str):
            note = dashboard.contributors_note(result)
        self.bars.show_contributors(leading)
        self.contributors.describe("Leading contributors", note, has_chart=bool(leading))

    def show_findings(self, findings: DashboardCounts) -> None:
        self._findings = findings
        self.critical.show_tile(findings.critical)
        self._show_matrix(findings.worksheet, findings.matrix)
        for step in findings.steps:
            self._show_step(step)
        self._show_next_step()

    def show_review(self, review: Review | None) -> None:
        """Show the count of problems; with None, that it is not known yet."""
        self._errors = len(review.errors) if review else 0
        checking = Tile("Problems", details=["Checking…"])
        self.problems.show_tile(dashboard.problems_tile(review) if review else checking)
        self.problems.value.set_tone("error" if self._errors else None)
        self._show_next_step()

    def _lay_out(self, progress: QWidget) -> QWidget:
        page = QWidget()
        column = QVBoxLayout(page)
        column.setContentsMargins(10, 6, 10, 6)
        column.setSpacing(_GAP)
        column.addWidget(self.name)
        cards = {self.headline: 9, self.critical: 5, self.problems: 4, self.next_step: 4}
        column.addLayout(_row(cards))
        column.addLayout(_row(dict.fromkeys(self.other_tops, 1)))
        column.addLayout(_row({self.contributors: 1, self.risks: 1}), 1)
        column.addWidget(progress)
        return page

    def _connect(self) -> None:
        session = self._session
        self.headline.clicked.connect(self._open_tree)
        self.critical.clicked.connect(lambda: self._go_to("Critical items"))
        self.problems.clicked.connect(session.problems_requested)
        self.next_step.clicked.connect(self._take_next_step)
        for at, card in enumerate(self.other_tops, 1):
            card.clicked.connect(partial(self._choose_top, at))
        self.contributors.link.clicked.connect(self._open_tree)
        self.bars.chosen.connect(session.reveal)
        self.risks.link.clicked.connect(lambda: self._go_to("Critical items"))
        self.matrix.itemClicked.connect(self._open_cell)
        self.matrix.itemActivated.connect(self._open_cell)

    def _show_matrix(self, worksheet: Worksheet | None, matrix: RiskMatrix | None) -> None:
        if not (worksheet and matrix):
            note = "Failure modes are placed here by severity and occurrence, once there are any."
            self.risks.describe("Risk matrix", note, has_chart=False)
            return
        scheme = worksheet.scheme
        axes = f"{scheme.severity.name} (down) by {matrix.across.lower()} (across)."
        assumed = risk.assumption(scheme)
        self.risks.describe(
            f"Risk matrix of {worksheet.name}",
            f"{axes} {matrix_note(matrix)}",
            f"Warning: {assumed}" if assumed else "",
            has_chart=True,
        )
        self.matrix.show_matrix(matrix, zone_bands(scheme))

    def _show_step(self, step: AssessmentStep) -> None:
        if step.workspace not in self.step_buttons:
            made = self.step_buttons[step.workspace] = QToolButton(autoRaise=True)
            made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            made.setCursor(Qt.CursorShape.PointingHandCursor)
            made.clicked.connect(partial(self._go_to, step.workspace))
            self._steps.addWidget(made)
        go = self.step_buttons[step.workspace]
        go.setText(f"{step.workspace}\n{step.state}")
        go.setToolTip(tooltip(step.next))
        if not step.is_started:
            go.setIcon(theme.icon("circle-outline"))
        elif step.next:
            go.setIcon(theme.icon("circle-half-full", "accent"))
        else:
            go.setIcon(theme.icon("check-circle", "good"))

    def _following(self) -> AssessmentStep | None:
        return next_step(self._findings.steps) if self._findings else None

    def _show_next_step(self) -> None:
        if self._errors:
            task, where = f"Correct {counted(self._errors, 'error')}.", "Open the problems list"
        elif step := self._following():
            task = step.next
            where = "Go to the worksheet" if step.unconfirmed else f"Go to {step.workspace}"
        else:
            task, where = "Write the report.", "Nothing that was begun is unfinished"
        self.next_step.show_tile(Tile("Next step", task, details=[where]))

    def _take_next_step(self) -> None:
        if self._errors:
            self._session.problems_requested.emit()
        elif (step := self._following()) and step.unconfirmed:
            self._session.reveal(step.unconfirmed)
        elif step:
            self._go_to(step.workspace)
        else:
            self._session.command_requested.emit("report")

    def _choose_top(self, at: int) -> None:
        self.top_chosen.emit(self._tops[at])

    def _open_tree(self) -> None:
        project = self._session.project
        trees = project.trees.values()
        if MISSION in self._tops[:1]:
            self._session.reveal(next(iter(project.phases)))
        elif tree := next((tree for tree in trees if tree.top in self._tops[:1]), None):
            self._session.reveal(tree.key)
        else:
            self._go_to("Fault trees")

    def _open_cell(self, cell: QTableWidgetItem) -> None:
        if self._findings and (worksheet := self._findings.worksheet) and self.isVisible():
            wanted = self._session.service(WantedCell)
            wanted.worksheet, wanted.row, wanted.column = worksheet.key, cell.row(), cell.column()
            self._go_to("Critical items")
            self.matrix.clearSelection()

    def _go_to(self, workspace: str) -> None:
        self._session.workspace_requested.emit(workspace)


def _row(stretches: Mapping[Card, int] | Mapping[ChartCard, int]) -> QHBoxLayout:
    row = QHBoxLayout()
    row.setSpacing(_GAP)
    for widget, stretch in stretches.items():
        row.addWidget(widget, stretch)
    return row
