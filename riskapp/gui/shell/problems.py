"""The problems list: what `riskapp check` prints, grouped by kind."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from riskapp.analysis.acceptances import accept_warnings, withdraw_acceptances
from riskapp.display.numbers import counted, listed
from riskapp.gui import theme
from riskapp.gui.review import LiveReview
from riskapp.gui.session import Session
from riskapp.gui.widgets import dialogs
from riskapp.gui.widgets.actions import make_action
from riskapp.gui.widgets.labels import tooltip
from riskapp.model.problems import Problem, Review, by_kind

ACCEPT_KEYS = "Ctrl+Shift+A"
SEVERITY, PLACE, MESSAGE, ANSWERS, COMMAND = range(5)
_MOST_GROUPS, _MOST_IN_GROUP = 200, 200


class _ProblemRow(QTreeWidgetItem):
    """One problem, or the head of a group that stands for all of them."""

    def __init__(self, problems: Sequence[Problem], texts: Sequence[str], group: str = "") -> None:
        super().__init__([" ".join(text.split()) for text in texts])
        self.problems, self.group = problems, group
        first = problems[0]
        if first.accepted:
            self.setIcon(SEVERITY, theme.icon("check-circle", "good"))
            self.setText(COMMAND, "Withdraw all" if group else "Withdraw")
        elif first.severity == "warning":
            self.setIcon(SEVERITY, theme.icon("alert-outline", "warning"))
            self.setText(COMMAND, "Accept all…" if group else "Accept…")
        else:
            self.setIcon(SEVERITY, theme.icon("alert-circle", "error"))
        self.setForeground(COMMAND, theme.colour("accent"))
        for column in (PLACE, MESSAGE):
            self.setToolTip(column, tooltip(f"{self.text(PLACE)}\n{self.text(MESSAGE)}"))


class ProblemsList(QTreeWidget):
    """A click jumps to a problem's item, or accepts a warning with a reason."""

    counted = Signal(str, bool)  # A summary, and whether there is an error.

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._live = session, session.service(LiveReview)
        self._review = Review()
        self._unfolded: dict[str, bool] = {}
        self.setColumnCount(COMMAND + 1)
        self.setHeaderHidden(True)
        self.setAccessibleName("Problems")
        self.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        self.setExpandsOnDoubleClick(False)
        self.setIndentation(14)
        self.setColumnWidth(SEVERITY, 140)
        self.setColumnWidth(PLACE, 300)
        self.setColumnWidth(COMMAND, self.fontMetrics().horizontalAdvance("Withdraw all") + 16)
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(MESSAGE, QHeaderView.ResizeMode.Stretch)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._accept_action = make_action(
            self,
            "Accept with a reason…",
            lambda: self._accept(self._chosen()),
            shortcut=ACCEPT_KEYS,
        )
        self._withdraw_action = make_action(
            self, "Withdraw the acceptance", lambda: self._withdraw(self._chosen())
        )
        self.itemSelectionChanged.connect(self._enable_actions)
        self._enable_actions()
        self.itemActivated.connect(self._follow)
        self.itemClicked.connect(self._click)
        self._live.checked.connect(self._show)

    @property
    def problems(self) -> Sequence[Problem]:
        """The open ones."""
        return self._review.open

    @property
    def is_current(self) -> bool:
        return self._live.is_current

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.topLevelItemCount():
            self._fill()
        super().changeEvent(event)

    def _show(self) -> None:
        if (review := self._live.review) != self._review:
            self._review = review
            self._fill()
        errors, accepted = len(review.errors), len(review.accepted)
        summary = "none"
        if review.open:
            summary = f"{counted(errors, 'error')}, {counted(len(review.warnings), 'warning')}"
        if accepted:
            summary += f", {accepted:,} accepted"
        self.counted.emit(summary, errors > 0)

    def _fill(self) -> None:
        scrolled = self.verticalScrollBar().value()
        for row in map(self.topLevelItem, range(self.topLevelItemCount())):
            if isinstance(row, _ProblemRow) and row.group:
                self._unfolded[row.group] = row.isExpanded()
        self.clear()
        self.setColumnWidth(ANSWERS, 0)
        groups = by_kind(self._review.open)
        for group in groups[:_MOST_GROUPS]:
            self._add_group(group)
        _add_rest(self.invisibleRootItem(), sum(map(len, groups[_MOST_GROUPS:])))
        for group in by_kind(self._review.accepted):
            self._add_group(group)
        self.doItemsLayout()
        self.verticalScrollBar().setValue(scrolled)

    def _add_group(self, problems: Sequence[Problem]) -> None:
        first, count = problems[0], len(problems)
        if count == 1:
            self._add_problem(self.invisibleRootItem(), first)
            return
        amount = f"{count:,} accepted" if first.accepted else counted(count, first.severity)
        places = listed(list(dict.fromkeys(problem.place for problem in problems)), 2)
        if lapsed := sum(problem.lapsed is not None for problem in problems):
            places = f"{counted(lapsed, 'acceptance')} lapsed. {places}"
        name = f"{first.severity} {bool(first.accepted)} {first.heading}"
        head = _ProblemRow(problems, [amount, first.heading, places], name)
        head.setForeground(MESSAGE, theme.colour("muted"))
        self.addTopLevelItem(head)
        for problem in problems[:_MOST_IN_GROUP]:
            self._add_problem(head, problem)
        _add_rest(head, count - _MOST_IN_GROUP)
        needs_answer = first.severity == "error" or (first.same_label and not first.accepted)
        head.setExpanded(self._unfolded.get(name, bool(needs_answer)))

    def _add_problem(self, parent: QTreeWidgetItem, problem: Problem) -> None:
        if accepted := problem.accepted:
            state, words = "Accepted", f"{problem.message} Reason: {accepted.reason}"
        else:
            state = problem.severity.title()
            words = f"{problem.lapse_note} {problem.message} {problem.remedy}"
        row = _ProblemRow([problem], [state, problem.place, words])
        parent.addChild(row)
        if problem.same_label and not accepted:
            from riskapp.gui.merging import SameLabelAnswers  # Not needed to open the window.

            answers = SameLabelAnswers(self._session, problem.same_label)
            self.setItemWidget(row, ANSWERS, answers)
            self.setColumnWidth(ANSWERS, answers.sizeHint().width())

    def _chosen(self) -> list[Problem]:
        rows = [row for row in self.selectedItems() if isinstance(row, _ProblemRow)]
        return list(dict.fromkeys(problem for row in rows for problem in row.problems))

    def _enable_actions(self) -> None:
        chosen = self._chosen()
        only_warnings = all(problem.severity == "warning" for problem in chosen)
        self._accept_action.setEnabled(bool(chosen) and only_warnings)
        self._withdraw_action.setEnabled(any(p.accepted or p.lapsed for p in chosen))

    def _click(self, row: QTreeWidgetItem, column: int) -> None:
        if len(self.selectedItems()) > 1:  # Rows are being gathered with Ctrl or Shift.
            return
        if isinstance(row, _ProblemRow) and column == COMMAND and row.text(COMMAND):
            command = self._withdraw if row.problems[0].accepted else self._accept
            command(row.problems)
        else:
            self._follow(row)

    def _follow(self, row: QTreeWidgetItem) -> None:
        if not isinstance(row, _ProblemRow):
            return
        if row.group:
            row.setExpanded(not row.isExpanded())
        elif key := row.problems[0].key:
            self._session.reveal(key)

    def _accept(self, warnings: Sequence[Problem]) -> None:
        found_in, first = self._live.project, warnings[0]
        title = f"Accept {counted(len(warnings), 'warning')}"
        what = "\n".join(
            f"{group[0].place}: {group[0].message}"
            if len(group) == 1
            else f"{counted(len(group), 'warning')}: {group[0].heading}"
            for group in by_kind(warnings)[:5]
        )
        question = (
            f"{what}\n\nWhy may this stand? Reports print the reason. "
            "An acceptance lapses when what it is about changes."
        )

        def take(reason: str) -> None:
            edit = partial(accept_warnings, warnings=warnings, reason=reason, found_in=found_in)
            self._session.apply(title, edit)

        earlier = first.accepted or first.lapsed
        reason = earlier.reason if earlier else ""
        dialog = dialogs.TextDialog(self.window(), title, question, reason, take)
        dialog.setMinimumWidth(560)
        dialog.open()

    def _withdraw(self, warnings: Sequence[Problem]) -> None:
        self._session.edit("Withdraw acceptance", partial(withdraw_acceptances, warnings=warnings))


def _add_rest(parent: QTreeWidgetItem, count: int) -> None:
    if count > 0:
        QTreeWidgetItem(parent, ["", "", f"And {count:,} more; 'riskapp check' lists them all."])
