"""Reading and writing users' files, with plain errors and no half-written result."""

import os
import shutil
import stat
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from riskapp.formats.changes import Change
from riskapp.model.errors import InputError
from riskapp.model.keys import new_key
from riskapp.model.project import Project

MAX_FILE_BYTES = 200 * 2**20
_PAUSES_BEFORE_RETRYING = (0.02, 0.1, 0.3, 0.6)  # Seconds.
PROJECT_FORMAT = "riskapp project"
TABLE_EXTENSIONS = (".xlsx", ".csv", ".tsv")


@dataclass(frozen=True, slots=True)
class HeldAnswers:
    """Experts' answers that were left out, because the file describes their event otherwise."""

    file: Path
    event: str  # Its name.
    description: str  # In the file.
    label: str  # In the project.
    warning: str  # Also among the import's warnings.


@dataclass(frozen=True, slots=True)
class Imported:
    """What every reader gives back: the project with the file's content added."""

    project: Project
    summary: str  # Such as "56 failure modes".
    warnings: tuple[str, ...] = ()
    held: tuple[HeldAnswers, ...] = ()
    changes: tuple[Change, ...] = ()  # From an exported FMECA that was merged.


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    """Read a whole file of at most `limit` bytes, or raise `InputError` with the reason."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise InputError("This is not a file.", "Give the path of a file.", file=path)
        if status.st_size > limit:
            raise InputError(
                f"The file is larger than the limit of {limit // 2**20} MB.",
                "Split it, or remove what is not needed.",
                file=path,
            )
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError("There is no such file.", "Check the path.", file=path) from None
    except OSError as error:
        raise InputError(
            f"The file cannot be read ({error.strerror}).",
            "Check its permissions, and close it in any other program.",
            file=path,
        ) from None


def is_project_file(path: Path) -> bool:
    """Tell a project from a file to import: by its name, or else by how it starts."""
    if path.suffix.lower() == ".risk":
        return True
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return f'"{PROJECT_FORMAT}"'.encode() in file.read(200)
    return False


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a draft to write, which takes the place of `path` only once it is whole on disk."""
    target = Path(os.path.realpath(path))  # Keeps a symbolic link a link.
    draft = target.with_name(f".{target.stem[:40]}.{new_key()}{target.suffix}")
    try:
        if target.exists():
            if not target.is_file():
                raise InputError("This is not a file.", "Choose another name.", file=path)
            # A rename would go over a read-only or locked file without a word.
            target.open("r+b").close()
        draft.touch()
        yield draft
        with draft.open("r+b") as written:
            os.fsync(written.fileno())
        with suppress(OSError):
            shutil.copymode(target, draft)
        _rename(draft, target)
    except OSError as error:
        raise InputError(
            f"The file cannot be written ({error.strerror or error}); nothing was changed.",
            "Close it in any other program, free some disk space, or choose another folder.",
            file=path,
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def _rename(draft: Path, target: Path) -> None:
    """Windows refuses while either file is open, as a new one briefly is in a virus scanner."""
    for pause in _PAUSES_BEFORE_RETRYING:
        try:
            draft.replace(target)
        except PermissionError:
            time.sleep(pause)
        else:
            return
    draft.replace(target)


def write_bytes(path: Path, content: bytes) -> None:
    """Write a whole file, or leave the old one as it was."""
    with replacing(path) as draft:
        draft.write_bytes(content)


def refuse_overwriting(source: Path, target: Path) -> None:
    """Refuse to write onto the file that is being read, under any of its names."""
    with suppress(OSError):
        if source.samefile(target):
            raise InputError("This is the file being read.", "Choose another name.", file=target)


def extension_of(path: Path, allowed: tuple[str, ...]) -> str:
    """Give the extension that picks an export's format, or say which ones would do."""
    extension = path.suffix.lower()
    if extension not in allowed:
        raise InputError(
            f"This cannot be written as '{extension or path.name}'.",
            f"End the file's name in {', '.join(allowed)}.",
            file=path,
        )
    return extension
