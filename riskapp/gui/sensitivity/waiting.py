"""What stands in for an answer that is still coming, was stopped, or cannot be had."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QVBoxLayout, QWidget

from riskapp.gui.answers import STOPPED
from riskapp.gui.jobs import Job
from riskapp.gui.widgets.job_bar import JobBar
from riskapp.gui.widgets.labels import Label, button


class Waiting(QWidget):
    def __init__(self, job: Job, retry: Callable[[], object]) -> None:
        super().__init__()
        self.message = Label()
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.bar = JobBar(job, "Calculating")
        self.retry_button = button("Start again", retry)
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
        self.retry_button.setVisible(reason == STOPPED)
