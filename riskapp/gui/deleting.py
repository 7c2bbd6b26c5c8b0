"""The question that comes before deleting something on which other items depend."""

from collections.abc import Collection, Sequence

from PySide6.QtWidgets import QWidget

from riskapp.gui.widgets import dialogs
from riskapp.model import links
from riskapp.model.keys import Key
from riskapp.model.project import Project


def may_delete(
    parent: QWidget, project: Project, what: str, keys: Collection[Key], also: Sequence[str] = ()
) -> bool:
    """Say what depends on some items, after the other consequences in `also`, and ask.

    With nothing to say there is no question, since Undo brings the items back.
    """
    lines = list(also)
    if dependents := links.dependents(project, keys):
        lines += ["These lose a link:", *(f"• {line}" for line in dependents)]
    if not lines:
        return True
    return dialogs.ask(parent, f"Delete {what}?", "\n".join(lines), ["Delete"]) is not None
