"""Light and dark palettes, the few colours that carry meaning, and icons."""

from functools import cache, partial
from typing import Literal

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPalette
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

from riskapp.formats.shipped import shipped
from riskapp.gui.icon_engine import Drawing, IconEngine

Tone = Literal["error", "warning", "good", "muted", "accent"]

_Role = QPalette.ColorRole
# Light, then dark.
_PALETTE = {
    _Role.Window: ("#f3f4f6", "#2b2f35"),
    _Role.WindowText: ("#1c2128", "#e4e7eb"),
    _Role.Base: ("#ffffff", "#1b1d21"),
    _Role.AlternateBase: ("#f7f8fa", "#212429"),
    _Role.Text: ("#1c2128", "#e4e7eb"),
    _Role.PlaceholderText: ("#636c76", "#9aa3ad"),
    _Role.Button: ("#f3f4f6", "#32363c"),
    _Role.ButtonText: ("#1c2128", "#e4e7eb"),
    _Role.Highlight: ("#2166ac", "#3b78b8"),
    _Role.HighlightedText: ("#ffffff", "#ffffff"),
    _Role.Link: ("#1a5fa8", "#7db8f5"),
    _Role.ToolTipBase: ("#ffffff", "#32363c"),
    _Role.ToolTipText: ("#1c2128", "#e4e7eb"),
}
_TONES: dict[Tone, tuple[str, str]] = {
    "error": ("#b3261e", "#ff8a80"),
    "warning": ("#8a5a00", "#f2c05c"),
    "good": ("#1b7340", "#6fd39a"),
    "muted": _PALETTE[_Role.PlaceholderText],
    "accent": _PALETTE[_Role.Link],
}
# Fusion draws outlines, check boxes and grid lines a shade darker than the window's colour,
# which loses them in the dark. These widgets never fill with that colour, so theirs is lighter.
_DARK_OUTLINES = {
    "QCheckBox": "#b4bcc6",
    "QListWidget": "#8d96a1",
    "QTableView": "#464c55",
    "QHeaderView": _PALETTE[_Role.Window][True],  # It does fill, and would take its table's.
    "QLineEdit": "#6a727d",
    "QPlainTextEdit": "#6a727d",
}


def is_dark() -> bool:
    """Say whether the palette in use is a dark one."""
    return QApplication.palette().window().color().lightness() < 128


def apply_theme(dark: bool | None) -> None:
    """Set the palette. None follows the system."""
    if dark is None:
        dark = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    palette = QPalette(QColor(_PALETTE[_Role.Button][dark]), QColor(_PALETTE[_Role.Window][dark]))
    for role, colours in _PALETTE.items():
        palette.setColor(role, QColor(colours[dark]))
    for role in (_Role.WindowText, _Role.Text, _Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor("#80868e"))
    QApplication.setPalette(palette)
    for widget_class, outline in _DARK_OUTLINES.items():
        outlined = QPalette(palette)
        if dark:
            outlined.setColor(_Role.Window, QColor(outline))
        QApplication.setPalette(outlined, widget_class)  # type: ignore[arg-type]  # The stub says bytes.


def colour(tone: Tone) -> QColor:
    """A text colour that reads well in the current palette."""
    return QColor(_TONES[tone][is_dark()])


def tint(tone: Tone) -> QColor:
    """A faint background, over which ordinary text stays readable."""
    faint = colour(tone)
    faint.setAlpha(34)
    return faint


@cache
def icon(name: str, tone: Tone = "muted") -> QIcon:
    """One of `resources/icons`, such as 'plus'. Their `currentColor` becomes the tone's."""
    svg = (shipped("resources") / "icons" / f"{name}.svg").read_bytes()

    def draw(painter: QPainter, square: QRectF, ink: str) -> None:
        QSvgRenderer(svg.replace(b"currentColor", ink.encode())).render(painter, square)

    return drawn_icon(draw, tone)


def drawn_icon(draw: Drawing, tone: Tone = "muted") -> QIcon:
    """Make an icon of a drawing. It follows the palette, and is sharp on any screen."""
    return QIcon(IconEngine(draw, partial(colour, tone)))
