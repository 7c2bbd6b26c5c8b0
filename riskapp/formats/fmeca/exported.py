"""What marks Riskapp's own exports, and how they carry their scheme, scales and limits."""

import csv
import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from riskapp.display.table import Cell
from riskapp.formats.fmeca.values import number_in
from riskapp.formats.sheets.simple_table import HEADER_SEARCH_ROWS, TableRecord, find_table
from riskapp.formats.sheets.workbook import Sheet, Workbook
from riskapp.model.errors import InputError, did_you_mean
from riskapp.model.fmeca_schemes import SCHEMES, Level, Scale, Scheme, SchemeKind, rating_text
from riskapp.model.keys import Key
from riskapp.model.spelling import loose_name

# Columns that only the exports have.
FUNCTION_NUMBER = "Function number"
SUBSYSTEM = "Component's subsystem"
WORKSHEET = "Riskapp worksheet"
SCHEME = "Riskapp scheme"
FOUND_SINGLE_POINT = "Riskapp single point"  # By the matrix or the trees, for the formulas.
ROW_KEY = "Riskapp row"
LISTED_KEY = "Riskapp listed row"  # On a CIL or a CFL.
STAMP = "Riskapp export"  # In a CSV file: the worksheet's key, and a digest of its content.
BOOKKEEPING = (WORKSHEET, SCHEME, FOUND_SINGLE_POINT, ROW_KEY, LISTED_KEY, STAMP)

# What a CIL in CSV adds to each row: its worksheet, and that a scale was assumed.
LISTED_WORKSHEET = "Worksheet"
CAUTION = "Caution"

# The hidden sheet with the values as exported, and its first cell.
BASE_SHEET = "Riskapp base"
BASE_NOTE = "Riskapp needs this sheet to merge the workbook when it comes back. Leave it as it is."

# The headings of the Scales sheet. The last two are hidden there.
SCALES_HEADINGS = ("Worksheet", "Setting", "Name", "Value", "Meaning", "Sheet", "Riskapp key")

_SIGNATURE = {"failure mode", "critical", "why critical"}
_SCALES = {"severity": "Severity", "occurrence": "Occurrence", "detection": "Third rating"}
LIMITS = {
    "rpn_limit": "RPN limit",
    "severity_limit": "Severity limit",
    "single_point_limit": "Single point limit",
}
_ASSUMED = "Assumed scale"
_HOW_TO_CONFIRM = "Its worst end or its length is a guess. Delete this row to confirm it."

Setting = tuple[str, str, Cell, str]  # Setting, name, value, meaning.


@dataclass(frozen=True, slots=True)
class ExportOrigin:
    """The worksheet that some rows were exported from."""

    name: str
    scheme: Scheme
    key: Key | None = None


def settings_of(scheme: Scheme) -> list[Setting]:
    """Write a scheme out as the rows of the Scales sheet."""
    settings: list[Setting] = [("Scheme", scheme.kind.label, None, "")]
    settings += [(label, "", getattr(scheme, limit), "") for limit, label in LIMITS.items()]
    for rating, scale in scheme.scales.items():
        settings += [(_SCALES[rating], scale.name, step.value, step.label) for step in scale.levels]
        if scale.assumed:
            settings.append((_ASSUMED, _SCALES[rating], None, _HOW_TO_CONFIRM))
    return settings


def scheme_text(scheme: Scheme) -> str:
    """Put a scheme in one cell: its name and, a line each, the settings that were edited."""
    settings, usual = settings_of(scheme), settings_of(_unstated(scheme.kind))
    edited = {"Scheme"} | {
        name
        for name in (*LIMITS.values(), *_SCALES.values(), _ASSUMED)
        if [s for s in settings if s[0] == name] != [s for s in usual if s[0] == name]
    }
    if len(edited) == 1:
        return scheme.kind.label
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";", lineterminator="\n")
    writer.writerows(setting for setting in settings if setting[0] in edited)
    return text.getvalue().strip()


def as_read(scheme: Scheme) -> Scheme:
    """Give a scheme as it comes back from a file in which nobody has edited it."""
    return _scheme_from([rating_text(cell).strip() for cell in row] for row in settings_of(scheme))


def scheme_from_text(text: str) -> Scheme:
    """Read what `scheme_text` wrote."""
    if "\n" not in text:
        return _scheme_from([("Scheme", text)])
    try:
        return _scheme_from(csv.reader(io.StringIO(text), delimiter=";"))
    except csv.Error:
        raise InputError("The scheme's settings are damaged.", "Export them again.") from None


def exported_header_row(sheet: Sheet) -> int | None:
    """Find the header of an exported worksheet, by the results that only Riskapp heads so."""
    for row, cells in islice(sheet.rows.items(), HEADER_SEARCH_ROWS):
        if _SIGNATURE.issubset(map(loose_name, cells.values())):
            return row
    return None


