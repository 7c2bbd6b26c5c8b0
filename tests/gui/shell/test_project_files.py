import os
from dataclasses import replace

import pytest

from riskapp.formats.project_file import load_project, save_project
from riskapp.gui.shell.project_files import recent_files
from riskapp.gui.shell.recovery import abandoned_copies
from riskapp.model.project import Project
from riskapp.model.title_block import TitleBlock


def named(name):
    return Project(title=TitleBlock(name=name))


def rename(window, name):
    window.session.apply("Rename", lambda project: replace(project, title=TitleBlock(name=name)))


@pytest.fixture
def path(tmp_path):
    save_project(named("saved"), tmp_path / "tug.risk")
    return tmp_path / "tug.risk"


def test_the_title_bar_has_the_files_name_and_marks_changes(window, path, keys, user):
    user.files.append(path)
    window.navigator.setFocus()
    keys("Ctrl+O")
    assert window.windowTitle().startswith("tug.risk")
    rename(window, "edited")
    assert window.isWindowModified()
    keys("Ctrl+S")
    assert not window.isWindowModified()
    assert load_project(path) == named("edited")
    assert recent_files() == [path]
    keys("Ctrl+Z")
    assert window.session.project == named("saved")
    assert window.isWindowModified()


@pytest.mark.parametrize(
    ("answer", "closes", "on_disk"),
    [(None, False, "saved"), ("Discard", True, "saved"), ("Save", True, "edited")],
)
def test_closing_with_changes_asks_first(window, path, user, answer, closes, on_disk):
    window.files.open(path)
    rename(window, "edited")
    user.answers.append(answer)
    assert window.close() == closes
    assert load_project(path) == named(on_disk)


def test_a_failed_save_keeps_the_window_and_the_work(window, tmp_path, user):
    rename(window, "edited")
    user.files.append(tmp_path / "nowhere" / "tug.risk")
    assert not window.close()
    assert "cannot be written" in user.told[0]
    assert window.session.project == named("edited")


def test_a_damaged_file_leaves_the_open_project_alone(window, path, user):
    window.files.open(path)
    damaged = path.with_name("damaged.risk")
    damaged.write_bytes(path.read_bytes()[:90])
    window.files.open(damaged)
    assert "damaged.risk, line" in user.told[0]
    assert window.session.path == path


def test_a_file_changed_on_disk_is_not_overwritten_unasked(window, path, user):
    window.files.open(path)
    save_project(named("a colleague's"), path)
    window.files.notice_changes_on_disk()
    assert "changed on disk" in window.banner.label.text()
    rename(window, "mine")
    user.files.append(path.with_name("copy.risk"))
    assert window.files.save()
    assert load_project(path) == named("a colleague's")
    assert load_project(path.with_name("copy.risk")) == named("mine")


def test_a_file_open_elsewhere_gets_a_warning(new_window, path):
    first, second = new_window(), new_window()
    first.files.open(path)
    second.files.open(path)
    assert first.banner.isHidden()
    assert "also open" in second.banner.label.text()


def test_unsaved_work_is_offered_back_only_after_a_crash(new_window, path, qtbot, settle):
    crashed = new_window()
    crashed.files.open(path)
    crashed.files.autosave.timer.setInterval(1)
    rename(crashed, "edited")
    qtbot.waitUntil(crashed.files.autosave.copy.path.exists)
    settle()
    assert abandoned_copies() == []
    crashed.files.autosave._lock.unlock()  # As when its process dies.

    window = new_window()
    assert window.files.offer_recovery()
    assert (window.session.project, window.session.path) == (named("edited"), path)
    assert window.isWindowModified()
    assert window.files.save()
    assert load_project(path) == named("edited")
    assert abandoned_copies() == []


def test_an_example_does_not_replace_unsaved_work_unasked(window, user):
    rename(window, "edited")
    user.answers.append(None)
    window.files.open_example("lunar-habitat")
    assert window.session.project == named("edited")


def test_recovered_work_does_not_overwrite_a_later_save_unasked(window, path, user):
    copy = window.files.autosave.copy.path.with_name("crashed.risk")
    copy.parent.mkdir()
    save_project(named("recovered"), copy)
    copy.with_suffix(".origin").write_text(str(path), "utf-8")
    os.utime(copy, (1e9, 1e9))
    assert window.files.offer_recovery()
    user.answers.append(None)
    assert not window.files.save()
    assert load_project(path) == named("saved")
