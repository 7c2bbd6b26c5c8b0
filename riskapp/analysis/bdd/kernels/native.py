"""Gets the kernels' machine code into the process: from the cache, or else by compiling it.

numba's own cache still needs numba imported and started, which takes longer than solving most
trees. The kernels use nothing of numba at run time, so llvmlite alone loads them.
"""

import hashlib
import importlib.util
import os
import subprocess
import sys
import threading
from concurrent.futures import Future, wait
from contextlib import suppress
from pathlib import Path
from typing import Any

from riskapp.model.progress import Progress

# The kernels are compiled in two families, so that a static tree never waits for the other.
DIAGRAMS, CHAINS = "diagrams", "chains"

_CHECKSUM_BYTES = 32
_SECONDS_BETWEEN_CHECKS = 0.1
_LONGEST_COMPILATION = 300


class Library:
    """Loads in a thread of its own, so that a job that waits for it can be cancelled."""

    def __init__(self, family: str = DIAGRAMS) -> None:
        self.family = family
        self.loaded = False
        self._engine: Future[Any] | None = None
        self._lock = threading.Lock()

    def is_cached(self) -> bool:
        return any(os.access(path, os.R_OK) for path in cache_files(self.family))

    def address_of(self, symbol: str, progress: Progress) -> int:
        with self._lock:
            if self._engine is None:
                self._engine = Future()
                threading.Thread(target=self._load, args=[self._engine], daemon=True).start()
        while not wait([self._engine], _SECONDS_BETWEEN_CHECKS).done:
            progress.check()
        return int(self._engine.result().get_function_address(symbol))

    def _load(self, engine: Future[Any]) -> None:
        try:
            engine.set_result(_link(machine_code(self.family)))
            self.loaded = True
        except Exception as error:  # It is raised again in each job that waits.
            engine.set_exception(error)


LIBRARY, CHAIN_LIBRARY = Library(), Library(CHAINS)


def library_of(family: str) -> Library:
    return CHAIN_LIBRARY if family == CHAINS else LIBRARY


def cache_files(family: str = DIAGRAMS) -> list[Path]:
    """Where machine code is kept: beside the bytecode or, for a read-only install, per user."""
    from riskapp.analysis.bdd.kernels.compiler import fingerprint

    name = f"kernels-{fingerprint(family)}.bin"
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen, "riskapp", name)]
    per_user = []
    with suppress(RuntimeError):  # There may be no home folder.
        usual = Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache")
        named = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
        per_user.append(Path(named or usual, "riskapp", name))
    if getattr(sys, "frozen", False):
        return [*per_user, Path(__file__).with_name(name)]  # The build may have brought it along.
    return [Path(importlib.util.cache_from_source(__file__)).with_name(name), *per_user]


def machine_code(family: str = DIAGRAMS) -> bytes:
    """Read the cache, or fill it. Where it cannot be written, each run compiles again."""
    for path in cache_files(family):
        with suppress(OSError):
            content = path.read_bytes()
            checksum, code = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
            if hashlib.sha256(code).digest() == checksum:  # Running half a file would crash.
                return code
    code = _compile(family)
    for path in cache_files(family):
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(hashlib.sha256(code).digest() + code)
            break
    return code


def _compile(family: str) -> bytes:
    """Use another process if possible: here, numba would hold the GIL and keep its memory."""
    from riskapp.analysis.bdd.kernels import compiler

    if sys.executable and not getattr(sys, "frozen", False):
        with suppress(OSError, subprocess.SubprocessError):
            output = subprocess.run(
                [
                    sys.executable,
                    "-P",
                    "-m",
                    compiler.__name__,
                    family,
                    compiler.fingerprint(family),
                ],
                env=os.environ | {"PYTHONPATH": str(Path(__file__).parents[4])},
                stdin=subprocess.DEVNULL,
                capture_output=True,
                check=True,
                timeout=_LONGEST_COMPILATION,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            ).stdout
            if code := output.partition(compiler.START)[2]:
                return code
    return compiler.compile_kernels(family)


def _link(code: bytes) -> Any:
    import llvmlite.binding as llvm

    from riskapp.analysis.bdd.kernels.compiler import target_machine

    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return engine
