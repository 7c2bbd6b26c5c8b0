"""The commands that every canvas has: zoom, find, copy as a picture, print and export."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QPageLayout, QPageSize
from PySide6.QtWidgets import QApplication, QFrame, QHBoxLayout, QToolButton

from riskapp.figures.diagram import export
from riskapp.figures.diagram.shapes import Diagram
from riskapp.figures.drawing_options import Paper
from riskapp.gui.drawing_settings import drawing_options, prefer_paper
from riskapp.gui.jobs import Job
from riskapp.gui.widgets import dialogs
from riskapp.gui.widgets.actions import choice_menu, make_action
from riskapp.gui.widgets.banner import notify
from riskapp.gui.widgets.canvas import Canvas
from riskapp.gui.widgets.canvas_view import ZOOM_STEP
from riskapp.model.errors import RiskappError

if TYPE_CHECKING:
    from PySide6.QtPrintSupport import QPrinter

Paginate = Callable[[float, float], Sequence[Diagram]]  # Given a page's width and height.
DrawSheets = Callable[[Paper], Sequence[Diagram]]

_PAPER_NAMES = {Paper.A4: "A4", Paper.A3: "A3", Paper.LETTER: "Letter"}


class CanvasActions(QFrame):
    """A row of small buttons for a toolbar. `view` and `output` are the commands, for menus.

    `paginator` gives a function that splits the present diagram into pages, on a worker thread.
    Without one, the diagram goes on a single page.
    """

    def __init__(
        self, canvas: Canvas, paginator: Callable[[], Paginate] | None = None, export_keys: str = ""
    ) -> None:
        super().__init__()
        self._canvas, self._paginator = canvas, paginator
        self._print_job = Job(self)
        zoom_in = self._add(
            "Zoom in", lambda: self._zoom(ZOOM_STEP), "magnify-plus-outline", "Ctrl++ Ctrl+="
        )
        zoom_out = self._add(
            "Zoom out", lambda: self._zoom(1 / ZOOM_STEP), "magnify-minus-outline", "Ctrl+-"
        )
        fit = self._add(
            "Fit the whole diagram", canvas.fit, "fit-to-screen-outline", "Ctrl+Shift+F"
        )
        find = self._add("Find in the diagram", canvas.search_bar.begin, "magnify", "Ctrl+F")
        overview = self._add("Overview map", lambda: canvas.show_map(overview.isChecked()))
        overview.setCheckable(True)
        overview.setChecked(True)
        actual = self._add("Actual size", lambda: canvas.set_zoom(1))
        save = self._add("Export diagram…", self.export, "export", export_keys)
        self.view = [find, zoom_in, zoom_out, fit, actual, overview]
        self.output = [
            self._add("Copy as picture", self.copy_picture, shortcut="Ctrl+Shift+C"),
            self._add("Print…", self.print, shortcut="Ctrl+P"),
            save,
        ]
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        for action in (find, zoom_out, zoom_in, fit, save):
            button = QToolButton(autoRaise=True)
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            button.setDefaultAction(action)
            row.addWidget(button)

    def copy_picture(self) -> None:
        try:
            QApplication.clipboard().setImage(export.to_image(self._canvas.diagram))
        except RiskappError as error:
            notify(self._canvas, str(error))
        else:
            notify(self._canvas, "The diagram is on the clipboard, as a picture.", "good")

    def export(self) -> None:
        diagram, paginate = self._canvas.diagram, self._pages()

        def write(path: Path) -> None:
            paged = path.suffix.lower() == ".pdf"
            pages = paginate(export.PAGE_WIDTH, export.PAGE_HEIGHT) if paged else [diagram]
            export.write_diagrams(path, pages)

        dialogs.export(self._canvas, diagram.title or "Diagram", export.PICTURE_FORMATS, write)

    def print(self) -> None:
        from PySide6.QtPrintSupport import QPrintDialog, QPrinter

        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setDocName(self._canvas.diagram.title)
        work = self._printing(printer)
        if QPrintDialog(printer, self._canvas).exec():
            self._print_job.start(
                lambda _: work(), lambda _: notify(self._canvas, "Sent to the printer.", "good")
            )

    def _printing(self, printer: "QPrinter") -> Callable[[], None]:
        """Set a printer up, and give the work to do once the user has had their say."""
        printer.setPageOrientation(QPageLayout.Orientation.Landscape)
        paginate = self._pages()
        return lambda: export.print_pages(
            printer, _chosen(printer, paginate(*export.room_on(printer)))
        )

    def _pages(self) -> Paginate:
        diagram = self._canvas.diagram
        return self._paginator() if self._paginator else lambda width, height: [diagram]

    def _zoom(self, factor: float) -> None:
        canvas = self._canvas
        canvas.set_zoom(canvas.zoom * factor)
        if canvas.current:
            canvas.scroll_to(canvas.current.rect)

    def _add(
        self, text: str, run: Callable[[], object], icon: str = "", shortcut: str = ""
    ) -> QAction:
        return make_action(self._canvas, text, run, icon=icon, shortcut=shortcut)


class FramedSheetActions(CanvasActions):
    """For a diagram that is printed and exported on framed sheets, whatever the file's type.

    `drawer` gives a function that draws the present diagram's sheets, on a worker thread.
    """

    def __init__(self, canvas: Canvas, drawer: Callable[[], DrawSheets], export_keys: str) -> None:
        super().__init__(canvas, export_keys=export_keys)
        self._drawer = drawer
        paper = drawing_options().paper
        self.output.append(choice_menu(canvas, "Paper", _PAPER_NAMES, paper, prefer_paper))

    def export(self) -> None:
        draw, paper = self._drawer(), drawing_options().paper
        dialogs.export(
            self._canvas,
            self._canvas.diagram.title or "Diagram",
            (".pdf", ".svg", ".png"),
            lambda path: export.write_sheets(path, draw(paper), paper),
        )

    def _printing(self, printer: "QPrinter") -> Callable[[], None]:
        draw, preferred = self._drawer(), drawing_options().paper
        printer.setPageSize(QPageSize(export.PAGE_SIZES[preferred]))
        printer.setPageOrientation(QPageLayout.Orientation.Landscape)
        printer.setFullPage(True)  # A sheet has its own margins.

        def work() -> None:
            papers = {size: paper for paper, size in export.PAGE_SIZES.items()}
            paper = papers.get(printer.pageLayout().pageSize().id(), preferred)
            export.print_sheets(printer, _chosen(printer, draw(paper)))

        return work


def _chosen(printer: "QPrinter", pages: Sequence[Diagram]) -> Sequence[Diagram]:
    """Keep to the range of pages that the user asked for."""
    first, last = printer.fromPage() or 1, printer.toPage() or len(pages)  # Qt gives 0 for all.
    return pages[first - 1 : last] or pages[-1:]
