"""What an analyst types is shown as typed, although Qt takes some of it for markup."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QTextDocumentFragment
from PySide6.QtWidgets import QLabel, QMenu, QWidget

from riskapp.gui.widgets.sheet import SheetView
from riskapp.gui.widgets.sheet_model import SheetColumn
from riskapp.model.edits.faulttree import change
from riskapp.model.functions import Component
from riskapp.model.keys import by_key
from tests.analysis.quantified import drawn

TYPED = "<i>Hostile</i>"


def as_seen(text, text_format=Qt.TextFormat.AutoText):
    if text_format == Qt.TextFormat.PlainText:
        return text
    return QTextDocumentFragment.fromHtml(text).toPlainText()


def test_markup_stays_text_in_labels_links_and_tooltips(window, settle):
    project = change(drawn({"Top": "or A"}, A=0.1), "Top", label=TYPED)
    project = change(project, "A", label=TYPED, components=("part",))
    window.session.open(replace(project, components=by_key(Component(key="part", name=TYPED))))
    window.show_workspace("Overview")
    settle()
    window.reveal("A")
    settle()
    labels = [as_seen(own.text(), own.textFormat()) for own in window.findChildren(QLabel)]
    tooltips = [as_seen(own.toolTip()) for own in window.findChildren(QWidget)]
    assert TYPED in as_seen(window.properties.links.text.text())
    for texts in (labels, tooltips):
        mentions = [text for text in texts if "Hostile" in text]
        assert mentions
        assert [text for text in mentions if text.count(TYPED) != text.count("Hostile")] == []


def test_an_ampersand_in_a_heading_marks_no_shortcut(qtbot):
    qtbot.addWidget(sheet := SheetView())
    sheet.show_rows([SheetColumn("R&D", str)], [])
    sheet.header.fill_columns_menu(menu := QMenu(sheet))
    assert menu.actions()[0].text() == "R&&D"
