"""Runs a kernel as plain Python while the job is small, and as machine code once it is not.

A kernel only indexes its arrays, one element at a time, and keeps all its state in them. So the
same source works on memoryviews and on raw pointers, and a job can change over halfway.
"""

import ctypes
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from riskapp.analysis.bdd.kernels import native
from riskapp.model.progress import Progress

# The types of kernels' arguments, which are told apart by these names.
Ints: TypeAlias = NDArray[np.int32]
Floats: TypeAlias = NDArray[np.float64]
ELEMENTS = {"Ints": "int32", "Floats": "float64"}

Helper = TypeVar("Helper", bound=Callable[..., object])
HELPERS: list[Callable[..., object]] = []

# Plain Python takes about a microsecond for each unit of work.
_WORK_WORTH_LOADING = 20_000
_WORK_WORTH_COMPILING = 1_000_000
_WORK_BETWEEN_CHECKS = 2**21


def helper(function: Helper) -> Helper:
    """Mark a function that kernels call."""
    HELPERS.append(function)
    return function


def runs_compiled(work: float, family: str = native.DIAGRAMS) -> bool:
    """Say whether a job of this many units of work runs as machine code."""
    library = native.library_of(family)
    if library.loaded or work > _WORK_WORTH_COMPILING:
        return True
    return work > _WORK_WORTH_LOADING and library.is_cached()


class Kernel:
    """Decorates a function of `Ints`, `Floats` and ints that returns an int."""

    def __init__(self, function: Callable[..., int]) -> None:
        self.plain = function
        is_of_chains = function.__module__.rpartition(".")[2] in ("dynamic", "states")
        self.family = native.CHAINS if is_of_chains else native.DIAGRAMS
        self.symbol = f"riskapp_{function.__name__}"
        self.types = [kind for name, kind in function.__annotations__.items() if name != "return"]
        self._entry: Callable[..., int] | None = None

    def run(self, work: float, progress: Progress, *arguments: Any) -> None:
        """Call the kernel as part of a job of this many units of work."""
        progress.check()
        if not runs_compiled(work, self.family):
            self.plain(*(each if isinstance(each, int) else _view(each) for each in arguments))
            return
        if self._entry is None:
            types = [ctypes.c_void_p if kind in ELEMENTS else ctypes.c_int64 for kind in self.types]
            address = native.library_of(self.family).address_of(self.symbol, progress)
            self._entry = ctypes.CFUNCTYPE(ctypes.c_int64, *types)(address)
        # ctypes releases the GIL for the length of the call.
        self._entry(*(_as_c_value(*pair) for pair in zip(arguments, self.types, strict=True)))

    def sweep(self, span: range, progress: Progress, *arguments: Any, work: float = 0) -> None:
        """Call the kernel with a start and a stop, on one piece of the span after another."""
        for offset in range(0, len(span), _WORK_BETWEEN_CHECKS):
            piece = span[offset : offset + _WORK_BETWEEN_CHECKS]
            self.run(max(work, len(span)), progress, piece.start, piece.stop, *arguments)


def _view(array: Ints | Floats) -> memoryview:
    """Elements then come as Python's own numbers, which is much faster than numpy's."""
    return array.reshape(-1).data


def _as_c_value(value: Any, kind: str) -> Any:
    if kind not in ELEMENTS:
        return value
    if value.dtype != ELEMENTS[kind] or not value.flags.c_contiguous:
        raise TypeError(f"A kernel needs contiguous {ELEMENTS[kind]}, not {value.dtype}.")
    return value.ctypes.data
