"""Compiles a family of kernels with numba into an object file that runs without numba.

Run as a program with a family and its fingerprint, it writes that file to standard output after
START: numba's debugging options, or a site's start-up script, may print there too.
"""

import hashlib
import inspect
import platform
import sys
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from riskapp.analysis.bdd.kernels import (
    bdd,
    differences,
    dynamic,
    nodes,
    passes,
    states,
    truncated,
    zdd,
)
from riskapp.analysis.bdd.kernels.runtime import ELEMENTS, HELPERS, Kernel
from riskapp.version import VERSION

START = b"<riskapp kernels>"

_KERNELS = [
    member
    for module in (bdd, differences, dynamic, nodes, passes, states, truncated, zdd)
    for member in vars(module).values()
    if isinstance(member, Kernel)
]


@cache
def fingerprint(family: str) -> str:
    """Name the machine code by all that it depends on. A frozen program has only the bytecode."""
    parts = [(kernel.types, *_contents(kernel.plain)) for kernel in _kernels(family)]
    machine = (VERSION, sys.platform, platform.machine(), sys.maxsize)
    return hashlib.sha256(repr((machine, parts)).encode()).hexdigest()[:20]


def target_machine() -> Any:
    """A generic processor: the code runs on any of its family, and rounds as Python does."""
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    relocation = "static" if target.name.startswith("x86") else "default"
    return target.create_target_machine(opt=3, reloc=relocation, codemodel="jitdefault", jit=True)


def compile_kernels(family: str) -> bytes:
    import llvmlite.binding as llvm

    _introduce_helpers()
    module, *others = (_translate(kernel) for kernel in _kernels(family))
    for other in others:
        module.link_in(other)
    # With all else private, the optimiser drops the wrappers that report exceptions to Python.
    machine = target_machine()
    builder = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=3))
    builder.getModulePassManager().run(module, builder)
    for function in module.functions:
        if function.is_declaration and not function.name.startswith("llvm."):
            raise TypeError(f"A kernel may not need {function.name} at run time.")
    return bytes(machine.emit_object(module))


def _kernels(family: str) -> list[Kernel]:
    return [kernel for kernel in _KERNELS if kernel.family == family]


def _contents(function: Callable[..., object]) -> Iterator[object]:
    code = function.__code__
    yield code.co_code, code.co_consts, code.co_names
    for name in code.co_names:
        value = function.__globals__.get(name)
        if isinstance(value, int | float):
            yield value
        elif inspect.isfunction(value):
            yield from _contents(value)


def _translate(kernel: Kernel) -> Any:
    """Give a kernel as an LLVM module with just one public function."""
    import llvmlite.binding as llvm
    import numba

    types = [
        f"CPointer({ELEMENTS[kind]})" if kind in ELEMENTS else "int64" for kind in kernel.types
    ]
    compiled = numba.cfunc(f"int64({', '.join(types)})", error_model="numpy")(kernel.plain)
    module = llvm.parse_assembly(compiled.inspect_llvm())
    module.get_function(compiled.native_name).name = kernel.symbol
    for part in (*module.functions, *module.global_variables):
        if not part.is_declaration and part.name != kernel.symbol:
            part.linkage = "internal"
    return module


@cache
def _introduce_helpers() -> None:
    from numba.extending import register_jitable

    for function in HELPERS:
        register_jitable(error_model="numpy", forceinline=True)(function)


if __name__ == "__main__":
    if sys.argv[2:] != [fingerprint(sys.argv[1])]:
        sys.exit("The kernels have changed since the program that asks for them started.")
    code = compile_kernels(sys.argv[1])
    sys.stdout.flush()
    sys.stdout.buffer.write(START + code)
