"""Asking about answers that may have been given for another event of the same name."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from riskapp.formats.files import HeldAnswers, Imported
from riskapp.formats.importing import Source, add_sources, with_confirmed
from riskapp.gui.widgets import dialogs
from riskapp.model.errors import CancelledError
from riskapp.model.project import Project

LEAVE_OUT, USE = "Leave them out", "Use them"
LEAVE_OUT_ALL, USE_ALL = "Leave out all the rest", "Use all the rest"
_LONGEST_TEXT = 250


def settle_held_answers(
    window: QWidget, project: Project, sources: Sequence[Source], imported: Imported
) -> Imported:
    """Ask about the answers that an import held back, and import again with those confirmed."""
    if confirmed := _confirmed(window, imported.held):
        again = partial(add_sources, project, with_confirmed(sources, confirmed))
        imported = dialogs.wait_for(window, "Importing", again)
    answered = {answers.warning for answers in imported.held}
    return replace(imported, warnings=tuple(w for w in imported.warnings if w not in answered))


def _confirmed(window: QWidget, held: Sequence[HeldAnswers]) -> list[HeldAnswers]:
    confirmed: list[HeldAnswers] = []
    for at, answers in enumerate(held):
        choice = _ask(window, answers, more=len(held) - at - 1)
        if choice is None:
            raise CancelledError
        if choice == USE:
            confirmed.append(answers)
        elif choice == USE_ALL:
            confirmed += held[at:]
        if choice in (USE_ALL, LEAVE_OUT_ALL):
            break
    return confirmed


def _ask(window: QWidget, answers: HeldAnswers, more: int) -> str | None:
    lines = [
        f"In {answers.file.name}: {answers.description[:_LONGEST_TEXT]}",
        f"In the project: {answers.label[:_LONGEST_TEXT]}",
        "Use them only if both describe the same failure.",
    ]
    choices = [LEAVE_OUT, USE]
    if more:
        lines.append(f"Descriptions that differ, after this one: {more:,}.")
        choices += [LEAVE_OUT_ALL, USE_ALL]
    question = f"Are the answers on {answers.event} about this event? Its description differs."
    return dialogs.ask(window, question, "\n".join(lines), choices)
