"""The Fixes tab: the candidates, a target or a budget, and the best plans."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QLineEdit,
    QMenu,
    QPushButton,
    QSplitter,
)

from riskapp.analysis.fixes.applying import apply_plan, events_to_unlink
from riskapp.analysis.fixes.checks import NO_PHASES
from riskapp.analysis.fixes.planning import FixOutcome, FixPlan, FixPlans, Planner
from riskapp.analysis.quantify.results import TopResult
from riskapp.display.numbers import counted, listed
from riskapp.display.table import Table
from riskapp.figures.results import plans as shown
from riskapp.gui.answers import Answers, Question
from riskapp.gui.exporting import export_part
from riskapp.gui.sensitivity.fixes_sheet import FixesSheet
from riskapp.gui.sensitivity.pages import ReworkingPage
from riskapp.gui.session import Session
from riskapp.gui.widgets import dialogs
from riskapp.gui.widgets.actions import make_action
from riskapp.gui.widgets.banner import notify
from riskapp.gui.widgets.chart_view import ChartView
from riskapp.gui.widgets.labels import Label, button, tooltip
from riskapp.gui.widgets.notes import NoteLines
from riskapp.gui.widgets.result_table import ResultTable
from riskapp.gui.widgets.waiting import AnswerPane
from riskapp.model.edits.fixes import goal_of, set_cost_unit, set_goal
from riskapp.model.fixes import Goal
from riskapp.model.keys import Key
from riskapp.model.phases import MISSION
from riskapp.model.project import Project
from riskapp.model.quantities import full_value, parse_number
from riskapp.model.tree_graph import keys_under

_PURPOSE = (
    "Find the cheapest fixes that meet a target, or the safest within a budget.\n"
    "Type the candidates below, each with its cost and its effect on an event, or use Add fix."
)
_TARGET, _BUDGET = "Target", "Budget"


class FixesPage(ReworkingPage):
    """The best plans over the sheet of candidates. The chosen plan's outcome is found after."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._searches: Answers[FixPlans] = Answers(session, latest_only=True)
        self._outcomes: Answers[FixOutcome] = Answers(session, latest_only=True)
        self._searches.changed.connect(self._refill)
        self._outcomes.changed.connect(self._refill)
        self.plans: FixPlans | None = None
        self.plan: FixPlan | None = None  # The goal's, or one that was picked on the chart.
        self._charted: object = None
        self.sheet = FixesSheet(session)
        self.sentence, self.warnings = Label(), NoteLines(most=3, last_first=True)
        self.chart, self.table = ChartView(), ResultTable()
        self.chart.point_picked.connect(self._pick)
        self.chart.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        make_action(self.chart, "Cheaper plan", partial(self._step, -1), shortcut="Left")
        make_action(self.chart, "Safer plan", partial(self._step, 1), shortcut="Right")
        self.pane = AnswerPane(self._searches.job, self._searches.retry)
        self._lay_out_answer()
        split = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        split.addWidget(self.pane)
        split.addWidget(self.sheet)
        split.setSizes([650, 350])
        self.column.addLayout(self._lay_out_choices())
        self.column.addWidget(split, 1)
        self.setFocusProxy(self.sheet)

    def obstacle(self, result: TopResult) -> str:
        return f"{NO_PHASES} Choose one top event in the toolbar." if result.top == MISSION else ""

    def fill(self, result: TopResult) -> None:
        project, solutions = self._session.project, self._results.solutions
        fixes, goal = tuple(project.fixes.values()), goal_of(project, result.top)
        question, plans, outcome = Question(result.top, (fixes, goal)), None, None
        reason = _why_no_search(project, result.top)
        if not reason:
            plans = self._searches.get(
                question, lambda basis, job: Planner(basis, fixes, job, solutions).search(goal)
            )
        if plans is not self.plans:
            self.plans, self.plan = plans, plans.chosen if plans else None
        if plan := self.plan:
            outcome = self._outcomes.get(
                Question(result.top, plan),
                lambda basis, job: Planner(basis, plan.fixes, job, solutions).outcome(plan),
            )
        self.pane.follow(plans is not None, reason or self._searches.error(question))
        self.sheet.refresh({fix.key for fix in plan.fixes} if plan else ())
        self._show_choices(goal or Goal(), project.fix_cost_unit)
        if plans:
            self._show_answer(plans, outcome, project.fix_cost_unit)

    def _lay_out_choices(self) -> QHBoxLayout:
        self.goal_kind, self.goal, self.unit = QComboBox(), QLineEdit(), QLineEdit()
        self.goal_kind.addItems([_TARGET, _BUDGET])
        self.goal_kind.setAccessibleName("Kind of goal")
        self.goal_kind.activated.connect(self._change_kind)
        self.goal.setAccessibleName("Target or budget")
        self.unit.setAccessibleName("Unit of cost")
        self.unit.setPlaceholderText("kg, k€…")
        for line, change in ((self.goal, self._change_goal), (self.unit, self._change_unit)):
            line.setMaximumWidth(110)
            line.editingFinished.connect(partial(self._take_typed, line, change))
        self.keep = button("Keep for reports", self._keep)
        self.keep.setToolTip(tooltip("Make this plan's cost the budget, so that reports show it"))
        self.apply = button("Apply plan…", self._apply)
        self.apply.setToolTip(tooltip("Write this plan into the events' data, as one undo step"))
        self.add_menu = QMenu(self)
        self.add_menu.addAction("Add a unit to a leading event…", self._add_unit)
        self.add_menu.addAction("From a recommended action…", self.sheet.add_action)
        self.add_menu.addAction("Import…", self._session.import_requested.emit)
        add = QPushButton("Add fix")
        add.setMenu(self.add_menu)
        row = QHBoxLayout()
        export = button("Export fixes…", partial(export_part, self, self._session, "fixes"))
        for widget in (self.goal_kind, self.goal, Label("Costs in", wrap=False), self.unit):
            row.addWidget(widget)
        row.addStretch()
        for command in (add, export, self.keep, self.apply):
            row.addWidget(command)
        return row

    def _lay_out_answer(self) -> None:
        row = QHBoxLayout()
        row.addWidget(self.chart, 1)
        row.addWidget(self.table, 1)
        self.pane.content.addWidget(self.sentence)
        self.pane.content.addWidget(self.warnings)
        self.pane.content.addLayout(row, 1)

    def _show_choices(self, goal: Goal, unit: str) -> None:
        value = goal.budget if goal.target is None else goal.target
        if not self.goal.isModified():
            self.goal.setText("" if value is None else full_value(value))
            if value is not None:
                self.goal_kind.setCurrentText(_BUDGET if goal.target is None else _TARGET)
        if not self.unit.isModified():
            self.unit.setText(unit)
        is_target = self.goal_kind.currentText() == _TARGET
        self.goal.setPlaceholderText("such as 1e-4" if is_target else "such as 400")
        self.keep.setEnabled(bool(self.plans and self.plan != self.plans.chosen))
        self.apply.setEnabled(bool(self.plan and self.plan.fixes))

    def _show_answer(self, plans: FixPlans, outcome: FixOutcome | None, unit: str) -> None:
        hint = "" if self.plan else "Give a target or a budget, or click a plan on the chart."
        leads = shown.what_leads(outcome) if outcome else hint
        self.sentence.setText(f"{shown.sentence(plans, self.plan, unit)} {leads}")
        under_the_tab = set(self.result.warnings if self.result else ())
        self.warnings.show_notes([own for own in plans.warnings if own not in under_the_tab])
        if self._charted != (plans, self.plan, unit):
            self._charted = plans, self.plan, unit
            self.chart.show_chart(shown.front_chart(plans, self.plan, unit))
        if outcome:
            self.table.show_table(shown.contribution_table(plans, outcome, unit))
        elif self.plan:
            self.table.show_table(Table("", (), ()))  # Its outcome is on its way.
        else:
            self.table.show_table(shown.front_table(plans, unit))

    def _pick(self, at: int) -> None:
        if self.plans and 0 <= at < len(self.plans.front):
            self.plan = self.plans.front[at]
            self._refill()

    def _step(self, way: int) -> None:
        self._pick(self.plans.front.index(self.plan) + way if self.plans and self.plan else 0)

    def _take_typed(self, line: QLineEdit, change: Callable[[str], object]) -> None:
        if line.isModified():
            line.setModified(False)
            change(line.text().strip())
            self._refill()

    def _change_kind(self) -> None:
        """A target's number means nothing as a budget, so it goes."""
        self._change_goal("")
        self._refill()
        self.goal.setFocus()

    def _change_goal(self, text: str) -> None:
        is_target = self.goal_kind.currentText() == _TARGET

        def change(project: Project, top: str) -> Project:
            value = parse_number(text) if text else None
            goal = Goal(target=value) if is_target else Goal(budget=value)
            return set_goal(project, top, goal if text else None)

        if self.result:
            self._session.edit("Change the plan's goal", partial(change, top=self.result.top))

    def _change_unit(self, text: str) -> None:
        self._session.edit("Change the unit of cost", partial(set_cost_unit, unit=text))

    def _add_unit(self) -> None:
        if self.result:
            self.sheet.add_unit(self.result)

    def _keep(self) -> None:
        if self.result and self.plan:
            top, goal = self.result.top, Goal(budget=self.plan.cost)
            self._session.edit("Keep the plan", partial(set_goal, top=top, goal=goal))

    def _apply(self) -> None:
        if not (self.result and self.plan):
            return
        plan, fixes = self.plan, counted(len(self.plan.fixes), "fix", "fixes")
        detail = "This changes the events' data in every tree that uses them. Undo takes it back."
        if unlinked := events_to_unlink(self._session.project, plan):
            detail += (
                f"\nThe rate of {listed(unlinked)} will be its own, and no longer follow its part, "
                "failure mode or shared entry."
            )
        change = partial(apply_plan, top=self.result.top, plan=plan)
        is_wanted = dialogs.ask(self, f"Apply {fixes}?", detail, ["Apply"])
        if is_wanted and self._session.edit("Apply the plan", change):
            notify(self, f"Applied {fixes}.", "good")


def _why_no_search(project: Project, top: Key) -> str:
    """Say so if there are no fixes, or if all of them are for other trees."""
    if not project.fixes:
        return _PURPOSE
    changed = {effect.event for fix in project.fixes.values() for effect in fix.effects}
    if changed and changed.isdisjoint(keys_under(project.gates, [top])):
        return f"None of the fixes below changes an event under this top.\n{_PURPOSE}"
    return ""
