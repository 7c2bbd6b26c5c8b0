import mmap
import subprocess
import sys
import threading
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from riskapp.analysis.bdd import store
from riskapp.analysis.bdd.kernels import nodes
from riskapp.analysis.bdd.solution import solve
from riskapp.analysis.machine_code import cache, compiler, kernel, library
from riskapp.analysis.machine_code.library import LIBRARIES, Library
from riskapp.analysis.machine_code.sources import CHAINS, DIAGRAMS, FAMILIES
from riskapp.analysis.prepare.preparing import logic_of
from riskapp.model.errors import CancelledError
from riskapp.model.progress import Progress
from tests.analysis.bdd.truth import tangle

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
    assert library.load_all()
    assert libraries_loaded_by(SOLVE.format(events=12, cut_sets=15)) == []
    assert libraries_loaded_by(SOLVE.format(events=35, cut_sets=55)) == ["llvmlite"]


@pytest.fixture
def compilations(monkeypatch, tmp_path):
    """An empty cache, and a compiler and a linker that only pretend."""
    made = []
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(compiler, "compile_apart", lambda family: made.append(family) or b"code")
    monkeypatch.setattr(compiler, "link", lambda code: code if code == b"code" else None)
    return made


def loads(family=DIAGRAMS):
    return Library(family).load(Progress())


def test_a_damaged_cache_is_replaced(compilations):
    assert (loads(), loads(), len(compilations)) == (True, True, 1)
    (path,) = cache.cache_files(DIAGRAMS)
    path.write_bytes(path.read_bytes()[:-1])
    assert (loads(), loads(), len(compilations)) == (True, True, 2)


def test_a_folder_that_cannot_be_written_is_passed_over(tmp_path, monkeypatch, compilations):
    (tmp_path / "file").touch()
    places = [tmp_path / "file" / "kernels.bin", tmp_path / "user" / "kernels.bin"]
    monkeypatch.setattr(cache, "cache_files", lambda _family: places)
    assert (loads(), loads(), len(compilations)) == (True, True, 1)
    places.pop()
    assert loads()


@pytest.mark.parametrize(
    ("system", "folder"), [("win32", "Local"), ("darwin", "Library/Caches"), ("linux", ".cache")]
)
def test_each_system_has_its_usual_cache_folder(system, folder, monkeypatch, tmp_path):
    monkeypatch.setattr(cache, "sys", SimpleNamespace(platform=system, frozen=True))
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path / "Local"))
    for name in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME"):
        monkeypatch.delenv(name, raising=False)
    per_user, shipped = cache.cache_files(DIAGRAMS)
    assert per_user.parent == tmp_path / folder / "riskapp"
    assert shipped.parent == Path(cache.__file__).parent


@pytest.mark.parametrize("family", FAMILIES)
def test_a_job_that_waits_for_the_compiler_says_so(family, compilations, monkeypatch):
    said, heard = [], threading.Event()
    monkeypatch.setattr(library, "_SECONDS_BETWEEN_CHECKS", 0.001)
    monkeypatch.setattr(compiler, "compile_apart", lambda _: heard.wait(30) and b"code")
    progress = Progress(lambda _, activity: (said.append(activity), heard.set()))
    assert Library(family).load(progress)
    assert (said[0], said[-1]) == (
        f"Compiling the engine for {FAMILIES[family]} (first use only)",
        "",
    )
    said.clear()
    assert Library(family).load(progress)
    assert said == []


def test_the_wait_can_be_cancelled_and_the_compiler_carries_on(compilations, monkeypatch):
    finish, waiting = threading.Event(), Library(CHAINS)
    monkeypatch.setattr(library, "_SECONDS_BETWEEN_CHECKS", 0.001)
    monkeypatch.setattr(compiler, "compile_apart", lambda _: finish.wait(30) and b"code")
    progress = Progress(lambda *_: progress.cancel())
    with pytest.raises(CancelledError):
        waiting.load(progress)
    finish.set()
    assert waiting.load(Progress())


@pytest.fixture
def refused(compilations, monkeypatch):
    """A system that forbids executable memory, where every job would like machine code."""

    def refuse(_code):
        raise OSError("cannot allocate executable memory")

    monkeypatch.setattr(compiler, "link", refuse)
    monkeypatch.setattr(kernel, "_WORK_WORTH_COMPILING", -1)
    for family in FAMILIES:
        monkeypatch.setitem(LIBRARIES, family, Library(family))


def test_where_machine_code_is_refused_a_tree_is_still_solved(request, caplog):
    logic, cases = logic_of(tangle(12, 15), "top"), np.linspace(0.01, 0.3, 20)[:, None]
    cases = cases.repeat(len(logic.events), axis=1)
    usual = solve(logic)
    expected = usual.probability(cases), usual.cut_sets().by_order
    request.getfixturevalue("refused")
    solution = solve(logic)
    assert solution.probability(cases) == pytest.approx(expected[0], rel=1e-12, abs=0)
    assert solution.cut_sets().by_order == expected[1]
    (warning,) = caplog.messages
    assert "could not be loaded (cannot allocate executable memory)" in warning


def test_the_command_line_says_so_for_dynamic_gates_too(refused, run, tmp_path):
    path = tmp_path / "spare.dft"
    path.write_text('toplevel "T"; "T" csp "A" "B"; "A" lambda=1; "B" lambda=1 dorm=0;', "utf-8")
    outcome = run("analyze", path, "--mission-time", "1 h", "--json")
    assert outcome.json["results"][0]["probability"] == pytest.approx(1 - 2 / np.e)
    assert outcome.err.count("Warning: The compiled engine for dynamic gates could not") == 1


def test_code_that_crashes_its_trial_is_neither_run_nor_kept(monkeypatch, tmp_path, caplog):
    crashed = SimpleNamespace(stdout=b"<riskapp kernels>code", returncode=0xC0000005)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(subprocess, "run", lambda *_, **__: crashed)
    monkeypatch.setattr(compiler, "link", lambda code: code)
    assert not loads()
    assert not cache.has_code(DIAGRAMS)
    assert "its trial run ended with status" in caplog.text


def test_a_kernel_that_the_machine_code_lacks_is_never_called():
    def stray(start: int) -> int:
        return start

    with pytest.raises(TypeError, match="must be written in"):
        kernel.Kernel(stray)
    assert nodes.fill_buckets.load(Progress())
    with pytest.raises(LookupError, match="stray"):
        LIBRARIES[DIAGRAMS].entry(stray)


def test_windows_gets_no_copy_on_write_map(monkeypatch):
    monkeypatch.setattr(store, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.delattr(mmap, "mmap")
    zeros = store._zeros(2**20)
    assert (len(zeros), zeros.any()) == (2**20, False)
