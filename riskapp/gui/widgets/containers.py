"""Stacked pages, tabs and scrolling pages, which pass the keyboard's focus to what is on show."""

from collections.abc import Iterable, Mapping

from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QStackedWidget, QTabBar, QTabWidget, QWidget

from riskapp.gui import theme
from riskapp.gui.widgets.focus import holds_focus


class Stack(QStackedWidget):
    """Shows one of its pages, such as an editor or the empty state that stands in for it."""

    def __init__(self, *pages: QWidget) -> None:
        super().__init__()
        for page in pages:
            self.addWidget(page)
        self.setFocusProxy(pages[0])

    def show_page(self, page: QWidget) -> None:
        if page is not self.currentWidget():
            had_focus = holds_focus(self)
            self.setCurrentWidget(page)
            self.setFocusProxy(page)
            if had_focus:
                page.setFocus()


class TabBar(QTabBar):
    """Rules the current tab in colour, since the style's own shading is too faint in the dark."""

    def __init__(self, titles: Iterable[str] = ()) -> None:
        super().__init__(expanding=False, drawBase=False)
        for title in titles:
            self.addTab(title)

    def show_tabs(self, shown: Mapping[str, bool]) -> None:
        """Show or hide some tabs, by title. If the current one goes, the first takes its place."""
        if not shown.get(self.tabText(self.currentIndex()), True):
            self.setCurrentIndex(0)
        for at in range(self.count()):
            is_shown = shown.get(self.tabText(at), self.isTabVisible(at))
            # A call that changes nothing makes Qt forget to lay out an earlier change.
            if self.isTabVisible(at) != is_shown:
                self.setTabVisible(at, is_shown)
                self.updateGeometry()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        tab = self.tabRect(self.currentIndex())
        y = tab.bottom() - 2 if self.shape() == QTabBar.Shape.RoundedSouth else tab.top() + 1
        with QPainter(self) as painter:
            painter.fillRect(tab.left() + 1, y, tab.width() - 2, 2, theme.colour("accent"))


class Tabs(QTabWidget):
    """Turning to a tab puts the focus in it, unless the arrow keys are browsing the tabs."""

    def __init__(self, pages: Mapping[str, QWidget]) -> None:
        super().__init__()
        self.setTabBar(TabBar())
        self.setDocumentMode(True)
        for title, page in pages.items():
            self.addTab(page, title)
        self.setFocusProxy(self.currentWidget())
        self.currentChanged.connect(self._follow)

    def _follow(self) -> None:
        self.setFocusProxy(self.currentWidget())
        if self.isVisible() and not self.tabBar().hasFocus():
            self.setFocus()


class ScrollingPage(QScrollArea):
    """Content that scrolls where it is taller than its room."""

    def __init__(self, content: QWidget | None = None) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        if content:
            self.setWidget(content)
