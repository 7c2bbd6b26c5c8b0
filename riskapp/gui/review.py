"""The project's problems, kept up to date in the background."""

from PySide6.QtCore import QObject, Signal

from riskapp.gui.jobs import Job, pause_after_edit
from riskapp.gui.session import Session
from riskapp.model.problems import Review
from riskapp.model.progress import Progress


class LiveReview(QObject):
    """The problems list and the Overview share one. Get it from `session.service`."""

    checked = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.review = Review()
        self.project = session.project  # The snapshot that `review` is of.
        self._session = session
        self._job = Job(self)
        session.changed.connect(self._check)

    @property
    def is_current(self) -> bool:
        return not self._job.running

    def _check(self) -> None:
        project = self._session.project

        def work(progress: Progress) -> Review:
            from riskapp.checking import review_project

            return review_project(project, progress)

        def done(review: Review) -> None:
            self.review, self.project = review, project
            self.checked.emit()

        self._job.start(work, done, pause=pause_after_edit(0.35, project))
