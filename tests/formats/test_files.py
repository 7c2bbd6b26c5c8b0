import errno
import os
import stat

import pytest

from riskapp.formats.files import read_bytes, replacing, write_bytes
from riskapp.model.errors import InputError


@pytest.fixture
def saved(tmp_path):
    path = tmp_path / "tug.risk"
    path.write_bytes(b"whole")
    return path


def test_a_full_disk_leaves_the_old_file_whole_and_no_draft(saved):
    def fill_the_disk():
        with replacing(saved) as draft:
            draft.write_bytes(b"ha")
            raise OSError(errno.ENOSPC, "No space left on device")

    with pytest.raises(InputError, match=r"tug\.risk: .*No space left.*nothing was changed"):
        fill_the_disk()
    assert saved.read_bytes() == b"whole"
    assert list(saved.parent.iterdir()) == [saved]


def test_a_missing_folder_is_a_plain_error(tmp_path):
    with pytest.raises(InputError, match="cannot be written"):
        write_bytes(tmp_path / "nowhere" / "tug.risk", b"")


@pytest.mark.skipif(os.name == "nt", reason="needs symbolic links and modes")
def test_saving_keeps_a_link_a_link_and_the_files_permissions(saved):
    saved.chmod(0o640)
    link = saved.with_name("link.risk")
    link.symlink_to(saved)
    write_bytes(link, b"newer")
    assert link.is_symlink()
    assert saved.read_bytes() == b"newer"
    assert stat.S_IMODE(saved.stat().st_mode) == 0o640


def test_folders_missing_files_and_oversized_files_are_refused(saved):
    with pytest.raises(InputError, match="not a file"):
        read_bytes(saved.parent)
    with pytest.raises(InputError, match="no such file"):
        read_bytes(saved.with_name("other"))
    with pytest.raises(InputError, match="larger than the limit"):
        read_bytes(saved, limit=2)


def test_a_file_that_windows_holds_for_a_moment_is_still_replaced(saved, monkeypatch):
    refusals, replace = [PermissionError(errno.EACCES, "Access is denied")], type(saved).replace

    def held(draft, target):
        if refusals:
            raise refusals.pop()
        return replace(draft, target)

    monkeypatch.setattr(type(saved), "replace", held)
    write_bytes(saved, b"newer")
    assert saved.read_bytes() == b"newer"
