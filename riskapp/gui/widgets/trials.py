"""The choices of a Monte Carlo run."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QSpinBox, QWidget

from riskapp.analysis.quantify.results import MAX_SAMPLES
from riskapp.gui.widgets.labels import Label

USUAL_TRIALS = 10_000

_FEWEST_TRIALS = 100
_LARGEST_SEED = 2**31 - 1  # The most that a spin box holds.


class TrialBoxes(QWidget):
    """The number of trials and the seed. Where Monte Carlo is `optional`, it starts as none."""

    changed = Signal()

    def __init__(self, *, optional: bool = False) -> None:
        super().__init__()
        self.samples = QSpinBox(maximum=MAX_SAMPLES, singleStep=USUAL_TRIALS)
        self.samples.setGroupSeparatorShown(True)
        if optional:
            self.samples.setSpecialValueText("None")
        else:
            self.samples.setMinimum(_FEWEST_TRIALS)
            self.samples.setValue(USUAL_TRIALS)
        self.seed = QSpinBox(maximum=_LARGEST_SEED)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(6)
        for box, name in ((self.samples, "Monte Carlo trials"), (self.seed, "Seed")):
            box.setAccessibleName(name)
            box.setKeyboardTracking(False)
            box.valueChanged.connect(lambda: self.changed.emit())
            row.addWidget(Label(name, wrap=False))
            row.addWidget(box)
            row.addSpacing(12)
        row.addStretch()
        self.setFocusProxy(self.samples)
