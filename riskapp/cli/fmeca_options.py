"""The options that correct how a spreadsheet is read as an FMECA, for `fmeca` and `import`."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, TypeVar

import typer

from riskapp.cli.errors import as_wrong_usage
from riskapp.formats.fmeca.options import (
    IGNORE,
    KEEP,
    LONGEST_SCALE,
    RATINGS,
    ROLES,
    End,
    ImportOptions,
    parse_header_rows,
)
from riskapp.model.errors import did_you_mean
from riskapp.model.fmeca import RateUnit
from riskapp.model.fmeca_fields import RATE_UNITS
from riskapp.model.fmeca_schemes import SchemeKind

Value = TypeVar("Value")

_ENDS = {end.value: end for end in End}
_TOPS = {str(top): top for top in range(2, LONGEST_SCALE + 1)}
_RENAMED = {"number": "id", "name": "failure-mode"}
_ROLES = {_RENAMED.get(role, role.replace("_", "-")): role for role in ROLES}

SheetOption = Annotated[
    str | None,
    typer.Option("--sheet", metavar="NAME", help="The sheet that holds the FMECA, or '*' for all."),
]
HeaderRowsOption = Annotated[
    str | None,
    typer.Option("--header-rows", metavar="ROWS", help="The FMECA's header, such as 4 or 4-5."),
]
ColumnOption = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="ROLE=COLUMN",
        help="What an FMECA column holds, by its letter, number or heading, such as severity=E. "
        "May be repeated.",
    ),
]
SchemeOption = Annotated[
    SchemeKind | None,
    typer.Option("--scheme", case_sensitive=False, help="The FMECA's rating scheme."),
]
WorstOption = Annotated[
    list[str] | None,
    typer.Option(
        "--worst",
        metavar="lowest|highest",
        help="Which end of the severity scale is the worst; the lowest is 1, I or A. For another "
        "rating, write occurrence=lowest. May be repeated.",
    ),
]
ScaleTopOption = Annotated[
    list[str] | None,
    typer.Option(
        "--scale-top",
        metavar="N",
        help="The highest number of the severity scale. For another rating, write occurrence=5. "
        "May be repeated.",
    ),
]
RateUnitOption = Annotated[
    str | None,
    typer.Option(
        "--rate-unit",
        metavar="UNIT",
        help=f"The unit of the FMECA's failure rates: {', '.join(RATE_UNITS)}.",
    ),
]
MappingOption = Annotated[
    Path | None,
    typer.Option("--mapping", metavar="FILE", help="Read the FMECA as a saved mapping says."),
]


def import_options(
    sheet: str | None,
    header_rows: str | None,
    columns: Sequence[str] | None,
    scheme: SchemeKind | None,
    worst: Sequence[str] | None,
    tops: Sequence[str] | None,
    rate_unit: str | None,
    mapping: Path | None,
) -> ImportOptions:
    options = ImportOptions(
        sheet=sheet,
        header_rows=None if header_rows is None else _rows(header_rows),
        columns=_columns(columns or ()),
        scheme=scheme,
        worst=_by_rating(worst or (), _ENDS, "--worst", "lowest or highest"),
        tops=_by_rating(tops or (), _TOPS, "--scale-top", f"a number from 2 to {LONGEST_SCALE}"),
        rate_unit=None if rate_unit is None else _rate_unit(rate_unit),
    )
    if mapping is None:
        return options
    from riskapp.formats.fmeca.mappings import load_mapping

    return replace(options, mapping=load_mapping(mapping))


def _by_rating(
    texts: Sequence[str], choices: Mapping[str, Value], option: str, wanted: str
) -> dict[str, Value]:
    """Read values such as 'occurrence=lowest'. One that names no rating is for severity."""
    values: dict[str, Value] = {}
    for text in texts:
        name, _, choice = (part.strip() for part in text.casefold().rpartition("="))
        rating = name or "severity"
        if rating not in RATINGS or choice not in choices:
            hint = f"Give {wanted}, alone for severity or after occurrence= or detection=."
            raise typer.BadParameter(f"'{text}' is not known. {hint}", param_hint=option)
        if rating in values:
            raise typer.BadParameter(f"It is given twice for {rating}.", param_hint=option)
        values[rating] = choices[choice]
    return values


def _rate_unit(text: str) -> RateUnit:
    for unit in RATE_UNITS:
        if text.casefold().lstrip("1/") == unit.casefold().lstrip("/"):
            return unit
    raise typer.BadParameter(f"Give one of {', '.join(RATE_UNITS)}.", param_hint="--rate-unit")


def _rows(text: str) -> tuple[int, int]:
    with as_wrong_usage("--header-rows"):
        return parse_header_rows(text)


def _columns(pairs: Sequence[str]) -> dict[str, str]:
    columns: dict[str, str] = {}
    for pair in pairs:
        name, _, column = (part.strip() for part in pair.partition("="))
        role = _ROLES.get(re.sub("[ _]", "-", name.casefold()))
        if role is None or not column:
            raise typer.BadParameter(
                f"'{pair}' is not like severity=E. {'' if role else did_you_mean(name, _ROLES)}"
                f"The roles are {', '.join(_ROLES)}.",
                param_hint="--column",
            )
        if column in columns or (role not in (KEEP, IGNORE) and role in columns.values()):
            raise typer.BadParameter(f"'{pair}' repeats a role or a column.", param_hint="--column")
        columns[column] = role
    return columns
