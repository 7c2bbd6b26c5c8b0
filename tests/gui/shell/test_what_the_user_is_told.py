from pathlib import Path

from PySide6.QtGui import QAction

from riskapp.formats import cut_sets
from riskapp.formats.files import HeldAnswers
from riskapp.gui.exporting import export_part
from riskapp.gui.shell import held_answers, manual
from tests.analysis.quantified import drawn


def test_an_imports_warnings_are_shown(window, user, tmp_path):
    path = tmp_path / "spare.dft"
    path.write_text('toplevel "T"; "T" csp "A" "B"; "A" lambda=1; "B" lambda=1;', "utf-8")
    window.open_or_import([path])
    (told,) = user.told
    assert "with warnings" in told
    assert "dorm" in told


def test_the_warnings_of_exported_cut_sets_are_shown(window, user, tmp_path, monkeypatch):
    monkeypatch.setattr(cut_sets, "write_cut_sets", lambda *_, **__: ["An event has no data."])
    user.files.append(tmp_path / "cut sets.csv")
    export_part(window, window.session, "cut-sets")
    assert window.banner.label.text().endswith("An event has no data.")


def test_using_all_the_rest_does_not_bring_back_answers_that_were_left_out(user):
    held = [HeldAnswers(Path("a.xlsx"), event, "Leak", "Crack", "") for event in "ABC"]
    user.answers += [held_answers.LEAVE_OUT, held_answers.USE_ALL]
    assert held_answers._confirmed(None, held) == held[1:]


def test_an_error_cannot_be_accepted(window, qtbot):
    window.session.open(drawn({"Top": "or"}))
    qtbot.waitUntil(lambda: bool(window.problems.problems))
    window.problems.setCurrentItem(window.problems.topLevelItem(0))
    assert window.problems.currentItem().text(0) == "Error"
    (accept,) = [a for a in window.problems.findChildren(QAction) if a.text().startswith("Accept")]
    assert not accept.isEnabled()


def test_words_sought_in_the_manual_stay_text():
    assert "<h2>a &lt;b&gt;</h2>" in manual._pages_with("a <b>")
