from PySide6.QtCore import Qt
from PySide6.QtGui import QImage

from riskapp.gui.reporting.document_dialog import DocumentDialog
from riskapp.model.title_block import Approval, Revision, TitleBlock


def test_document_data_is_typed_and_undone_as_one_step(window, qtbot, keys, user, tmp_path):
    picture = QImage(40, 10, QImage.Format.Format_RGB32)
    picture.fill(0)
    picture.save(str(tmp_path / "logo.png"))
    dialog = DocumentDialog(window, window.session)
    with qtbot.waitActive(dialog):
        dialog.show()
        dialog.activateWindow()
    dialog.form.editors["marking"].setFocus()
    keys("Internal")
    for sheet, cells in (
        (dialog.approvals, ("Checked", "QA")),
        (dialog.revisions, ("Draft", "May")),
    ):
        sheet.setFocus()
        sheet.setCurrentIndex(sheet.model().index(0, 0))
        keys(cells[0], "Tab", cells[1], "Return")
    user.files.append(tmp_path / "logo.png")
    qtbot.mouseClick(dialog.logo_button, Qt.MouseButton.LeftButton)
    assert window.session.project.title == TitleBlock()
    dialog.accept()
    title = window.session.project.title
    assert (title.marking, title.approvals) == ("Internal", (Approval(role="Checked", name="QA"),))
    assert title.revisions == (Revision(revision="Draft", date="May"),)
    assert title.logo.startswith("iVBOR")  # A PNG's first bytes, in Base64.
    window.session.undo_stack.undo()
    assert window.session.project.title == TitleBlock()
