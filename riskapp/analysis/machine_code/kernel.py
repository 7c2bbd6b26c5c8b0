"""Runs a kernel as plain Python while the job is small, and as machine code once it is not.

A kernel only indexes its arrays, one element at a time, and keeps all its state in them. So the
same source works on memoryviews and on raw pointers, and a job can change over halfway.

A kernel's module starts with `from __future__ import annotations`, as the types of its arguments
are told apart by their names.
"""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from riskapp.analysis.machine_code import cache, sources
from riskapp.analysis.machine_code.library import LIBRARIES
from riskapp.model.progress import Progress

Ints: TypeAlias = NDArray[np.int32]
Floats: TypeAlias = NDArray[np.float64]

Helper = TypeVar("Helper", bound=sources.Source)

# Plain Python takes about a microsecond for each unit of work.
_WORK_WORTH_LOADING = 20_000
_WORK_WORTH_COMPILING = 1_000_000
_WORK_BETWEEN_CHECKS = 2**21


def helper(function: Helper) -> Helper:
    """Mark a function that kernels call."""
    sources.HELPERS.append(function)
    return function


class Kernel:
    """Decorates a function of `Ints`, `Floats` and ints that returns an int."""

    def __init__(self, function: Callable[..., int]) -> None:
        self.plain = function
        self._family = sources.family_of(function)
        if self._family not in sources.FAMILIES:
            raise TypeError(f"A kernel must be written in {' or '.join(sources.FAMILIES)}.")
        self._types = sources.argument_types(function)
        sources.KERNELS.append(function)

    def load(self, progress: Progress) -> bool:
        """Load the machine code, however small the job, and say whether that worked."""
        return LIBRARIES[self._family].load(progress)

    def runs_compiled(self, work: float, progress: Progress) -> bool:
        """Say whether a job of this many units of work runs as machine code. If so, load that."""
        if LIBRARIES[self._family].is_loaded:
            return True
        is_worth_it = work > _WORK_WORTH_COMPILING or (
            work > _WORK_WORTH_LOADING and cache.has_code(self._family)
        )
        return is_worth_it and self.load(progress)

    def run(self, work: float, progress: Progress, *arguments: Any) -> None:
        """Call the kernel as part of a job of this many units of work."""
        progress.check()
        if self.runs_compiled(work, progress):
            entry = LIBRARIES[self._family].entry(self.plain)
            entry(*(_as_c_value(*pair) for pair in zip(arguments, self._types, strict=True)))
        else:
            self.plain(*(each if isinstance(each, int) else _view(each) for each in arguments))

    def sweep(self, span: range, progress: Progress, *arguments: Any, work: float = 0) -> None:
        """Call the kernel with a start and a stop, on one piece of the span after another."""
        for offset in range(0, len(span), _WORK_BETWEEN_CHECKS):
            piece = span[offset : offset + _WORK_BETWEEN_CHECKS]
            self.run(max(work, len(span)), progress, piece.start, piece.stop, *arguments)


def _view(array: Ints | Floats) -> memoryview:
    """Elements then come as Python's own numbers, which is much faster than numpy's."""
    return array.reshape(-1).data


def _as_c_value(value: Any, kind: str) -> Any:
    """Give an array's address, or an integer as it is."""
    if kind not in sources.ELEMENTS:
        return value
    if value.dtype != sources.ELEMENTS[kind] or not value.flags.c_contiguous:
        raise TypeError(f"A kernel needs contiguous {sources.ELEMENTS[kind]}, not {value.dtype}.")
    return value.ctypes.data
