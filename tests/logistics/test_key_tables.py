"""The manual's tables of study-file keys are written from the solvers' declarations.

To write them again: python -m tests.logistics.test_key_tables
"""

from pathlib import Path

from riskapp.logistics.inputs import (
    ChoiceInput,
    NumberInput,
    NumberListInput,
    RowsInput,
    SectionInput,
)
from riskapp.logistics.kinds import KINDS
from riskapp.logistics.reading import range_in_words, with_unit

PAGE = Path(__file__).parents[2] / "docs" / "formats" / "study-files.md"
SAME_IN_EVERY_KIND = ("simulation", "simulation.seed")  # The page explains these once.


def _number(declared):
    words = [declared.dimension or ("whole number" if declared.whole else "number")]
    if declared.least is not None and declared.limit is not None:
        words.append(
            f"{with_unit(declared.least, declared)} to {with_unit(declared.limit, declared)}"
        )
    else:
        words += filter(None, [range_in_words(declared)])
        if declared.limit is not None:
            words.append(f"up to {with_unit(declared.limit, declared)}")
    if declared.linkable:
        words.append("or a link")
    return ", ".join(words)


def _takes(declared):
    match declared:
        case NumberInput():
            return _number(declared)
        case NumberListInput():
            return f"list of up to {declared.most}: {_number(declared.item)}"
        case ChoiceInput():
            return ", ".join(f"`{word}`" for word in declared.options)
        case RowsInput():
            return f"list of up to {declared.limit:,} tables"
    return "table" if isinstance(declared, SectionInput) else "text"


def _if_left_out(declared):
    default = declared.default
    if default is not None:
        return ", ".join(map(str, default)) if isinstance(default, tuple | list) else str(default)
    if isinstance(declared, SectionInput) and not any(
        _if_left_out(each) == "required" for each in declared.inputs
    ):
        return "optional"
    return "optional" if declared.optional else "required"


def _rows(inputs, prefix=""):
    for each in inputs:
        key = prefix + each.key
        if key not in SAME_IN_EVERY_KIND:
            meaning = f"{each.label}. {each.help}"
            yield f"| `{key}` | {_takes(each)} | {_if_left_out(each)} | {meaning} |"
        if isinstance(each, SectionInput | RowsInput):
            yield from _rows(each.inputs, key + ("[]." if isinstance(each, RowsInput) else "."))


def _whole_page():
    lines = [PAGE.read_text(encoding="utf-8").partition("\n### ")[0].rstrip()]
    for kind in KINDS.values():
        lines += ["", f"### {kind.name}", "", f"{kind.title}. {kind.question}", ""]
        lines += ["| Key | Takes | Default | Meaning |", "|---|---|---|---|", *_rows(kind.inputs)]
    return "\n".join(lines) + "\n"


def test_the_manual_lists_the_keys_as_they_are_declared():
    assert PAGE.read_text(encoding="utf-8") == _whole_page(), __doc__


if __name__ == "__main__":
    PAGE.write_text(_whole_page(), encoding="utf-8")
