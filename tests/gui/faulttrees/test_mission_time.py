from PySide6.QtCore import Qt

from riskapp.gui.faulttrees.top_strip import TopStrip
from riskapp.model.laws import PeriodicTest
from riskapp.model.quantities import Quantity
from tests.analysis.quantified import drawn

VALVE = PeriodicTest(Quantity(2e-6, "/h"), Quantity(13, "week"))


def test_the_mission_time_is_changed_beside_the_figures(board, qtbot):
    board.open(drawn({"Top": "or Valve"}, Valve=VALVE))
    strip = board.workspace.findChild(TopStrip)
    editor = strip.mission_time.editor
    assert editor.text() == "8760 h"
    for text in ("1 week", "soon"):
        editor.setFocus()
        editor.selectAll()
        qtbot.keyClicks(editor, text)
        qtbot.keyClick(editor, Qt.Key.Key_Return)
        assert editor.text() == "1 week"
    qtbot.waitUntil(lambda: "Mean unavailability <b>1.68e-4" in strip.line.text())
    board.session.undo_stack.undo()
    qtbot.waitUntil(lambda: "Mean unavailability <b>0.002175" in strip.line.text())
    assert editor.text() == "8760 h"
