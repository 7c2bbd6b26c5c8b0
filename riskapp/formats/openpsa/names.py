"""Between Open-PSA's names and the project's."""

import re
import unicodedata
from collections.abc import Iterable

from riskapp.model.project import Conversion

# Our exports keep what Open-PSA cannot say in attributes whose names start with this.
HINT = "riskapp-"
STATE_HINT = "state-"  # Before a state as it was rewritten, in an attribute of the model.
CONSEQUENCE = "consequence-"  # Before a measure, in the name of a consequence group's attribute.

CONVERSION_HINTS = {None: "automatic", Conversion.TOP: "always-top", Conversion.EVENTS: "events"}

_IDENTIFIER = re.compile(r"[A-Za-z_]\w*(-\w+)*", re.ASCII)


def identifiers(names: Iterable[str]) -> list[str]:
    """Give each name a distinct form that Open-PSA allows. Those that are allowed stay."""
    names = list(names)
    free = {name for name in names if _IDENTIFIER.fullmatch(name)}
    taken = set(free)
    counts: dict[str, int] = {}
    result = []
    for name in names:
        if name in free:
            free.remove(name)
            result.append(name)
            continue
        candidate = stem = _ascii_stem(name)
        while candidate in taken:
            counts[stem] = counts.get(stem, 1) + 1
            candidate = f"{stem}_{counts[stem]}"
        taken.add(candidate)
        result.append(candidate)
    return result


def _ascii_stem(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    stem = re.sub(r"\W+", "_", letters).strip("_") or "item"
    return f"_{stem}" if stem[0].isdigit() else stem


def field_hint(field: str) -> str:
    """Name the attribute that keeps one field of an event's data as it was typed."""
    return field.lower().replace(" ", "-")
