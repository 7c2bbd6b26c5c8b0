import pytest

from riskapp.formats.importing import read_model
from riskapp.gui.exporting import export_part
from riskapp.gui.widgets import dialogs
from tests.formats.trees.test_any_file import SAMPLES


@pytest.mark.parametrize("name", SAMPLES)
def test_a_dropped_tree_is_imported_with_no_question_and_can_be_undone(
    window, tmp_path, keys, name
):
    (tmp_path / name).write_text(SAMPLES[name][0])
    window.open_or_import([tmp_path / name])
    assert len(window.session.project.trees) == 1
    keys("Ctrl+Z")
    assert not window.session.project.trees


@pytest.mark.parametrize("name", ["out.xlsx", "out.dft"])
def test_the_trees_export_from_the_window(window, tmp_path, qtbot, monkeypatch, name):
    def choose(_parent, _title, _stem, extensions):
        assert (tmp_path / name).suffix in extensions
        return tmp_path / name

    monkeypatch.setattr(dialogs, "choose_target", choose)
    (tmp_path / "tree.csv").write_text(SAMPLES["tree.csv"][0])
    window.open_or_import([tmp_path / "tree.csv"])
    export_part(window, window.session, "tree")
    qtbot.waitUntil((tmp_path / name).exists)
    assert read_model([tmp_path / name]).summary == "1 fault tree, 2 gates and 4 events"
