"""The text of a file that holds a fault tree."""

import re
from pathlib import Path

from riskapp.formats.files import read_bytes
from riskapp.formats.sheets.encodings import decode
from riskapp.formats.trees.messages import FilePlace, Notes
from riskapp.model.errors import InputError

MAX_BYTES = 20 * 2**20

_START = 200_000


def read_text(path: Path, notes: Notes) -> str:
    """Give a file's text in any encoding, with every line ending in a line feed."""
    file = FilePlace(path, "", notes)
    content = read_bytes(path, MAX_BYTES)
    try:
        text, code_page = decode(content)
    except InputError:
        raise file.error("This is not a text file.", "Save it as plain text, in UTF-8.") from None
    if code_page:
        message = (
            f"The text is not valid UTF-8, and was read as {code_page}. "
            "If accents look wrong, save it as UTF-8."
        )
        file.warn("the encoding", message)
    return _with_line_feeds(text)


def ascii_start(content: bytes) -> str:
    """Give the ASCII of a file's start, whatever its encoding. That is enough to know a format."""
    return _with_line_feeds(content[:_START].replace(b"\x00", b"").decode("ascii", "ignore"))


def _with_line_feeds(text: str) -> str:
    return re.sub(r"\r\r\n|\r\n?", "\n", text)
