"""What the command line must do for itself on Windows, where the shell and the console do less."""

import glob
import io
import os
import sys
from collections.abc import Container, Iterator, Sequence
from pathlib import Path


def set_up_streams() -> None:
    """Write UTF-8 to files and pipes, whatever the system's code page.

    Windows would use a legacy one there, which lacks '≥', Greek and most users' own names.
    An encoding that the user has chosen with PYTHONIOENCODING stays.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            keeps_encoding = stream.isatty() or os.environ.get("PYTHONIOENCODING")
            encoding = stream.encoding if keeps_encoding else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def with_wildcards_expanded(words: Sequence[str], valued_options: Container[str]) -> Iterator[str]:
    """Put the matching files, in order, in the place of each word that has `*` or `?`.

    A word that matches nothing stays, and so does the value of one of `valued_options`: a gate
    may be called 'Loss*'. Brackets are no wildcards, as names like 'tree [2].xml' are common.
    """
    for before, word in zip(["", *words], words, strict=False):
        is_pattern = "*" in word or "?" in word
        if is_pattern and not word.startswith("-") and before not in valued_options:
            yield from _matching(word) or [word]
        else:
            yield word


def _matching(pattern: str) -> list[str]:
    names = glob.glob(pattern.replace("[", "[[]"))  # noqa: PTH207  # Path.glob takes no drive.
    # Excel leaves a hidden '~$' file beside each workbook that is open.
    return sorted(name for name in names if not Path(name).name.startswith("~$"))
