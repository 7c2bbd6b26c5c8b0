"""The Python functions that are compiled, and the fingerprint that names their machine code."""

import hashlib
import inspect
import pkgutil
import platform
import sys
from collections.abc import Callable, Iterator
from functools import cache
from importlib import import_module
from typing import TypeAlias

from riskapp.version import VERSION

Source: TypeAlias = Callable[..., object]

# A family is all the kernels of one package. There are two, compiled apart, so that a static tree
# never waits for the kernels of dynamic gates.
DIAGRAMS, CHAINS = "riskapp.analysis.bdd.kernels", "riskapp.analysis.markov.kernels"
FAMILIES = {DIAGRAMS: "fault trees", CHAINS: "dynamic gates"}  # With what each is for.

# The element of each type of array that a kernel may take. Any other argument is an integer.
ELEMENTS = {"Ints": "int32", "Floats": "float64"}

# The decorators `Kernel` and `helper` fill these.
KERNELS: list[Source] = []
HELPERS: list[Source] = []


def family_of(kernel: Source) -> str:
    """Give the package that a kernel is written in."""
    return kernel.__module__.rpartition(".")[0]


def symbol_of(kernel: Source) -> str:
    """Give a kernel's name in the machine code."""
    return f"riskapp_{kernel.__name__}"


def argument_types(kernel: Source) -> list[str]:
    """Give the annotations of a kernel's arguments, as they are written."""
    return [kind for name, kind in kernel.__annotations__.items() if name != "return"]


def kernels_of(family: str) -> list[Source]:
    """Find every kernel in a family's package, whatever has been imported so far."""
    for module in pkgutil.iter_modules(import_module(family).__path__):
        import_module(f"{family}.{module.name}")
    return sorted((kernel for kernel in KERNELS if family_of(kernel) == family), key=symbol_of)


@cache
def fingerprint(family: str) -> str:
    """Name the machine code by all that it depends on. A frozen program has only the bytecode."""
    parts = [
        (symbol_of(kernel), argument_types(kernel), *_contents(kernel))
        for kernel in kernels_of(family)
    ]
    machine = (VERSION, sys.platform, platform.machine(), sys.maxsize)
    return hashlib.sha256(repr((machine, parts)).encode()).hexdigest()[:20]


def _contents(function: Source) -> Iterator[object]:
    """Give a function's bytecode, the constants that it reads, and the same for its helpers."""
    code = function.__code__
    yield code.co_code, code.co_consts, code.co_names
    for name in code.co_names:
        value = function.__globals__.get(name)
        if isinstance(value, int | float):
            yield value
        elif inspect.isfunction(value):
            yield from _contents(value)
