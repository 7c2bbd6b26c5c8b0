"""The manual, shown from the same pages as in `docs/`."""

import html
from pathlib import Path
from urllib.parse import quote, urlencode

from PySide6.QtCore import QSize, Qt, QUrl, QUrlQuery
from PySide6.QtGui import (
    QDesktopServices,
    QImage,
    QKeySequence,
    QResizeEvent,
    QTextDocument,
    QTextOption,
    QTextTable,
)
from PySide6.QtWidgets import (
    QDockWidget,
    QLineEdit,
    QMainWindow,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from riskapp.display.numbers import counted
from riskapp.formats.shipped import shipped
from riskapp.gui.widgets.actions import make_action, make_toolbar

CONTENTS = "README.md"
_WIDTH = 360  # On a screen 1366 pixels wide, this leaves room for every workspace.
_MARGIN = 10
_SEARCH_PAGE = "search.html"  # No such file: the browser writes it from the query.
_Key = QKeySequence.StandardKey


class Manual(QDockWidget):
    """Browses and searches the manual, beside the work that it describes."""

    def __init__(self, window: QMainWindow) -> None:
        super().__init__("Manual", window)
        window.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self)
        self.browser = _Browser()
        self.setFocusProxy(self.browser)
        self.browser.anchorClicked.connect(self._follow)
        self.browser.sourceChanged.connect(self.browser.space_tables)
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the manual")
        self.search.returnPressed.connect(self._search)
        make_action(self, "Find", self.search.setFocus, shortcut=_Key.Find)
        close = make_action(self, "Close", self.close, icon="close", shortcut="Esc")
        bar = make_toolbar(self)
        back = make_action(
            self, "Back", self.browser.backward, icon="arrow-left", shortcut=_Key.Back
        )
        back.setEnabled(False)
        self.browser.backwardAvailable.connect(back.setEnabled)
        contents = make_action(self, "Contents", self.show_page, icon="book-open-outline")
        bar.addActions([back, contents])
        bar.addWidget(self.search)
        bar.addAction(close)
        content = QWidget()
        self.setWidget(content)
        layout = QVBoxLayout(content)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(bar)
        layout.addWidget(self.browser)

    def show_page(self, page: str = CONTENTS) -> None:
        self.browser.setSource(QUrl.fromLocalFile(shipped("docs") / page))
        self.show()
        self.activateWindow()
        self.browser.setFocus()

    def _search(self) -> None:
        if words := self.search.text().strip():
            address = QUrl.fromLocalFile(shipped("docs") / _SEARCH_PAGE)
            address.setQuery(urlencode({"words": words}, quote_via=quote))
            self.browser.setSource(address)
            self.browser.setFocus()

    def _follow(self, link: QUrl) -> None:
        source = self.browser.source()
        target = source.resolved(link)
        if not target.isLocalFile():
            QDesktopServices.openUrl(target)
        elif Path(target.toLocalFile()).is_file():
            self.browser.setSource(target)
            if words := _words_in(source):
                self.browser.find(words)


class _Browser(QTextBrowser):
    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.setAccessibleName("Manual")
        self.document().setDocumentMargin(_MARGIN)
        self.document().setIndentWidth(2 * _MARGIN)
        self.setWordWrapMode(QTextOption.WrapMode.WordWrap)  # A wide table scrolls instead.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self._pictures: dict[str, QImage] = {}  # In their full size, by address.

    def sizeHint(self) -> QSize:
        return QSize(_WIDTH, super().sizeHint().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        kind = QTextDocument.ResourceType.ImageResource
        for name, picture in self._pictures.items():
            self.document().addResource(kind, QUrl(name), self._fitted(picture))
        super().resizeEvent(event)

    def loadResource(self, kind: int, name: QUrl | str) -> object:
        address = self.source().resolved(QUrl(name))
        if kind == QTextDocument.ResourceType.ImageResource.value:
            picture = self._pictures[QUrl(name).toString()] = QImage(address.toLocalFile())
            return self._fitted(picture)
        if words := _words_in(QUrl(name)):
            return _pages_with(words)
        return super().loadResource(kind, name)

    def space_tables(self) -> None:
        """Qt's Markdown sets tables hard against the text around them."""
        for table in self.document().rootFrame().childFrames():
            if isinstance(table, QTextTable):
                look = table.format()
                look.setTopMargin(8)
                look.setBottomMargin(10)
                table.setFormat(look)

    def _fitted(self, image: QImage) -> QImage:
        """Shrink a screenshot to the page, which Qt's Markdown does not do, and do it smoothly."""
        width = min(image.width(), self.viewport().width() - 2 * _MARGIN)
        ratio = self.devicePixelRatioF()
        fitted = image.scaledToWidth(
            round(width * ratio), Qt.TransformationMode.SmoothTransformation
        )
        fitted.setDevicePixelRatio(ratio)
        return fitted


def _words_in(address: QUrl) -> str:
    return QUrlQuery(address).queryItemValue("words", QUrl.ComponentFormattingOption.FullyDecoded)


def _pages_with(words: str) -> str:
    """Give a page of links to those that hold the words, with the most mentions first."""
    folder, found = shipped("docs"), []
    for path in sorted(folder.rglob("*.md")):
        text = path.read_text(encoding="utf-8")
        if mentions := " ".join(text.split()).casefold().count(words.casefold()):
            title = html.escape(text.partition("\n")[0].lstrip("# "))
            link = f"<a href='{path.relative_to(folder).as_posix()}'>{title}</a>"
            found.append((-mentions, f"<p>{link} ({counted(mentions, 'mention')})</p>"))
    entries = "".join(entry for _, entry in sorted(found))
    return f"<h2>{html.escape(words)}</h2>{entries or '<p>No page has these words.</p>'}"
