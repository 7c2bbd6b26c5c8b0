"""Which columns an imported worksheet shows at first: the sheet's own, in its own order."""

from riskapp.formats.fmeca.layout import WorksheetLayout
from riskapp.formats.fmeca.modes import ModeBuilder
from riskapp.formats.fmeca.options import RATINGS
from riskapp.model.edits.fmeca_typing import FLAGS
from riskapp.model.fmeca import Worksheet
from riskapp.model.fmeca_fields import CRITICALITY_INPUTS, worksheet_fields

_RESULTS = ("rpn", "action_priority", "criticality", "critical")


def columns_to_show(
    worksheet: Worksheet, layout: WorksheetLayout, builder: ModeBuilder
) -> list[str]:
    """An export shows what it showed before. Another sheet gains what its scheme needs."""
    fields = worksheet_fields(worksheet)
    names = _sheet_columns(worksheet, layout, builder)
    if layout.origin:  # The export adds the reason, whether it was on show or not.
        return [name for name in names if name in fields and name != "reason"]
    _add_inputs_and_results(names, worksheet)
    _add_the_rest(names, worksheet)
    return [name for name in dict.fromkeys(names) if name in fields]


def _sheet_columns(
    worksheet: Worksheet, layout: WorksheetLayout, builder: ModeBuilder
) -> list[str]:
    by_heading = {field.heading: name for name, field in worksheet_fields(worksheet).items()}
    names = [builder.section.key] if builder.section else []
    for column, role in builder.roles.items():
        if column not in builder.extras:
            # An export's results have no role, as they are not read, but they are shown.
            names.append(by_heading.get(layout.title(column), role) if layout.origin else role)
        elif column not in layout.sheet.hidden_columns:
            names.append(builder.extras[column].key)
    return names


def _add_inputs_and_results(names: list[str], worksheet: Worksheet) -> None:
    """Add any rating that the sheet lacks, and put the results after the last rating."""
    fields, scheme = worksheet_fields(worksheet), worksheet.scheme
    needed = (*RATINGS, *CRITICALITY_INPUTS) if scheme.has_criticality else RATINGS
    figures = [name for name in needed if name in fields]
    if not scheme.has_rpn and "occurrence" not in names:
        figures.remove("occurrence")
    names += [name for name in ("name", *figures) if name not in names]
    for result in filter(fields.__contains__, _RESULTS):
        if result not in names:
            names.insert(max(map(names.index, figures)) + 1, result)
        figures.append(result)


def _add_the_rest(names: list[str], worksheet: Worksheet) -> None:
    for flag in FLAGS:  # These may have come from suffixes, as in 2SP.
        if flag not in names and any(getattr(mode, flag) for mode in worksheet.modes):
            names.insert(names.index("critical"), flag)
    if residual := [index for index, name in enumerate(names) if name.startswith("residual_")]:
        names.insert(residual[-1] + 1, "residual_rpn")
    names.append("actions")
    if any(mode.remarks for mode in worksheet.modes):
        names.append("remarks")
