import re
from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtGui import QIcon

from riskapp.formats.shipped import shipped
from riskapp.gui import theme

SHIPPED = {path.stem for path in (shipped("resources") / "icons").iterdir()}


def middle_of_plus(mode=QIcon.Mode.Normal):
    return theme.icon("plus").pixmap(QSize(48, 48), 1.0, mode).toImage().pixelColor(24, 24)


def test_the_icons_shipped_are_those_used():
    source = "".join(path.read_text("utf-8") for path in Path(theme.__file__).parent.rglob("*.py"))
    assert set(re.findall(r'\bicon[=(]"([a-z-]+)"', source)) <= SHIPPED
    assert set(re.findall(r'"([a-z-]+)"', source)) >= SHIPPED


def test_each_is_a_drawing_of_its_own():
    pictures = [theme.icon(name).pixmap(18).toImage() for name in SHIPPED]
    contents = {bytes(picture.constBits()) for picture in pictures}
    assert len(contents) == len(SHIPPED)
    assert all(any(content) for content in contents)


def test_an_icon_follows_the_palette_and_its_state():
    light = middle_of_plus()
    assert light == theme.colour("muted")
    theme.apply_theme(dark=True)
    assert middle_of_plus() == theme.colour("muted") != light
    assert middle_of_plus(QIcon.Mode.Selected).name() == "#ffffff"
    assert 0.3 < middle_of_plus(QIcon.Mode.Disabled).alphaF() < 0.5


def test_a_dense_screen_gets_all_its_pixels():
    picture = theme.icon("plus").pixmap(QSize(18, 18), 2.5)
    assert (picture.width(), picture.devicePixelRatio()) == (45, 2.5)
