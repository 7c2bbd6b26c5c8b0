"""Gives a worksheet's column of failure rates its unit."""

from PySide6.QtWidgets import QWidget

from riskapp.display.numbers import number
from riskapp.gui.session import Session
from riskapp.gui.widgets.dialogs import EditDialog
from riskapp.gui.widgets.form import Form, FormField
from riskapp.gui.widgets.labels import Label
from riskapp.model.edits.fmeca import set_rate_unit
from riskapp.model.fmeca import Worksheet
from riskapp.model.fmeca_fields import RATE_UNITS, rate_in

_UNITS = {label: unit for unit, label in RATE_UNITS.items()}
_KEEP, _CONVERT = "Are in this unit already: keep them", "Convert them to this unit"


class RateUnitDialog(EditDialog):
    """Asks whether the numbers are kept or converted, and shows the effect on one of them."""

    def __init__(self, parent: QWidget, session: Session, worksheet: Worksheet) -> None:
        super().__init__(parent, "Unit of the failure rates")
        self._session, self._worksheet = session, worksheet
        self.form = Form(lambda *_: self._show_example(), narrow=False)
        self.form.show_fields(
            [
                FormField(
                    "unit", "Unit", "choice", "Of each number that is typed bare.", [*_UNITS]
                ),
                FormField("numbers", "The numbers on show", "choice", choices=[_KEEP, _CONVERT]),
            ],
            {"unit": RATE_UNITS[worksheet.rate_unit], "numbers": _KEEP},
        )
        self.example = Label()
        self.body.addWidget(self.form)
        self.body.addWidget(self.example)
        self.resize(500, 170)
        self.form.editors["unit"].setFocus()

    def apply(self) -> None:
        unit, keep = _UNITS[self.form.text("unit")], self.form.text("numbers") == _KEEP
        self._session.apply(
            "Set the unit of failure rates",
            lambda project: set_rate_unit(project, self._worksheet.key, unit, keep_numbers=keep),
        )

    def _show_example(self) -> None:
        rate = next((m.failure_rate for m in self._worksheet.modes if m.failure_rate), None)
        old, new = self._worksheet.rate_unit, _UNITS[self.form.text("unit")]
        if rate is None or old == new:
            self.example.setText("")
            return
        keep = self.form.text("numbers") == _KEEP
        before, after = rate_in(rate, old), rate_in(rate, old if keep else new)
        self.example.setText(
            f"{number(before)} {RATE_UNITS[old]} becomes {number(after)} {RATE_UNITS[new]}. "
            f"The criticality numbers {'change' if keep else 'stay the same'}."
        )