def base_sheet(workbook: Workbook) -> Sheet | None:
    """Find the hidden sheet with the values as exported."""
    return next((s for s in workbook.sheets if s.name.startswith(BASE_SHEET) and s.hidden), None)


def is_appendix(sheet: Sheet) -> bool:
    """Tell the sheets that an export has beside its worksheets and lists."""
    return _is_headed(sheet, SCALES_HEADINGS[-1], "Item criticality", "Unanswered")


def is_list_or_scales(sheet: Sheet) -> bool:
    """Tell the CIL and Scales sheets of an exported workbook."""
    return _is_headed(sheet, "Why critical", SCALES_HEADINGS[-1])


def origins(workbook: Workbook) -> dict[str, ExportOrigin]:
    """Read an exported workbook's Scales sheet, by the name of the sheet that each part is for."""
    table = find_table(workbook, dict.fromkeys(SCALES_HEADINGS, ()), SCALES_HEADINGS[:5])
    if table is None:
        return {}
    by_worksheet: dict[str, list[TableRecord]] = {}
    for record in table.records:
        by_worksheet.setdefault(record["Worksheet"], []).append(record)
    found = {}
    for name, records in by_worksheet.items():
        try:
            scheme = _scheme_from([row[h] for h in SCALES_HEADINGS[1:5]] for row in records)
        except InputError as error:
            error.file, error.place = workbook.path, f"sheet '{table.sheet.name}'"
            raise
        tab, key = records[0]["Sheet"], records[0]["Riskapp key"]
        found[tab or name] = ExportOrigin(name, scheme, key or None)
    _follow_renamed_sheet(workbook, found)
    return found


def _follow_renamed_sheet(workbook: Workbook, found: dict[str, ExportOrigin]) -> None:
    """One sheet may have been renamed; with more, there is no telling which is which."""
    lost = found.keys() - {sheet.name for sheet in workbook.sheets}
    if len(lost) == 1:
        others = (sheet for sheet in workbook.sheets if sheet.name not in found)
        renamed = [sheet.name for sheet in others if exported_header_row(sheet) is not None]
        if len(renamed) == 1:
            found[renamed[0]] = found.pop(lost.pop())


def _is_headed(sheet: Sheet, *headings: str) -> bool:
    """Look for any of these headings in the first rows: a note may stand above the header."""
    rows = islice(sheet.rows.values(), 3)
    return any(text in headings for cells in rows for text in cells.values())


def _scheme_from(settings: Iterable[Sequence[str]]) -> Scheme:
    named: dict[str, list[Sequence[str]]] = {}  # Name, value and meaning, by setting.
    for cells in settings:
        padded = [*cells, "", "", "", ""]
        named.setdefault(padded[0].casefold(), []).append(padded[1:4])
    label = named["scheme"][0][0] if "scheme" in named else ""
    if (kind := SchemeKind.named(label)) is None:
        labels = [kind.label for kind in SchemeKind]
        hint = f"{did_you_mean(label, labels)}The schemes are {', '.join(labels)}."
        raise InputError(f"'{label[:40]}' is not a scheme.", hint)
    scheme, scales = _unstated(kind), {}
    assumed = {row[0].casefold() for row in named.get(_ASSUMED.casefold(), [])}
    for rating, scale in scheme.scales.items():
        setting = _SCALES[rating].casefold()
        if rows := named.get(setting):
            scale = Scale(rows[0][0] or scale.name, _levels(rows) or scale.levels)
        scales[rating] = replace(scale, assumed=setting in assumed)
    limits = {
        limit: _value(named[label.casefold()][0][1])
        if label.casefold() in named
        else getattr(scheme, limit)
        for limit, label in LIMITS.items()
    }
    if isinstance(rpn_limit := limits["rpn_limit"], str):
        raise InputError(f"The RPN limit '{rpn_limit[:40]}' is not a whole number.", "Correct it.")
    return replace(
        scheme,
        severity=scales["severity"],
        occurrence=scales["occurrence"],
        detection=scales.get("detection"),
        rpn_limit=rpn_limit,
        severity_limit=limits["severity_limit"],
        single_point_limit=limits["single_point_limit"],
    )


def _unstated(kind: SchemeKind) -> Scheme:
    """Give what a scheme's name alone means. In older exports single points are no criterion."""
    scheme = SCHEMES[kind]
    return replace(scheme, single_point_limit=None) if scheme.has_criticality else scheme


def _levels(rows: Iterable[Sequence[str]]) -> tuple[Level, ...]:
    values = ((_value(value), meaning) for _, value, meaning in rows)
    return tuple(Level(value, meaning) for value, meaning in values if value is not None)


def _value(text: str) -> int | str | None:
    number = number_in(text)
    return number if isinstance(number, int) else text or None
