from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMessageBox, QPlainTextEdit

from riskapp.gui.shell import about


def buttons_of_about(window):
    next(a for a in window.findChildren(QAction) if a.text() == "&About Riskapp").trigger()
    return {button.text(): button for button in window.findChild(QMessageBox).buttons()}


def test_a_standalone_build_offers_its_licence_notices(window, monkeypatch, tmp_path):
    (tmp_path / about.NOTICES_FILE).write_text("© <The authors>", "utf-8")
    monkeypatch.setattr(about, "shipped", lambda _: tmp_path)
    buttons_of_about(window)["&Licences…"].click()
    (text,) = [text for text in window.findChildren(QPlainTextEdit) if text.isVisible()]
    assert text.toPlainText() == "© <The authors>"


def test_an_installation_by_pip_has_none_to_offer(window):
    assert "&Licences…" not in buttons_of_about(window)


def test_macos_may_not_move_a_workspaces_settings_to_its_own_menu(window):
    window.show_workspace("FMECA")
    roles = {action.text(): action.menuRole() for action in window.menus.workspace_menu.actions()}
    assert roles["Settings…"] == QAction.MenuRole.NoRole
