"""A study's inputs, as forms and sheets made from what its solver declares."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from riskapp.formats.study_text import typed_input
from riskapp.gui.logistics.editing import EditedStudy, help_of
from riskapp.gui.logistics.rows_editor import RowsEditor
from riskapp.gui.widgets.containers import ScrollingPage
from riskapp.gui.widgets.form import NO, YES, Form, FormField
from riskapp.gui.widgets.labels import Label, button, tooltip
from riskapp.logistics.errors import InputPath, StudyError
from riskapp.logistics.inputs import (
    ChoiceInput,
    Input,
    RowsInput,
    SectionInput,
    is_price,
)
from riskapp.logistics.paths import abbreviations_in, dotted, has_prices, value_at
from riskapp.logistics.published_inputs import MARK, marked_inputs, with_marked_kept
from riskapp.model.edits.studies import replace_study, set_money_unit, set_study_note

_MONEY_UNIT = FormField(
    "money_unit",
    "Unit of money, for the project",
    help="All prices and costs are in it. Changing it converts no number.",
    placeholder="such as k€ or M$",
)


@dataclass(frozen=True)
class _FormInput:
    path: InputPath
    declared: Input
    group: str
    needs: tuple[InputPath, ...]  # The optional sections that must be on for it to show.


class InputsPanel(ScrollingPage):
    """The left side of a study's page. A list of rows is a sheet, between the forms."""

    def __init__(self, study: EditedStudy) -> None:
        super().__init__()
        self._study = study
        self.about = Form(self._describe)
        self.forms: dict[Form, list[_FormInput]] = {}
        self.sheets: dict[RowsEditor, _FormInput] = {}
        self._lines: dict[str, _FormInput] = {}
        content = QWidget()
        column = QVBoxLayout(content)
        self.legend = Label(tone="accent")
        self.keep_button = button("Keep them", self._keep)
        self.keep_button.setToolTip(tooltip("They are right for your system, and lose the mark."))
        self.money = Form(self._set_money_unit, narrow=False)
        self.abbreviations = Label(tone="muted")
        legend = QHBoxLayout()
        legend.addWidget(self.legend, 1)
        legend.addWidget(self.keep_button)
        column.addLayout(legend)
        column.addWidget(self.money)
        form = None
        for line in _lines(study.kind.inputs, (), "", ()):
            self._lines[dotted(line.path)] = line
            if isinstance(line.declared, RowsInput):
                form, editor = None, RowsEditor(study, line.declared)
                self.sheets[editor] = line
                column.addWidget(editor)
                continue
            if form is None:
                form = Form(self._commit, narrow=False)
                column.addWidget(form)
            self.forms.setdefault(form, []).append(line)
        column.addSpacing(8)
        column.addWidget(self.abbreviations)
        column.addWidget(self.about)
        column.addWidget(Label(f"Method: {study.kind.source}", tone="muted"))
        column.addStretch(1)
        self.setWidget(content)

    def show_inputs(self, errors: Sequence[StudyError], warnings: Mapping[InputPath, str]) -> None:
        """Show the inputs, with each error and warning beside the one that it blames."""
        study, kind = self._study.current, self._study.kind
        marked = set(marked_inputs(kind, study))
        self.legend.show_text(
            f"{MARK} marks values that are still the published case's: {len(marked):,} here."
            if marked
            else ""
        )
        self.keep_button.setVisible(bool(marked))
        self.money.setVisible(has_prices(kind, study.inputs))
        self.money.show_fields(
            [_MONEY_UNIT], {_MONEY_UNIT.name: self._study.session.project.money_unit}
        )
        spelt_out = abbreviations_in(kind, study.inputs).items()
        self.abbreviations.show_text("; ".join(f"{short}: {full}" for short, full in spelt_out))
        messages = {error.at: f"{error.problem} {error.remedy}" for error in errors}
        for form, lines in self.forms.items():
            self._show_form(form, [line for line in lines if self._shows(line)], messages, warnings)
            for line in lines:
                if mark := form.marks.get(dotted(line.path)):
                    mark.show_text(self._mark(line, is_published=line.path in marked))
        for editor, line in self.sheets.items():
            editor.setVisible(self._shows(line))
            editor.show_rows(line.path, messages, marked)
        note = FormField("note", "Note", "text", "Assumptions and sources. Reports show it.")
        self.about.show_fields([note], {"note": study.note})

    def focused_path(self) -> InputPath:
        """Give the input, or the row, that is being worked on."""
        for form in self.forms:
            for name, editor in form.editors.items():
                if editor.hasFocus():
                    return self._lines[name].path
        return next(filter(None, (editor.current_path() for editor in self.sheets)), ())

    def _shows(self, line: _FormInput) -> bool:
        return all(value_at(self._study.inputs, path) is not None for path in line.needs)

    def _show_form(
        self,
        form: Form,
        lines: list[_FormInput],
        errors: Mapping[InputPath, str],
        warnings: Mapping[InputPath, str],
    ) -> None:
        values = {dotted(line.path): self._text(line) for line in lines}
        form.show_fields([self._field(line) for line in lines], values)
        for line in lines:
            name = dotted(line.path)
            if form.text(name) == values[name]:  # Half-typed text keeps its own message.
                form.errors[name].show_text(errors.get(line.path) or warnings.get(line.path, ""))
                form.errors[name].set_tone("error" if line.path in errors else "warning")

    def _mark(self, line: _FormInput, *, is_published: bool) -> str:
        in_full = self._study.kind.abbreviations.get(self._text(line), "")
        return f"{in_full} {MARK}".strip() if is_published else in_full

    def _text(self, line: _FormInput) -> str:
        if isinstance(line.declared, SectionInput):
            return NO if value_at(self._study.inputs, line.path) is None else YES
        return self._study.text(line.declared, line.path)

    def _field(self, line: _FormInput) -> FormField:
        name, declared = dotted(line.path), line.declared
        if isinstance(declared, SectionInput):
            return FormField(name, "Include", "check", declared.help, group=line.group)
        if isinstance(declared, ChoiceInput):
            choices = list(declared.options.values())
            return FormField(
                name, declared.label, "choice", declared.help, choices, group=line.group
            )
        links = self._study.ready_links(declared)
        return FormField(
            name,
            declared.label,
            "suggest" if links else "line",
            help_of(declared),
            links,
            unit=self._study.session.project.money_unit if is_price(declared) else "",
            placeholder="optional" if declared.optional else "",
            group=line.group,
            check=lambda text: typed_input(self._study.session.project, declared, text),
        )

    def _commit(self, name: str, text: str) -> None:
        study, path, declared = self._study, self._lines[name].path, self._lines[name].declared
        if isinstance(declared, SectionInput):
            start = value_at(study.kind.published, path) or declared.start or {}
            if text == YES:
                study.change(f"Include '{declared.label}'", path, start)
            else:
                study.change(f"Leave out '{declared.label}'", path, None)
        else:
            value = typed_input(study.session.project, declared, text)
            study.change(f"Change '{declared.label}'", path, value)

    def _keep(self) -> None:
        kept = with_marked_kept(self._study.kind, self._study.current)
        self._study.session.edit("Keep the published values", partial(replace_study, study=kept))

    def _set_money_unit(self, _name: str, unit: str) -> None:
        self._study.session.apply("Change the unit of money", partial(set_money_unit, unit=unit))

    def _describe(self, _name: str, note: str) -> None:
        change = partial(set_study_note, key=self._study.key, note=note)
        self._study.session.apply("Change the study's note", change)


def _lines(
    inputs: Sequence[Input], at: InputPath, group: str, needs: tuple[InputPath, ...]
) -> Iterator[_FormInput]:
    for declared in inputs:
        path = (*at, declared.key)
        if not isinstance(declared, SectionInput):
            yield _FormInput(path, declared, declared.group or group, needs)
        elif declared.optional:
            yield _FormInput(path, declared, declared.label, needs)
            yield from _lines(declared.inputs, path, declared.label, (*needs, path))
        else:
            yield from _lines(declared.inputs, path, declared.label, needs)
