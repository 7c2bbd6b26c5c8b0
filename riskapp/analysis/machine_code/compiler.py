"""Compiles a family of kernels with numba into an object file, and links that without numba.

numba's own cache needs numba imported and started, which takes longer than solving most trees.
The kernels use nothing of numba at run time, so llvmlite alone loads them.

Run as a program, with a family and its fingerprint, it writes the object file to standard output
and then tries it. `compile_apart` is the other end of that.
"""

import ctypes
import os
import subprocess
import sys
from functools import cache
from pathlib import Path
from typing import Any

from riskapp.analysis.machine_code import sources

# The object file follows this mark, as numba's debugging options or a site's start-up script may
# print to standard output too.
_START = b"<riskapp kernels>"
_LONGEST_COMPILATION = 300  # Seconds.


def compile_apart(family: str) -> bytes:
    """Compile in another process if possible: here, numba would hold the GIL and keep its memory.

    That process also tries the code. So code that crashes on this system is never run or kept.
    """
    if not sys.executable or getattr(sys, "frozen", False):
        return compile_family(family)
    try:
        done = _run_compiler(family)
    except (OSError, subprocess.SubprocessError):
        return compile_family(family)
    code = done.stdout.partition(_START)[2]
    if code and done.returncode:
        raise RuntimeError(f"its trial run ended with status {done.returncode}")
    return code or compile_family(family)


def compile_family(family: str) -> bytes:
    """Give the object file of a family's kernels."""
    import llvmlite.binding as llvm

    kernels = sources.kernels_of(family)
    _introduce_helpers(family)
    module = _translate(_add_one)
    for kernel in kernels:
        module.link_in(_translate(kernel))
    # With all else private, the optimiser drops the wrappers that report exceptions to Python.
    machine = _target_machine()
    builder = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=3))
    builder.getModulePassManager().run(module, builder)
    for function in module.functions:
        if function.is_declaration and not function.name.startswith("llvm."):
            raise TypeError(f"A kernel may not need {function.name} at run time.")
    return bytes(machine.emit_object(module))


def link(code: bytes) -> Any:
    """Load an object file, and check that it runs. Gives llvmlite's engine, which owns the code."""
    import llvmlite.binding as llvm

    llvm.check_jit_execution()  # Raises OSError where the system forbids executable memory.
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _target_machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    add_one = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_int64)(address_of(_add_one, engine))
    if add_one(1) != _add_one(1):
        raise RuntimeError("its trial run gave a wrong answer")
    return engine


def address_of(kernel: sources.Source, engine: Any) -> int:
    """Find a kernel's machine code. llvmlite gives 0 for one that it lacks, which would crash."""
    address = int(engine.get_function_address(sources.symbol_of(kernel)))
    if not address:
        raise LookupError(f"The machine code has no kernel '{kernel.__name__}'.")
    return address


def _add_one(number: int) -> int:
    """The trial that is compiled with every family."""
    return number + 1


def _run_compiler(family: str) -> subprocess.CompletedProcess[bytes]:
    search_path = [str(Path(__file__).parents[3]), os.environ.get("PYTHONPATH", "")]
    return subprocess.run(
        [sys.executable, "-P", "-m", __name__, family, sources.fingerprint(family)],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, search_path))},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        timeout=_LONGEST_COMPILATION,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _target_machine() -> Any:
    """A generic processor: the code runs on any of its family, and rounds as Python does."""
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    relocation = "static" if target.name.startswith("x86") else "default"
    return target.create_target_machine(opt=3, reloc=relocation, codemodel="jitdefault", jit=True)


def _translate(kernel: sources.Source) -> Any:
    """Give a kernel as an LLVM module with just one public function."""
    import llvmlite.binding as llvm
    import numba

    symbol, elements = sources.symbol_of(kernel), sources.ELEMENTS
    types = [
        f"CPointer({elements[kind]})" if kind in elements else "int64"
        for kind in sources.argument_types(kernel)
    ]
    compiled = numba.cfunc(f"int64({', '.join(types)})", error_model="numpy")(kernel)
    module = llvm.parse_assembly(compiled.inspect_llvm())
    module.get_function(compiled.native_name).name = symbol
    for part in (*module.functions, *module.global_variables):
        if not part.is_declaration and part.name != symbol:
            part.linkage = "internal"
    return module


@cache
def _introduce_helpers(family: str) -> None:
    """Tell numba, once, of the functions that a family's kernels call."""
    from numba.extending import register_jitable

    for function in sources.HELPERS:
        if sources.family_of(function) == family:
            register_jitable(error_model="numpy", forceinline=True)(function)


def _main(family: str, fingerprint: str) -> None:
    if fingerprint != sources.fingerprint(family):
        sys.exit("The kernels have changed since the program that asks for them started.")
    code = compile_family(family)
    sys.stdout.flush()
    sys.stdout.buffer.write(_START + code)
    sys.stdout.buffer.flush()
    sys.stdout = sys.stderr  # Nothing may be printed after the object file.
    link(code)


if __name__ == "__main__":
    _main(*sys.argv[1:])
