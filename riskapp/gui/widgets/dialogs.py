"""Questions, messages and file choosers. Call them as `dialogs.ask(...)`, so tests can answer."""

import re
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from pathlib import Path

from PySide6.QtCore import QEventLoop, QSettings, Qt, QTimer
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QLineEdit,
    QMessageBox,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from riskapp.gui.jobs import Job, Result
from riskapp.gui.widgets.banner import Banner, notify
from riskapp.gui.widgets.form import finish_typing
from riskapp.gui.widgets.job_bar import JobBar
from riskapp.gui.widgets.labels import Label
from riskapp.model.errors import CancelledError, RiskappError
from riskapp.model.progress import Progress

_FILE_TYPES = {
    ".csv": "CSV text",
    ".dft": "Galileo fault tree",
    ".docx": "Word document",
    ".html": "Web page",
    ".pdf": "PDF document",
    ".png": "PNG picture",
    ".risk": "Riskapp project",
    ".svg": "SVG drawing",
    ".toml": "TOML file",
    ".xlsx": "Excel workbook",
    ".xml": "Open-PSA model",
}
_LINES_SHOWN = 6
_PATIENCE = 500  # Milliseconds before a wait gets a dialog.


class EditDialog(QDialog):
    """A dialog with OK and Cancel that stays open, with the reason, if `apply` is refused."""

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.body = QVBoxLayout()
        self.buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addLayout(self.body, 1)
        layout.addWidget(Banner())
        layout.addWidget(self.buttons)

    def apply(self) -> None:
        raise NotImplementedError

    def accept(self) -> None:
        finish_typing()
        try:
            self.apply()
        except RiskappError as refusal:
            notify(self, str(refusal))
        else:
            super().accept()


class TextDialog(EditDialog):
    """Asks for one line of text. `take` gets it, and may refuse it."""

    def __init__(
        self, parent: QWidget, title: str, label: str, text: str, take: Callable[[str], object]
    ) -> None:
        super().__init__(parent, title)
        self._take = take
        self.line = QLineEdit(text)
        self.line.setAccessibleName(label)
        self.line.selectAll()
        self.body.addWidget(Label(label))
        self.body.addWidget(self.line)
        self.setMinimumWidth(380)
        self.line.setFocus()

    def apply(self) -> None:
        self._take(self.line.text())


def ask(parent: QWidget | None, question: str, detail: str, answers: Sequence[str]) -> str | None:
    """Ask a question. Gives the chosen answer, or None for Cancel. The first is the default."""
    box = _box(parent, QMessageBox.Icon.Question, question, detail.splitlines())
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    box.addButton(QMessageBox.StandardButton.Cancel)
    box.setDefaultButton(buttons[0])
    box.exec()
    chosen = box.clickedButton()
    box.deleteLater()
    return next((text for text, made in zip(answers, buttons, strict=True) if made is chosen), None)


def tell(
    parent: QWidget | None, headline: str, lines: Sequence[str] = (), details: Sequence[str] = ()
) -> None:
    """Show something that must be read, such as an error or an import's warnings."""
    box = _box(parent, QMessageBox.Icon.Warning, headline, lines)
    if details:
        box.setDetailedText("\n".join(details))
    box.addButton(QMessageBox.StandardButton.Ok)
    box.exec()
    box.deleteLater()


def show_lines(
    parent: QWidget, title: str, lines: Sequence[str], *, fixed_width: bool = False
) -> None:
    """Show any number of messages in full, to be scrolled and copied."""
    dialog = QDialog(parent.window())
    dialog.setWindowTitle(title)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    text = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
    text.setPlainText("\n\n".join(lines))
    text.setAccessibleName(title)
    if fixed_width:
        text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
    close = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    close.rejected.connect(dialog.reject)
    layout = QVBoxLayout(dialog)
    layout.addWidget(text)
    layout.addWidget(close)
    dialog.resize(760, 460)
    dialog.open()


