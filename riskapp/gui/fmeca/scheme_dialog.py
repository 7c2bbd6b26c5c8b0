"""Edits a worksheet's name, scheme, scales and limits."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from riskapp.analysis.fmeca.risk import critical_rule
from riskapp.formats.fmeca.options import RATINGS
from riskapp.gui.session import Session
from riskapp.gui.widgets.dialogs import EditDialog
from riskapp.gui.widgets.form import Form, FormField
from riskapp.gui.widgets.labels import Label, button
from riskapp.gui.widgets.sheet import SheetView
from riskapp.gui.widgets.sheet_model import CellEdit, SheetColumn
from riskapp.model.edits.fmeca import put_worksheet, rename_worksheet, set_scheme
from riskapp.model.errors import InputError
from riskapp.model.fmeca import Worksheet
from riskapp.model.fmeca_scales import (
    adopted_scheme,
    numbered_scale,
    reverse_scale,
    with_edited_scale,
)
from riskapp.model.fmeca_schemes import SCHEMES, Level, Scale, rating_text
from riskapp.model.project import Project

_KINDS = {kind.label: kind for kind in SCHEMES}
_MOST_LEVELS = 100
_LEVEL_COLUMNS: list[SheetColumn[Level]] = [
    SheetColumn("Value", lambda level: level.value, True, help="Clear it to remove the level."),
    SheetColumn("Meaning", lambda level: level.label, True, width=140),
]


class SchemeDialog(EditDialog):
    """Also makes a new worksheet, when given one that the project does not hold yet."""

    def __init__(self, parent: QWidget, session: Session, worksheet: Worksheet) -> None:
        super().__init__(parent, "Worksheet settings")
        self._session, self._worksheet = session, worksheet
        self._name, self._scheme = worksheet.name, worksheet.scheme
        self.form = Form(self._set, narrow=False)
        self._rule = Label(tone="muted")
        self.body.addWidget(self.form)
        self.body.addWidget(self._rule)
        self.levels: dict[str, SheetView[Level]] = {}
        self._scale_forms: dict[str, Form] = {}
        self.reverse: dict[str, QPushButton] = {}
        scales = QHBoxLayout()
        for field in RATINGS:
            self._scale_forms[field] = Form(partial(self._set_scale_field, field))
            self.levels[field] = SheetView(partial(self._set_levels, field), grows=True)
            self.levels[field].verticalHeader().hide()
            self.levels[field].header.setStretchLastSection(True)
            self.levels[field].setTabKeyNavigation(False)
            self.reverse[field] = button(
                "Make the other end the worst", partial(self._reverse, field)
            )
            self.reverse[field].setAutoDefault(False)
            column = QVBoxLayout()
            column.addWidget(self._scale_forms[field])
            column.addWidget(self.levels[field])
            column.addWidget(self.reverse[field])
            scales.addLayout(column)
        self.body.addLayout(scales, 1)
        self.resize(820, 640)
        self._show()

    def apply(self) -> None:
        key = self._worksheet.key
        is_new = key not in self._session.project.worksheets

        def change(project: Project) -> Project:
            project = put_worksheet(project, self._worksheet) if is_new else project
            return set_scheme(rename_worksheet(project, key, self._name), key, self._scheme)

        self._session.apply("Add worksheet" if is_new else "Change worksheet settings", change)

    def _show(self) -> None:
        scheme = self._scheme
        limit = f"Critical {'above' if scheme.rpn_sign == '>' else 'from'} {scheme.rpn_name}"
        none = "Leave it empty for no such limit."
        fields = [
            FormField("name", "Name"),
            FormField(
                "kind", "Scheme", "choice", "Ratings stay as typed; scales are reset.", [*_KINDS]
            ),
        ]
        if scheme.has_rpn:
            fields.append(FormField("rpn", limit, help=none))
        fields += [
            FormField(
                "severity", "Critical from severity", help="The worst is critical in any case."
            ),
            FormField("single_point", "Single point critical from severity", help=none),
        ]
        values = {
            "name": self._name,
            "kind": scheme.kind.label,
            "rpn": rating_text(scheme.rpn_limit),
            "severity": rating_text(scheme.severity_limit),
            "single_point": rating_text(scheme.single_point_limit),
        }
        self.form.show_fields(fields, values)
        self._rule.setText(critical_rule(scheme))
        for field, sheet in self.levels.items():
            scale, form = scheme.scales.get(field), self._scale_forms[field]
            sheet.setVisible(scale is not None)
            form.setVisible(scale is not None)
            self.reverse[field].setVisible(scale is not None)
            if scale:
                form.show_fields(
                    [
                        FormField("name", "Scale, from least to worst"),
                        FormField(
                            "length", "Number of levels", help="Numbers the levels afresh, from 1."
                        ),
                    ],
                    {"name": scale.name, "length": str(len(scale.levels))},
                )
                sheet.show_rows(_LEVEL_COLUMNS, scale.levels)

    def _set(self, name: str, text: str) -> None:
        text = text.strip()
        if name == "name":
            self._name = text
        elif name == "kind":
            self._scheme = adopted_scheme(self._worksheet, SCHEMES[_KINDS[text]])
        elif name == "rpn":
            limit = _level_value(text)
            if isinstance(limit, str) and limit:
                raise InputError(f"'{text}' is not a whole number.", "Write it like 100.")
            self._scheme = replace(
                self._scheme, rpn_limit=None if isinstance(limit, str) else limit
            )
        else:
            level = self._scheme.severity.parse(text)
            if isinstance(level, float):
                raise InputError("The limit is one of the severity scale's values.")
            if name == "severity":
                self._scheme = replace(self._scheme, severity_limit=level)
            else:
                self._scheme = replace(self._scheme, single_point_limit=level)
        self._show()

    def _reverse(self, field: str) -> None:
        self._scheme = reverse_scale(self._scheme, field)
        self._show()

    def _set_scale_field(self, field: str, name: str, text: str) -> None:
        scale = self._scheme.scales[field]
        if name == "name":
            self._set_scale(field, replace(scale, name=text.strip()))
            return
        length = _level_value(text)
        if isinstance(length, str) or not 2 <= length <= _MOST_LEVELS:
            raise InputError(f"Give a whole number from 2 to {_MOST_LEVELS}.")
        levels = numbered_scale(scale.name, 1, length, scale.lowest_is_worst).levels
        self._set_scale(field, replace(scale, levels=levels))

    def _set_levels(self, field: str, _: str, edits: Sequence[CellEdit]) -> None:
        scale = self._scheme.scales[field]
        levels = list(scale.levels)
        for row, column, text in edits:
            levels += [Level(at + 1) for at in range(len(levels), row + 1)]
            value, label = levels[row].value, levels[row].label
            levels[row] = Level(value, text.strip()) if column else Level(_level_value(text), label)
        kept = tuple(level for level in levels if level.value != "")
        self._set_scale(field, replace(scale, levels=kept))

    def _set_scale(self, field: str, scale: Scale) -> None:
        self._scheme = with_edited_scale(self._scheme, field, scale)
        self._show()


def _level_value(text: str) -> int | str:
    text = text.strip()
    return int(text) if text.isdecimal() and len(text) < 10 else text
