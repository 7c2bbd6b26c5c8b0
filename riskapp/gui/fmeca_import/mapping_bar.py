"""The import dialog's controls to remember, save and load how a form is read."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QStandardPaths
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QVBoxLayout, QWidget

from riskapp.formats.fmeca.mappings import RememberedMappings, load_mapping, save_mapping
from riskapp.formats.fmeca.options import FormMapping
from riskapp.formats.sheets.workbook import Sheet
from riskapp.gui.widgets import dialogs
from riskapp.gui.widgets.banner import notify
from riskapp.gui.widgets.labels import Label, button
from riskapp.model.errors import RiskappError


def mappings_folder() -> Path:
    """Give the folder, among the user's own data, in which mappings are remembered."""
    data = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppLocalDataLocation)
    return Path(data) / "mappings"


class MappingBar(QWidget):
    """`use` reads the file afresh with a mapping, or with none."""

    def __init__(self, use: Callable[[FormMapping | None], object]) -> None:
        super().__init__()
        self._use, self._store = use, RememberedMappings(mappings_folder())
        self._shown: FormMapping | None = None
        self._recalled: FormMapping | None = None
        self.origin = Label(bold=True)
        self.remember = QCheckBox("Remember my corrections for sheets with these headings")
        self.remember.setChecked(True)
        self.save = button("Save mapping…", self._save)
        self.load = button("Load mapping…", self._load)
        self.forget = button("Forget mapping", self._forget)
        buttons = QHBoxLayout()
        for each in (self.save, self.load, self.forget):
            buttons.addWidget(each)
        buttons.addStretch()
        lines = QVBoxLayout(self)
        lines.setContentsMargins(0, 0, 0, 0)
        lines.addWidget(self.origin)
        lines.addWidget(self.remember)
        lines.addLayout(buttons)
        self.show_mapping(None, None)

    def recall(self, sheets: Sequence[Sheet]) -> FormMapping | None:
        self._recalled = self._store.find(sheets)
        return self._recalled

    def keep(self, mapping: FormMapping) -> None:
        """Remember a mapping if that is wanted. Failing to must not stop the import."""
        if self.remember.isChecked():
            with suppress(OSError, RiskappError):
                self._store.remember(mapping)

    def show_mapping(self, shown: FormMapping | None, used: FormMapping | None) -> None:
        """`shown` is how the sheet is read now, and `used` the mapping that this began from."""
        self._shown = shown
        is_recalled = used is not None and used is self._recalled
        origin = "as you confirmed it before" if is_recalled else "as the loaded mapping says"
        self.origin.show_text(f"This form is read {origin}." if shown and used else "")
        self.forget.setVisible(is_recalled)
        self.save.setEnabled(shown is not None)
        self.remember.setEnabled(shown is not None)

    def _save(self) -> None:
        if mapping := self._shown:
            dialogs.export(self, "mapping", [".toml"], lambda path: save_mapping(mapping, path))

    def _load(self) -> None:
        if paths := dialogs.choose_files(self, "Load mapping", "Mappings (*.toml);;All files (*)"):
            try:
                self._use(load_mapping(paths[0]))
            except RiskappError as error:
                notify(self, str(error))

    def _forget(self) -> None:
        if self._recalled:
            self._store.forget(self._recalled)
        self._use(None)
