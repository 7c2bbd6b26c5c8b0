"""Common-cause groups: their members, data and factors, and the events that these give."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import (
    QHBoxLayout,
    QVBoxLayout,
    QWidget,
)

from riskapp.analysis.events.checks import DataChecker, check_factor
from riskapp.analysis.events.common_cause import factor_names, level_probabilities
from riskapp.analysis.events.evaluator import Evaluator
from riskapp.analysis.parts.live_data import resolved_group
from riskapp.display import numbers
from riskapp.gui.events.data_section import DataSection
from riskapp.gui.session import Session
from riskapp.gui.widgets.actions import ADD_ROW_KEYS, DELETE_ROWS_KEYS, make_action
from riskapp.gui.widgets.check_list import CheckList
from riskapp.gui.widgets.containers import ScrollingPage, Stack
from riskapp.gui.widgets.form import Form, FormField
from riskapp.gui.widgets.labels import EmptyState, Label
from riskapp.gui.widgets.live_panel import LivePanel
from riskapp.gui.widgets.sheet import SheetView
from riskapp.gui.widgets.sheet_model import SheetColumn
from riskapp.model.edits.events import put_group, remove_group, set_members, with_model
from riskapp.model.errors import EditRefusedError
from riskapp.model.event_data import MeasuredData
from riskapp.model.faulttree import CommonCauseGroup, CommonCauseModel, EventKind
from riskapp.model.formula_text import FormulaReader, formula_text
from riskapp.model.keys import Key, unused_name
from riskapp.model.project import Project

_MODELS = {
    CommonCauseModel.BETA_FACTOR: "Beta factor",
    CommonCauseModel.MULTIPLE_GREEK_LETTER: "Multiple Greek letter",
    CommonCauseModel.ALPHA_FACTOR: "Alpha factor",
    CommonCauseModel.PHI_FACTOR: "Phi factor",
}
_FACTOR_HELP = {
    CommonCauseModel.BETA_FACTOR: "The share of a member's failures that fail all the members.",
    CommonCauseModel.MULTIPLE_GREEK_LETTER: (
        "Beta is the share of a member's failures that also fail another; gamma, the share of "
        "those that fail a third; and so on."
    ),
    CommonCauseModel.ALPHA_FACTOR: (
        "Alpha k is the share of all failure events that fail exactly k members, under "
        "non-staggered testing. They add up to 1."
    ),
    CommonCauseModel.PHI_FACTOR: (
        "Phi k times the member's probability is that of each combination of k. They add up to 1."
    ),
}
_PURPOSE = (
    "Redundant units can fail together, from one flaw or one shock. Group them and say what share "
    "of their failures is common; the cut sets then show the common causes."
)
_COLUMNS: list[SheetColumn[CommonCauseGroup]] = [
    SheetColumn("Group", lambda group: group.name, width=130),
    SheetColumn("Members", lambda group: len(group.members), numeric=True),
    SheetColumn("Model", lambda group: _MODELS[group.model]),
]


class CommonCauseEditor(LivePanel):
    """The list of groups and the selected one's members, beside its form."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._section = DataSection(session, self._set_data, judgeable=False)
        self._candidates: dict[Key, str] = {}
        self.view: SheetView[CommonCauseGroup] = SheetView(identify=lambda group: group.key)
        self.view.setAccessibleName("Common-cause groups")
        self.view.setSelectionBehavior(SheetView.SelectionBehavior.SelectRows)
        self.view.header.setStretchLastSection(True)
        self.view.selection_moved.connect(self._show_group)
        self.members = CheckList()
        self.members.list.setAccessibleName("Members")
        self.members.list.itemChanged.connect(self._set_members)
        self.form = Form(self._commit, narrow=False)
        self.outcome = Label()
        self.add_action = make_action(
            self, "Add group", self._add, icon="plus", shortcut=ADD_ROW_KEYS
        )
        self.delete_action = make_action(
            self, "Delete group", self._delete, icon="delete-outline", shortcut=DELETE_ROWS_KEYS
        )
        self.add_toolbar([self.add_action, self.delete_action])
        self._empty = EmptyState("Common cause", _PURPOSE, [("Add a group", self._add)])
        self._editor = self._editor_page()
        self._pages = Stack(self._empty, self._editor)
        self.body.addWidget(self._pages)
        self.setFocusProxy(self._pages)

    def refresh(self) -> None:
        groups = list(self.session.project.common_causes.values())
        self.view.show_rows(_COLUMNS, groups)
        if groups and self.view.current_row() is None:
            self.view.select_row(0)
        self._pages.show_page(self._editor if groups else self._empty)
        self.delete_action.setEnabled(bool(groups))
        self._show_group()

    def select(self, key: Key) -> None:
        self.refresh()
        self.view.select_item(key)

    def _editor_page(self) -> QWidget:
        left = QWidget()
        lists = QVBoxLayout(left)
        lists.setContentsMargins(0, 0, 0, 0)
        lists.addWidget(self.view, 1)
        lists.addWidget(
            Label("Tick the members: identical units that can fail together", bold=True)
        )
        lists.addWidget(self.members, 2)
        details = QWidget()
        column = QVBoxLayout(details)
        column.setContentsMargins(6, 0, 6, 0)
        column.addWidget(self.form)
        column.addWidget(self.outcome)
        column.addStretch()
        page = QWidget()
        page.setFocusProxy(self.view)
        row = QHBoxLayout(page)
        row.addWidget(left, 2)
        row.addWidget(ScrollingPage(details), 3)
        return page

    def _group(self) -> CommonCauseGroup | None:
        shown = self.view.current_row()
        return self.session.project.common_causes.get(shown.key) if shown else None

    def _show_group(self) -> None:
        project, group = self.session.project, self._group()
        if group is None:
            return
        self._section.load(group.key, group.data)
        models = list(_MODELS.values())
        rows = [
            (FormField("name", "Name"), group.name),
            (FormField("label", "Label"), group.label),
            (FormField("model", "Model", "choice", choices=models), _MODELS[group.model]),
            *self._section.rows("One member's failure, from all causes"),
            *_factor_rows(project, group),
        ]
        self.form.show_rows(rows, group.key)
        self._show_members(project, group)
        problems = list(DataChecker(project).group_problems(group))
        self.outcome.set_tone(problems[0].severity if problems else None)
        lines = [f"{problem.message} {problem.remedy}" for problem in problems]
        self.outcome.setText("\n".join(lines or _outcome_lines(project, group)))

    def _show_members(self, project: Project, group: CommonCauseGroup) -> None:
        taken = {key for other in project.common_causes.values() for key in other.members}
        candidates = {
            key: f"{event.name}: {event.label}" if event.label else event.name
            for key, event in project.events.items()
            if key in group.members
            or (key not in taken and event.kind is not EventKind.HOUSE and event.units == 1)
        }
        self.members.list.blockSignals(True)
        if candidates != self._candidates:
            self._candidates = candidates
            self.members.show_items(candidates, ())
        self.members.tick(group.members)
        self.members.list.blockSignals(False)

    def _add(self) -> None:
        names = {group.name for group in self.session.project.common_causes.values()}
        group = CommonCauseGroup(
            name=unused_name("Group", names), model=CommonCauseModel.BETA_FACTOR
        )
        self._put("Add common-cause group", group)
        self.select(group.key)
        self.members.setFocus()

    def _delete(self) -> None:
        if group := self._group():
            self.session.edit("Delete common-cause group", partial(remove_group, key=group.key))

    def _set_members(self) -> None:
        if group := self._group():
            change = partial(set_members, key=group.key, members=self.members.ticked())
            self.session.edit("Change group members", change)

    def _set_data(self, data: MeasuredData | None) -> None:
        if group := self._group():
            self._put("Change group data", replace(group, data=data))

    def _put(self, step: str, group: CommonCauseGroup) -> None:
        self.session.apply(step, partial(put_group, group=group))

    def _commit(self, name: str, text: str) -> None:
        group = self._group()
        if group is None:
            return
        if name == "name":
            self._put("Rename group", replace(group, name=text))
        elif name == "label":
            self._put("Change group label", replace(group, label=text.strip()))
        elif name == "model":
            model = next(model for model, title in _MODELS.items() if title == text)
            self._put("Change common-cause model", with_model(group, model))
        elif name.isdigit():
            self._put("Change factor", _with_factor(self.session.project, group, int(name), text))
        else:
            self._section.commit(name, text)
        self._show_group()


