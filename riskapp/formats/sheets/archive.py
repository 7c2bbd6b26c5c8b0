"""The zipped XML of .xlsx and .ods. Each part is checked against the limits before it is parsed."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from xml.parsers import expat

from riskapp.formats.sheets.workbook import MAX_UNPACKED_BYTES, check_limit
from riskapp.model.errors import InputError
from riskapp.model.progress import Progress

_MANIFEST = "META-INF/manifest.xml"
_ENCRYPTED = 0x1  # A flag of a zip's entry.
_CHUNK_BYTES = 2**16
_MAX_OPEN_TAGS = 100_000
_MAX_ELEMENTS = 20_000_000  # Empty cells take time too.


class Archive:
    """Finds parts whatever their letter case, as spreadsheet programs do."""

    def __init__(self, content: bytes, progress: Progress) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(content))
        self._progress = progress
        self._unpacked = self._elements = 0
        self._parts = {
            part.filename.replace("\\", "/").casefold(): part for part in self._zip.infolist()
        }

    def __contains__(self, name: str) -> bool:
        return name.casefold() in self._parts

    def read(self, name: str) -> bytes:
        content = self._unpack(name)
        self._elements += count_elements(content)
        check_limit(self._elements, _MAX_ELEMENTS, "XML elements")
        _check_nesting(content)
        _refuse_entities(content)
        return content

    def is_encrypted(self) -> bool:
        """Tell an OpenDocument file, or a zip, that has a password."""
        if any(part.flag_bits & _ENCRYPTED for part in self._parts.values()):
            return True
        return _MANIFEST in self and b"encryption-data" in self._unpack(_MANIFEST)

    def _unpack(self, name: str) -> bytes:
        part = self._parts[name.casefold()]
        # zipfile stops at the stated size, so a false one gains nothing.
        self._unpacked += part.file_size
        check_limit(self._unpacked // 2**20, MAX_UNPACKED_BYTES // 2**20, "MB when unpacked")
        with self._zip.open(part) as stream:
            return stream.read(part.file_size)

    def chunks(self, content: bytes) -> Iterator[bytes]:
        """Feed a long part to a parser, with progress and the chance to cancel."""
        for offset in range(0, len(content), _CHUNK_BYTES):
            self._progress.report(offset / len(content), "Reading the workbook")
            yield content[offset : offset + _CHUNK_BYTES]


def count_elements(content: bytes) -> int:
    """Count the opening tags of some XML, without parsing it."""
    return content.count(b"<") - content.count(b"</")


def _check_nesting(content: bytes) -> None:
    open_tags = 0
    for offset in range(0, len(content), 2**20):
        chunk = content[offset : offset + 2**20]
        open_tags += chunk.count(b"<") - 2 * chunk.count(b"</") - chunk.count(b"/>")
        check_limit(open_tags, _MAX_OPEN_TAGS, "levels of nesting")


class _RootReachedError(Exception):
    """Entities can only be declared before the first element."""


def _refuse_entities(content: bytes) -> None:
    def refuse(*_declaration: object) -> None:
        raise InputError(
            "The workbook declares XML entities, which are never expanded.",
            "Open it in a spreadsheet program and save it again.",
        )

    def stop(*_element: object) -> None:
        raise _RootReachedError

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler = refuse
    parser.StartElementHandler = stop
    with suppress(_RootReachedError):
        parser.Parse(content, True)
