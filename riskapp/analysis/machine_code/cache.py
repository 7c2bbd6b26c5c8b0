"""Keeps each family's machine code on disk, so that it is compiled only once."""

import hashlib
import importlib.util
import os
import sys
from contextlib import suppress
from pathlib import Path

from riskapp.analysis.machine_code.sources import fingerprint

_CHECKSUM_BYTES = 32


def cache_files(family: str) -> list[Path]:
    """List the places for a family's code: beside the bytecode or, if that is read-only, per user.

    A standalone build brings the code along, beside this module.
    """
    name = f"kernels-{fingerprint(family)}.bin"
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    per_user = [Path(chosen, "riskapp", name)] if chosen else _in_users_cache(name)
    if getattr(sys, "frozen", False):
        return [*per_user, Path(__file__).with_name(name)]
    if chosen:
        return per_user
    return [Path(importlib.util.cache_from_source(__file__)).with_name(name), *per_user]


def has_code(family: str) -> bool:
    """Say quickly whether there is a file to read. It may yet prove to be damaged."""
    return any(os.access(path, os.R_OK) for path in cache_files(family))


def read_code(family: str) -> bytes | None:
    """Give the code that was kept, or None if no file has it whole."""
    for path in cache_files(family):
        with suppress(OSError):
            content = path.read_bytes()
            checksum, code = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
            if hashlib.sha256(code).digest() == checksum:  # Running half a file would crash.
                return code
    return None


def keep_code(family: str, code: bytes) -> None:
    """Write the code to the first place that takes it. With none, each run compiles again."""
    for path in cache_files(family):
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(hashlib.sha256(code).digest() + code)
            return


def _in_users_cache(name: str) -> list[Path]:
    if named := os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME"):
        return [Path(named, "riskapp", name)]
    try:
        home = Path.home()
    except RuntimeError:  # There may be no home folder.
        return []
    return [home / ("Library/Caches" if sys.platform == "darwin" else ".cache") / "riskapp" / name]
