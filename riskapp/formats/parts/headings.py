"""Finding a parts list in a workbook, and reading its rows' cells with their units put in."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from itertools import islice, product

from riskapp.formats.events.fields import DataField
from riskapp.formats.events.headings import SYNONYMS, RowReader
from riskapp.formats.functions.marks import is_mark
from riskapp.formats.parts.rows import PartField
from riskapp.formats.sheets.simple_table import (
    HEADER_SEARCH_ROWS,
    SimpleTable,
    TableRecord,
    folded,
)
from riskapp.formats.sheets.workbook import Workbook
from riskapp.formats.table_reading import (
    filled,
    first_table,
    heading_with_unit,
    is_bare_number,
)
from riskapp.model.quantities import UNITS, Dimension, parse_number

LEVEL, DESCRIPTION = "level", "description"

_MASSES = ("mass", "unit mass", "mass each", "mass per unit", "weight", "unit weight", "masse")
_MASS_SPELLINGS = {"lbs": "lb", "grams": "g", "gram": "g", "kgs": "kg"}
_RATE_COLUMNS = (DataField.RATE, DataField.UNCERTAINTY, "mtbf", "error factor")
_HEADINGS: dict[str, Iterable[str]] = {
    **{name: SYNONYMS[name] for name in _RATE_COLUMNS},
    DataField.RATE: (*SYNONYMS[DataField.RATE], "unit failure rate", "part failure rate", "fr"),
    "unit": ("rate unit", "failure rate unit"),
    PartField.NAME: (
        "component", "component name", "part name", "item name", "equipment", "part",
        "nomenclature", "name", "item", "composant", "bauteil", "komponente", "componente",
    ),
    DESCRIPTION: ("part description", "item description", "designation", "bezeichnung"),
    PartField.SUBSYSTEM: ("subsystem", "system", "sous-système", "teilsystem", "sottosistema"),
    PartField.ASSEMBLY: (
        "parent", "parent assembly", "next higher assembly", "nha", "part of", "parent part",
        "parent part number", "baugruppe",
    ),
    LEVEL: ("indenture", "indenture level", "bom level", "lvl", "niveau", "ebene", "livello"),
    PartField.NUMBER: ("part no", "part #", "part nr", "p/n", "item number", "mpn", "teilenummer"),
    PartField.QUANTITY: (
        "qty", "quantity per assembly", "qty per assembly", "qpa", "number fitted", "count",
        "quantité", "quantità", "cantidad", "menge", "anzahl",
    ),
    PartField.MASS: (
        *_MASSES, "massa", "masa", "gewicht", "peso",
        *map(" ".join, product(_MASSES, ("", "in"), (*UNITS[Dimension.MASS], *_MASS_SPELLINGS))),
    ),
    PartField.DUTY_CYCLE: ("duty", "duty cycle %", "duty %", "duty factor", "utilisation"),
    PartField.ENTRY: ("shared entry", "data entry"),
    PartField.SOURCE: ("data source", "rate source", "failure rate source", "quelle", "fonte"),
    PartField.NOTE: ("notes", "comment", "comments", "remark", "remarks"),
}  # fmt: skip
_TEXTS = (
    *(PartField.SUBSYSTEM, PartField.ASSEMBLY, PartField.NUMBER),
    *(PartField.ENTRY, PartField.SOURCE, PartField.NOTE),
)
_OF_PARTS_ALONE = (PartField.NUMBER, PartField.QUANTITY, PartField.MASS, PartField.DUTY_CYCLE)
_OF_OTHER_TABLES = re.compile(
    r"\b(modes?|effects?|effets?|causes?|severity|rpn|occurrence|events?|gates?|probability)\b"
    r"|fehler(art|folge)|gravit"
)
_PART_HEADING = re.compile(r"\b(component|part|equipment|composant|bauteil|komponente)")
_SAMPLE_ROWS = 200


def find_parts(workbook: Workbook) -> SimpleTable | None:
    """Find the table that names the most columns of a parts list, beside one of names."""
    visible = replace(workbook, sheets=[sheet for sheet in workbook.sheets if not sheet.hidden])
    table = first_table(visible, _HEADINGS, [[PartField.NAME], [DESCRIPTION]])
    if table and DESCRIPTION in table.columns:
        names = [record[PartField.NAME] for record in table.records[:_SAMPLE_ROWS]]
        # In a bill of materials, 'Item' numbers the rows and 'Description' names them.
        if not any(letter.isalpha() for name in names for letter in name):
            table.columns[PartField.NAME] = table.columns.pop(DESCRIPTION)
        elif PartField.NOTE not in table.columns:
            table.columns[PartField.NOTE] = table.columns.pop(DESCRIPTION)
    return table


def looks_like_parts(workbook: Workbook) -> bool:
    """Tell a parts list from an FMECA, a matrix and a table of events, which name parts too."""
    tops = [
        replace(sheet, rows=dict(islice(sheet.rows.items(), HEADER_SEARCH_ROWS + _SAMPLE_ROWS)))
        for sheet in workbook.sheets
    ]
    table = find_parts(replace(workbook, sheets=tops))
    if table is None or any(_OF_OTHER_TABLES.search(folded(t[:80])) for t in table.others.values()):
        return False
    if any(_is_column_of_marks(table, column) for column in table.others):
        return False
    if any(field in table.columns for field in _OF_PARTS_ALONE):
        return True
    heading = table.sheet.cell(table.header_row, table.columns[PartField.NAME])
    has_rates = any(name in table.columns for name in (DataField.RATE, "mtbf"))
    return has_rates and bool(_PART_HEADING.search(folded(heading)))


class PartReader:
    """Turns a table's rows into cells whose texts carry their own units."""

    def __init__(self, table: SimpleTable) -> None:
        self._table, self._rates = table, RowReader(table)
        self._mass_unit = self._unit_of_mass()
        self._is_duty_in_percent = "%" in heading_with_unit(table, PartField.DUTY_CYCLE)

    def cells(self, record: TableRecord) -> dict[PartField, str]:
        """Give the cells that are filled."""
        cells = {field: filled(record[field]) for field in _TEXTS}
        cells[PartField.NAME] = record[PartField.NAME] or cells[PartField.NUMBER]
        data = self._rates.cells(record)[0]
        cells[PartField.RATE] = data.get(DataField.RATE, "")
        cells[PartField.UNCERTAINTY] = data.get(DataField.UNCERTAINTY, "")
        cells[PartField.QUANTITY] = record.number_text(PartField.QUANTITY)
        mass = filled(record.number_text(PartField.MASS))
        cells[PartField.MASS] = (
            f"{mass} {self._mass_unit}".strip() if is_bare_number(mass) else mass
        )
        duty = filled(record.number_text(PartField.DUTY_CYCLE))
        in_percent = self._is_duty_in_percent and is_bare_number(duty)
        cells[PartField.DUTY_CYCLE] = self._percent(record, duty) if in_percent else duty
        return {field: text for field, text in cells.items() if text}

    @cached_property
    def _are_duties_shares(self) -> bool:
        texts = (record[PartField.DUTY_CYCLE] for record in self._table.records)
        return all(parse_number(text) <= 1 for text in texts if is_bare_number(text))

    def _percent(self, record: TableRecord, duty: str) -> str:
        """Under a heading in per cent, 0.5 may still be a half: a guess could be 100 times low."""
        if self._are_duties_shares:
            raise record.error(
                PartField.DUTY_CYCLE,
                f"The heading says per cent, but no duty cycle is above 1, so {duty} is unclear.",
                "Take the % out of the heading, or write it in each cell.",
            )
        return f"{duty} %"

    def _unit_of_mass(self) -> str:
        heading = folded(heading_with_unit(self._table, PartField.MASS))
        words = (_MASS_SPELLINGS.get(word, word) for word in heading.split())
        return next((word for word in words if word in UNITS[Dimension.MASS]), "")


def _is_column_of_marks(table: SimpleTable, column: int) -> bool:
    texts = [record[column] for record in table.records if record[column]]
    return all(map(is_mark, texts)) and any(text.casefold() in ("x", "r", "✓") for text in texts)
