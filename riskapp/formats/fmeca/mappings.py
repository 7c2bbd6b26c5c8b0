"""A form's mapping: how it is found on a sheet, saved as a file, and remembered by its headings."""

import hashlib
import tomllib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict
from itertools import islice
from pathlib import Path

import tomli_w

from riskapp.formats.files import read_bytes, write_bytes
from riskapp.formats.fmeca.header import MAX_TABLE_COLUMNS, SEARCH_ROWS, Header, header_at
from riskapp.formats.fmeca.options import (
    IGNORE,
    KEEP,
    LONGEST_SCALE,
    MOST_HEADER_ROWS,
    RATINGS,
    ROLES,
    FormMapping,
)
from riskapp.formats.fmeca.vocabulary import LONGEST_HEADING
from riskapp.formats.sheets.simple_table import folded
from riskapp.formats.sheets.workbook import Sheet, column_letters
from riskapp.model.errors import InputError, did_you_mean

_LARGEST_FILE = 2**20
_UNHEADED = {
    folded(f"Column {column_letters(column)}"): column for column in range(MAX_TABLE_COLUMNS)
}


def mapped_header(sheet: Sheet, mapping: FormMapping) -> tuple[Header, dict[int, str]] | None:
    """Find the header that has all of a mapping's headings, in any order, and give their roles."""
    wanted = " ".join(folded(column.heading) for column in mapping.columns)
    for row, cells in islice(sheet.rows.items(), SEARCH_ROWS):
        if not any(folded(text[:LONGEST_HEADING]) in wanted for text in cells.values()):
            continue
        for top in range(row, max(-1, row - mapping.header_height), -1):
            header = header_at(sheet, top, top + mapping.header_height - 1)
            places = {title: [column] for title, column in _UNHEADED.items()}
            for column, heading in header.headings.items():
                places.setdefault(folded(heading.text), []).append(column)
            with suppress(KeyError, IndexError):  # One of the headings is missing.
                return header, {places[folded(c.heading)].pop(0): c.role for c in mapping.columns}
    return None


def save_mapping(mapping: FormMapping, path: Path) -> None:
    """Write a mapping as TOML, without the settings that are empty."""
    settings = {name: value for name, value in asdict(mapping).items() if value}
    write_bytes(path, tomli_w.dumps(settings).encode())


def load_mapping(path: Path) -> FormMapping:
    """Read and check a mapping's file."""
    from pydantic import TypeAdapter, ValidationError

    remedy = "Correct it, or save the mapping again."
    try:
        settings = tomllib.loads(read_bytes(path, _LARGEST_FILE).decode("utf-8-sig"))
        mapping = TypeAdapter(FormMapping).validate_python(settings)
    except (tomllib.TOMLDecodeError, UnicodeDecodeError, RecursionError) as error:
        raise InputError(f"This is not a mapping: {error}.", remedy, file=path) from None
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"]))
        raise InputError(f"{first['msg']}.", remedy, file=path, place=place) from None
    if problem := next(_problems(mapping, set(settings)), None):
        raise InputError(problem, remedy, file=path)
    return mapping


def _problems(mapping: FormMapping, settings: set[str]) -> Iterator[str]:
    roles = [column.role for column in mapping.columns]
    for names, known in (
        (settings, asdict(mapping)),
        (roles, ROLES),
        ({*mapping.worst, *mapping.tops}, RATINGS),
    ):
        for name in sorted(set(names).difference(known)):
            yield f"'{name}' is not known. {did_you_mean(name, known)}".strip()
    for role in sorted(set(roles) - {KEEP, IGNORE}):
        if roles.count(role) > 1:
            yield f"Several columns have the role '{role}'."
    if not roles or not 1 <= mapping.header_height <= MOST_HEADER_ROWS:
        yield f"A mapping needs columns, and a header of 1 to {MOST_HEADER_ROWS} rows."
    if not all(1 < top <= LONGEST_SCALE for top in mapping.tops.values()):
        yield f"A scale must end at 2 to {LONGEST_SCALE}."


class RememberedMappings:
    """The mappings that were confirmed on this computer, a file each."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def find(self, sheets: Sequence[Sheet]) -> FormMapping | None:
        """Give the mapping for exactly the headings that one of the sheets has."""
        for path in sorted(self._folder.glob("*.toml")):
            with suppress(InputError):  # A damaged one is as good as forgotten.
                mapping = load_mapping(path)
                headers = filter(None, (mapped_header(sheet, mapping) for sheet in sheets))
                if any(header.headings.keys() <= roles.keys() for header, roles in headers):
                    return mapping
        return None

    def remember(self, mapping: FormMapping) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)
        save_mapping(mapping, self._path(mapping))

    def forget(self, mapping: FormMapping) -> None:
        self._path(mapping).unlink(missing_ok=True)

    def _path(self, mapping: FormMapping) -> Path:
        headings = "\n".join(sorted(folded(column.heading) for column in mapping.columns))
        return self._folder / f"{hashlib.sha256(headings.encode()).hexdigest()[:16]}.toml"