def _factor_rows(project: Project, group: CommonCauseGroup) -> list[tuple[FormField, str]]:
    """Factors left over from a larger group are shown too, so that they can be cleared."""
    texts = [formula_text(factor, project.parameters) for factor in group.factors]
    names = factor_names(group.model, len(group.members))
    if len(texts) > len(names):
        names = factor_names(group.model, len(texts) + 1)[: len(texts)]
    explained = _FACTOR_HELP[group.model]
    return [
        (
            FormField(str(index), name, help=explained, placeholder="0 to 1", group="Factors"),
            texts[index] if index < len(texts) else "",
        )
        for index, name in enumerate(names[: len(texts) + 4])
    ]


def _with_factor(
    project: Project, group: CommonCauseGroup, index: int, text: str
) -> CommonCauseGroup:
    before, after = group.factors[:index], group.factors[index + 1 :]
    if len(before) < index or (after and not text.strip()):
        raise EditRefusedError("That would leave a gap.", "Fill in the factors from the first on.")
    if not text.strip():
        return replace(group, factors=before)
    factor = FormulaReader(project.parameters).read(text)
    check_factor("The factor", float(Evaluator.of(project).value(factor)))
    return replace(group, factors=(*before, factor, *after))


def _outcome_lines(project: Project, group: CommonCauseGroup) -> list[str]:
    resolved = resolved_group(project, group)
    lines = [] if group.data else ["With none of its own, the group takes its members' data."]
    return [
        *lines,
        f"At the mission time of {project.settings.mission_time}:",
        *(
            f"    {'One member alone' if level == 1 else f'A given {level} together'}: "
            f"{numbers.probability(probability)}"
            for level, probability in level_probabilities(project, resolved).items()
        ),
    ]
