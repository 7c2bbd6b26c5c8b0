"""The selected row at a glance, however far the sheet is scrolled."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from riskapp.analysis.fmeca import risk
from riskapp.analysis.fmeca.columns import mode_title
from riskapp.analysis.fmeca.critical_list import list_columns
from riskapp.gui.fmeca.columns import rating_with_meaning
from riskapp.gui.widgets.labels import Label
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.project import Project

_FIGURES = (
    "occurrence",
    "severity",
    "detection",
    "mode_rate",
    "suggested_occurrence",
    "rpn",
    "action_priority",
    "criticality",
    "single_point",
    "residual_rpn",
)


class RowCard(QWidget):
    """A row's figures and whether it is critical. With no row, the rule for being critical."""

    def __init__(self) -> None:
        super().__init__()
        self.title, self.figures, self.verdict = Label(bold=True), Label(), Label()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for label in (self.title, self.figures, self.verdict):
            layout.addWidget(label)

    def show_mode(
        self, project: Project, worksheet: Worksheet | None, mode: FailureMode | None
    ) -> None:
        self.title.show_text(mode_title(project, mode)[:200] if mode else "")
        if worksheet is None or mode is None:
            self.figures.show_text("")
            self.verdict.set_tone("muted")
            self.verdict.show_text(risk.critical_rule(worksheet.scheme) if worksheet else "")
            return
        columns = list_columns(project, worksheet)
        self.figures.show_text(
            "\n".join(
                f"{columns[name].heading}: {text}"
                for name in _FIGURES
                if name in columns and (text := rating_with_meaning(columns[name], mode))
            )
        )
        verdict, reason = columns["critical"].get(mode), columns["reason"].text(mode)
        if verdict == risk.CRITICAL:
            self.verdict.set_tone("error")
            self.verdict.show_text(f"Critical. {reason}.")
        elif verdict == risk.UNDECIDED:
            self.verdict.set_tone("warning")
            self.verdict.show_text(f"{reason}. It stays on the list until it is rated.")
        else:
            self.verdict.set_tone("muted")
            is_rated = risk.is_rated(mode, worksheet.scheme)
            self.verdict.show_text(
                "Not critical." if is_rated else "Not critical, whatever the missing rating."
            )
