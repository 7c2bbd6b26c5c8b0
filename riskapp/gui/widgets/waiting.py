"""What stands in for an answer that is still coming, was stopped, or cannot be had."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QVBoxLayout, QWidget

from riskapp.gui.answers import STOPPED
from riskapp.gui.jobs import Job
from riskapp.gui.widgets.containers import Stack
from riskapp.gui.widgets.job_bar import JobBar
from riskapp.gui.widgets.labels import Label


class RetryButton(QPushButton):
    """Shows only while an analysis stands stopped."""

    def __init__(self, retry: Callable[[], object]) -> None:
        super().__init__("Calculate again")
        self.setAutoDefault(True)
        self.clicked.connect(lambda: retry())
        self.hide()

    def follow(self, reason: str) -> None:
        """Take the reason why there is no answer, or ''."""
        self.setVisible(reason == STOPPED)


class Waiting(QWidget):
    """A page with a job's progress, or with the reason why no answer is coming."""

    def __init__(self, job: Job, retry: Callable[[], object]) -> None:
        super().__init__()
        self.message = Label()
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.bar = JobBar(job, "Calculating")
        self.retry_button = RetryButton(retry)
        column = QVBoxLayout(self)
        column.setContentsMargins(60, 10, 60, 10)
        column.addStretch(2)
        column.addWidget(self.message)
        column.addWidget(self.bar)
        column.addWidget(self.retry_button, 0, Qt.AlignmentFlag.AlignCenter)
        column.addStretch(3)

    def explain(self, reason: str) -> None:
        """Show why there is no answer. With no reason, it is on its way."""
        self.message.setText(reason or "Calculating…")
        self.retry_button.follow(reason)


class AnswerPane(Stack):
    """Shows the widgets in `content` while they hold a current answer, and `waiting` otherwise."""

    def __init__(self, job: Job, retry: Callable[[], object]) -> None:
        waiting, answer = Waiting(job, retry), QWidget()
        super().__init__(waiting, answer)
        self.waiting, self.answer = waiting, answer
        self.content = QVBoxLayout(answer)
        self.content.setContentsMargins(0, 0, 0, 0)

    def follow(self, is_answered: bool, reason: str) -> None:
        """`reason` says why no answer is coming. It is '' while one is on its way."""
        self.waiting.explain(reason)
        self.show_page(self.answer if is_answered else self.waiting)
