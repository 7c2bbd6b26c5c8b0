"""Gets a family's machine code into the process, or says why its kernels must run as Python.

Run as a program, it compiles what the cache lacks, so that the first large tree need not wait.
"""

import ctypes
import logging
import threading
from collections.abc import Callable
from typing import Any

from riskapp.analysis.machine_code import cache, compiler, sources
from riskapp.model.progress import Progress

_SECONDS_BETWEEN_CHECKS = 0.1
_LONGEST_REASON = 200  # Characters. numba's errors run to pages.

_log = logging.getLogger(__name__)


class Library:
    """The machine code of one family of kernels.

    It loads in a thread of its own, so that a job that waits for it can be cancelled.
    """

    def __init__(self, family: str) -> None:
        self.family = family
        self._title = f"engine for {sources.FAMILIES[family]}"
        self._engine: Any = None
        self._entries: dict[sources.Source, Callable[..., int]] = {}
        self._lock = threading.Lock()
        self._has_started = self._is_compiling = False
        self._has_ended = threading.Event()

    @property
    def is_loaded(self) -> bool:
        return self._engine is not None

    def load(self, progress: Progress) -> bool:
        """Wait for the code, and say whether it can be used. A failure is logged, once."""
        if self._has_ended.is_set():
            return self.is_loaded
        with self._lock:
            if not self._has_started:
                self._has_started = True
                threading.Thread(target=self._load, daemon=True).start()
        has_reported = False
        while not self._has_ended.wait(_SECONDS_BETWEEN_CHECKS):
            progress.check()
            if self._is_compiling:
                progress.report(None, f"Compiling the {self._title} (first use only)")
                has_reported = True
        if has_reported:
            progress.report(None)  # The job's own activity shows again.
        return self.is_loaded

    def entry(self, kernel: sources.Source) -> Callable[..., int]:
        """Give a loaded kernel as a function of addresses and integers. It releases the GIL."""
        if kernel not in self._entries:
            types = [
                ctypes.c_void_p if kind in sources.ELEMENTS else ctypes.c_int64
                for kind in sources.argument_types(kernel)
            ]
            address = compiler.address_of(kernel, self._engine)
            self._entries[kernel] = ctypes.CFUNCTYPE(ctypes.c_int64, *types)(address)
        return self._entries[kernel]

    def _load(self) -> None:
        try:
            code = cache.read_code(self.family)
            if code is None:
                self._is_compiling = True
                code = compiler.compile_apart(self.family)
                cache.keep_code(self.family, code)
            self._engine = compiler.link(code)
        except Exception as error:  # Whatever the cause, plain Python still works.
            reason = " ".join(str(error).split())[:_LONGEST_REASON] or type(error).__name__
            _log.warning(
                "The compiled %s could not be loaded (%s). Riskapp carries on without it: "
                "results are still right, but large trees take very much longer. "
                "Installing Riskapp again may mend this.",
                self._title,
                reason.rstrip("."),
            )
        finally:
            self._has_ended.set()


LIBRARIES = {family: Library(family) for family in sources.FAMILIES}


def load_all() -> bool:
    """Load every family now, compiling it if need be. Says whether all can be used."""
    loaded = [library.load(Progress()) for library in LIBRARIES.values()]
    return all(loaded)


if __name__ == "__main__":
    load_all()
