"""The problems list: what `riskapp check` prints, kept up to date in the background."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from riskapp.display.numbers import counted
from riskapp.gui import theme
from riskapp.gui.jobs import Job
from riskapp.gui.session import Session
from riskapp.gui.widgets.labels import tooltip
from riskapp.model.problems import Problem
from riskapp.model.progress import Progress

_MOST_SHOWN = 300


class ProblemsList(QTreeWidget):
    counted = Signal(str, bool)  # A summary, and whether there is an error.

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.problems: Sequence[Problem] = ()
        self._session = session
        self._job = Job(self)
        self.setColumnCount(4)  # The last has the answers to a warning of equal labels.
        self.setHeaderHidden(True)
        self.setRootIsDecorated(False)
        self.setAccessibleName("Problems")
        self.setColumnWidth(0, 95)
        self.setColumnWidth(1, 230)
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(2, QHeaderView.ResizeMode.Stretch)
        self.itemActivated.connect(self._jump)
        self.itemClicked.connect(self._jump)
        session.changed.connect(self._check)

    @property
    def is_current(self) -> bool:
        return not self._job.running

    def _check(self) -> None:
        project = self._session.project

        def work(progress: Progress) -> Sequence[Problem]:
            from riskapp.checking import check_project

            return check_project(project, progress)

        self._job.start(work, self._show, pause=0.35)

    def _show(self, problems: Sequence[Problem]) -> None:
        if problems != self.problems:
            self.problems = problems
            self._fill()
        errors = sum(problem.severity == "error" for problem in problems)
        summary = f"{counted(errors, 'error')}, {counted(len(problems) - errors, 'warning')}"
        self.counted.emit(summary if problems else "none", errors > 0)

    def _fill(self) -> None:
        scrolled = self.verticalScrollBar().value()
        self.clear()
        self.setColumnWidth(3, 0)
        icons = {
            "error": theme.icon("alert-circle", "error"),
            "warning": theme.icon("alert-outline", "warning"),
        }
        for problem in self.problems[:_MOST_SHOWN]:
            text = " ".join(f"{problem.message} {problem.remedy}".split())
            item = QTreeWidgetItem(self, [problem.severity.title(), problem.place, text])
            item.setIcon(0, icons[problem.severity])
            item.setData(0, Qt.ItemDataRole.UserRole, problem.key)
            for column in (1, 2):
                item.setToolTip(column, tooltip(str(problem)))
            if problem.same_label:
                self._add_answers(item, problem)
        if (rest := len(self.problems) - _MOST_SHOWN) > 0:
            QTreeWidgetItem(self, ["", "", f"And {rest:,} more; 'riskapp check' lists them all."])
        self.doItemsLayout()
        self.verticalScrollBar().setValue(scrolled)

    def _add_answers(self, item: QTreeWidgetItem, problem: Problem) -> None:
        from riskapp.gui.merging import SameLabelAnswers  # Not needed to open the window.

        answers = SameLabelAnswers(self._session, problem.same_label)
        self.setItemWidget(item, 3, answers)
        self.setColumnWidth(3, answers.sizeHint().width())

    def _jump(self, item: QTreeWidgetItem) -> None:
        if key := item.data(0, Qt.ItemDataRole.UserRole):
            self._session.reveal(key)
