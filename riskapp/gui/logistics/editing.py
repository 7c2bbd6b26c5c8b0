"""What the form and the sheets of one study share."""

from dataclasses import dataclass
from typing import Any

from riskapp.formats.study_text import input_text
from riskapp.gui.session import Session
from riskapp.logistics.errors import InputPath
from riskapp.logistics.inputs import Input, NumberInput, NumberListInput, Written
from riskapp.logistics.paths import value_at, with_value
from riskapp.logistics.reading import range_in_words
from riskapp.logistics.study_kind import AnyStudyKind
from riskapp.model.edits.studies import set_study_inputs
from riskapp.model.errors import EditRefusedError
from riskapp.model.keys import Key
from riskapp.model.studies import Study


@dataclass(frozen=True)
class EditedStudy:
    """One study of the open project, read afresh each time and changed by undoable edits."""

    session: Session
    key: Key
    kind: AnyStudyKind

    @property
    def inputs(self) -> Written:
        return self.current.inputs

    @property
    def current(self) -> Study:
        if self.key not in self.session.project.studies:  # A field can outlive it by a moment.
            raise EditRefusedError("The study has been deleted.")
        return self.session.project.studies[self.key]

    def text(self, declared: Input, path: InputPath) -> str:
        return input_text(self.session.project, declared, value_at(self.inputs, path))

    def change(self, undo_name: str, path: InputPath, value: Any) -> None:
        inputs = with_value(self.inputs, path, value)
        self.session.apply(undo_name, lambda project: set_study_inputs(project, self.key, inputs))

    def ready_links(self, declared: Input) -> list[str]:
        """Offer each tree's top event for a rate."""
        if not (isinstance(declared, NumberInput) and declared.linkable) or declared.share_link:
            return []
        project = self.session.project
        return [input_text(project, declared, {"gate": t.top}) for t in project.trees.values()]


def help_of(declared: Input) -> str:
    """Give an input's tooltip: what it means, and what may be typed."""
    lines = [declared.help]
    if isinstance(declared, NumberInput):
        if legal := range_in_words(declared):
            lines.append(f"It must be {legal}.")
        if declared.linkable:
            lines.append("It can be linked to a fault tree (Ctrl+L).")
    elif isinstance(declared, NumberListInput):
        lines.append("Put a semicolon between the values.")
    return "\n".join(lines)
