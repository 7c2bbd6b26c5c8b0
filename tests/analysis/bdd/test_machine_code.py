import os
import subprocess
import sys
from pathlib import Path

import pytest

from riskapp.analysis.bdd.kernels import native

SOLVE = """
import sys
from riskapp.analysis.bdd.solution import solve
from riskapp.analysis.prepare.preparing import logic_of
from tests.analysis.bdd.truth import tangle
solve(logic_of(tangle({events}, {cut_sets}), "top")).cut_sets()
print(*[name for name in ("numba", "llvmlite") if name in sys.modules])
"""


def libraries_loaded_by(code):
    root = Path(__file__).parents[3]
    done = subprocess.run([sys.executable, "-c", code], cwd=root, capture_output=True, check=True)
    return done.stdout.decode().split()


def test_a_small_tree_needs_no_compiler_and_a_large_one_only_the_loader():
    native.machine_code()
    assert libraries_loaded_by(SOLVE.format(events=12, cut_sets=15)) == []
    assert libraries_loaded_by(SOLVE.format(events=45, cut_sets=80)) == ["llvmlite"]


@pytest.fixture
def compilations(monkeypatch):
    made = []
    monkeypatch.setattr(native, "_compile", lambda _family: made.append(1) or b"machine code")
    return made


def test_a_damaged_cache_is_replaced(tmp_path, monkeypatch, compilations):
    monkeypatch.setenv("NUMBA_CACHE_DIR", os.fspath(tmp_path))
    assert native.machine_code() == native.machine_code() == b"machine code"
    assert len(compilations) == 1
    (path,) = native.cache_files()
    path.write_bytes(path.read_bytes()[:-1])
    assert native.machine_code() == native.machine_code() == b"machine code"
    assert len(compilations) == 2


def test_a_folder_that_cannot_be_written_is_passed_over(tmp_path, monkeypatch, compilations):
    (tmp_path / "file").touch()
    places = [tmp_path / "file" / "kernels.bin", tmp_path / "user" / "kernels.bin"]
    monkeypatch.setattr(native, "cache_files", lambda _family: places)
    assert native.machine_code() == native.machine_code() == b"machine code"
    assert len(compilations) == 1
    places.pop()
    assert native.machine_code() == b"machine code"