def choose_files(parent: QWidget, title: str, name_filter: str) -> list[Path]:
    """Ask for files to read. Cancel gives none."""
    names, _ = QFileDialog.getOpenFileNames(parent, title, str(_last_folder()), name_filter)
    return [_remembered(Path(name)) for name in names]


def choose_target(parent: QWidget, title: str, stem: str, extensions: Sequence[str]) -> Path | None:
    """Ask where to write a file. The answer always ends in one of the extensions."""
    filters = {f"{_FILE_TYPES.get(ending, ending)} (*{ending})": ending for ending in extensions}
    safe_stem = re.sub(r'[\x00-\x1f\\/:*?"<>|.]+', " ", stem).strip()[:80]
    dialog = QFileDialog(parent, title, str(_last_folder() / safe_stem), ";;".join(filters))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(extensions[0])
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(filters[chosen]))
    accepted = dialog.exec()
    dialog.deleteLater()
    if not accepted:
        return None
    path = Path(dialog.selectedFiles()[0])
    if path.suffix.lower() not in extensions:
        path = path.with_name(path.name + filters.get(dialog.selectedNameFilter(), extensions[0]))
        if path.exists() and not ask(parent, f"Replace {path.name}?", "", ["Replace"]):
            return None
    return _remembered(path)


def export(
    parent: QWidget,
    stem: str,
    extensions: Sequence[str],
    write: Callable[[Path], Sequence[str] | None],
) -> None:
    """Ask for a file, write it in the background, and show the warnings that `write` gives."""
    path = choose_target(parent, f"Export {stem}", stem, extensions)
    if path is None:
        return
    job = Job(parent)

    def work(_: Progress) -> Sequence[str] | None:
        return write(path)

    def done(warnings: Sequence[str] | None) -> None:
        job.deleteLater()
        notify(parent, f"Wrote {path}", "good")
        if warnings:
            tell(parent, f"Wrote {path.name}, with warnings.", warnings)

    def failed(error: RiskappError) -> None:
        job.deleteLater()
        notify(parent, f"{path.name} was not written.")
        tell(parent, str(error))

    notify(parent, f"Writing {path.name}…", "accent")
    job.start(work, done, failed)


def wait_for(parent: QWidget, activity: str, work: Callable[[Progress], Result]) -> Result:
    """Run work that the user has to wait for, with the window still painting.

    Raises what the work raises, or CancelledError.
    """
    loop = QEventLoop()
    future: Future[Result] = Future()

    def run(progress: Progress) -> None:
        try:
            future.set_result(work(progress))
        except Exception as error:
            future.set_exception(error)

    job = Job(parent)
    job.start(run, lambda _: None)
    job.running_changed.connect(loop.quit)
    QTimer.singleShot(_PATIENCE, loop, loop.quit)
    loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    if job.running:
        dialog = QDialog(parent)
        dialog.setMinimumWidth(420)
        QVBoxLayout(dialog).addWidget(JobBar(job, activity, delay=0))
        job.running_changed.connect(dialog.accept)
        dialog.exec()
        dialog.deleteLater()
    job.cancel()
    job.deleteLater()
    if not future.done():
        raise CancelledError
    return future.result()


def _box(
    parent: QWidget | None, icon: QMessageBox.Icon, headline: str, lines: Sequence[str]
) -> QMessageBox:
    box = QMessageBox(icon, "Riskapp", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    shown = [line[:300] for line in lines[:_LINES_SHOWN]]
    if shown != list(lines):
        box.setDetailedText("\n".join(lines))
        shown.append("The details have the rest.")
    box.setText("\n\n".join(filter(None, (headline, "\n".join(shown)))))
    return box


def _last_folder() -> Path:
    return Path(str(QSettings().value("folder", str(Path.cwd()))))


def _remembered(path: Path) -> Path:
    QSettings().setValue("folder", str(path.parent))
    return path
