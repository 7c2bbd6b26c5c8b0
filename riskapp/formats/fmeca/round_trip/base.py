"""The worksheets as they were exported, which a workbook carries on a hidden sheet.

They are packed, with a checksum, and not laid out in cells: a Replace All across the workbook
would change such cells too, and the edit would then look as if it had never been made.
"""

import base64
import hashlib
import json
import zlib
from collections.abc import Collection, Sequence
from dataclasses import astuple, dataclass, replace

from pydantic import TypeAdapter

from riskapp.analysis.parts.rates import rates_of
from riskapp.formats.files import MAX_FILE_BYTES
from riskapp.formats.fmeca.exported import BASE_NOTE, BASE_SHEET, base_sheet
from riskapp.formats.project_file import project_bytes, project_from_bytes
from riskapp.formats.sheets.workbook import Workbook
from riskapp.formats.sheets.writer import WorkbookWriter
from riskapp.model.errors import InputError
from riskapp.model.faulttree import Event
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.functions import Component, Function
from riskapp.model.keys import Key, by_key
from riskapp.model.project import Project
from riskapp.model.quantities import Quantity

_CELL_LENGTH = 30_000  # Within Excel's limit.


@dataclass(frozen=True, slots=True)
class ExportedTable:
    """What one sheet of the workbook showed."""

    tab: str
    worksheet: Key
    columns: tuple[tuple[str, str], ...]  # Each heading, with the name of its column.
    is_list: bool = False  # A CIL or a CFL, which has only some of the rows.


@dataclass(frozen=True, slots=True)
class Base:
    """What an export held: an `excerpt` of the project, and how its sheets showed that."""

    project: Project
    tables: Sequence[ExportedTable]


def excerpt(
    project: Project, worksheets: Sequence[Worksheet], *, with_rates: bool = True
) -> Project:
    """Cut a project down to worksheets and the names of what they link to: the file is sent out."""
    modes = [mode for worksheet in worksheets for mode in worksheet.modes]
    rows = {mode.key for mode in modes}
    linked = {mode.function for mode in modes} | {mode.component for mode in modes}
    functions = [
        Function(key=key, number=function.number, name=function.name)
        for key, function in project.functions.items()
        if key in linked
    ]
    inherited = _inherited_rates(project, modes) if with_rates else {}
    components = [
        Component(
            key=key,
            name=component.name,
            subsystem=component.subsystem,
            failure_rate=inherited.get(key),
        )
        for key, component in project.components.items()
        if key in linked
    ]
    events = [
        Event(key=key, name="", failure_modes=event.failure_modes)
        for key, event in project.events.items()
        if not rows.isdisjoint(event.failure_modes)
    ]
    return Project(
        functions=by_key(*functions),
        components=by_key(*components),
        worksheets=by_key(*worksheets),
        events=by_key(*events),
        terms={},
    )


def _inherited_rates(project: Project, modes: Sequence[FailureMode]) -> dict[Key | None, Quantity]:
    """Give the rates that rows show but do not hold: they must not come back as if typed."""
    rates, inherited = rates_of(project), {}
    for mode in modes:
        if mode.failure_rate is None and (rate := rates.item_rate(mode)) is not None:
            inherited[mode.component] = Quantity(rate, "FPMH")
    return inherited


def listed_part(worksheet: Worksheet, rows: Collection[Key], names: Collection[str]) -> Worksheet:
    """Cut a worksheet down to the rows and columns that its lists show."""
    fields = [name for name in ("key", "serial", *names) if hasattr(FailureMode, name)]
    modes = tuple(
        FailureMode(**{name: getattr(mode, name) for name in fields})
        for mode in worksheet.modes
        if mode.key in rows
    )
    return replace(worksheet, modes=modes, columns=(), extra_columns=())


def stamp(project: Project, worksheet: Worksheet) -> str:
    """Name a worksheet and its present state. A CSV file has room for this, but not for a base."""
    content = replace(excerpt(project, [replace(worksheet, name="", columns=())]), events={})
    return f"{worksheet.key}-{hashlib.sha256(project_bytes(content)).hexdigest()[:12]}"


def stamped_key(text: str) -> Key:
    """Give the key of the worksheet that a `stamp` names."""
    return text.rpartition("-")[0]


def write_base(book: WorkbookWriter, base: Base) -> None:
    """Pack the base into the cells of a hidden sheet."""
    tables = json.dumps([astuple(table) for table in base.tables]).encode()
    packed = base64.b64encode(zlib.compress(tables + b"\n" + project_bytes(base.project))).decode()
    pieces = [packed[at : at + _CELL_LENGTH] for at in range(0, len(packed), _CELL_LENGTH)]
    book.add_hidden_text(BASE_SHEET, [BASE_NOTE, *pieces])


def read_base(workbook: Workbook) -> Base | None:
    """Give None if there is no base, or if it is damaged or from a newer Riskapp."""
    if (sheet := base_sheet(workbook)) is None:
        return None
    pieces = [sheet.cell(row, 0) for row in sheet.rows if row > 0]
    try:
        unpacker = zlib.decompressobj()
        content = unpacker.decompress(base64.b64decode("".join(pieces)), MAX_FILE_BYTES)
        if not unpacker.eof:
            return None
        described, _, project = content.partition(b"\n")
        rows = TypeAdapter(list[tuple[str, Key, tuple[tuple[str, str], ...], bool]])
        tables = [ExportedTable(*row) for row in rows.validate_json(described)]
        return Base(project_from_bytes(project), tables)
    except (InputError, ValueError, zlib.error):
        return None
