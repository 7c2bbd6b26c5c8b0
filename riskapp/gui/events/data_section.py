"""The fields for measured data, which an event's form and a common-cause group's form share."""

from collections.abc import Callable, Sequence

from riskapp.analysis.events.checks import check_data
from riskapp.analysis.events.evaluator import Evaluator
from riskapp.formats.events.fields import (
    FIELDS_OF,
    DataField,
    data_fields,
    data_from,
    missing_fields,
    read_field,
    spread_text,
    uncertainty_text,
)
from riskapp.formats.events.rows import HELP
from riskapp.gui.session import Session
from riskapp.gui.widgets.form import FormField
from riskapp.model.event_data import EventData, Judgement, MeasuredData, uncertainty_of
from riskapp.model.formula_text import FormulaReader
from riskapp.model.laws import Erlang, Formula, PeriodicTest, Probability, Rate, Repairable, Weibull
from riskapp.model.quantities import parse_number
from riskapp.model.uncertainty import SPREADS, Distribution, Uncertainty

KIND, DISTRIBUTION, WAITING = "data kind", "distribution", "waiting"
JUDGED, CERTAIN = "Experts' judgement", "None"

_KINDS: dict[str, type[MeasuredData]] = {
    "Fixed probability": Probability,
    "Constant failure rate": Rate,
    "Repairable": Repairable,
    "Periodically tested": PeriodicTest,
    "Wear in stages (Erlang)": Erlang,
    "Weibull": Weibull,
    "Formula": Formula,
}
_KIND_NAMES = {kind: name for name, kind in _KINDS.items()}
_EXAMPLES = {
    DataField.PROBABILITY: "0 to 1, such as 0.002",
    DataField.RATE: "such as 2e-6 /h or 0.1 /year",
    DataField.REPAIR_RATE: "such as MTTR 10 h",
    DataField.INTERVAL: "such as 30 day",
    DataField.FIRST_TEST: "after one interval",
    DataField.STAGES: "such as 3",
    DataField.SCALE: "such as 20000 h",
    DataField.SHAPE: "such as 2.2",
    DataField.ONSET: "0 h",
    DataField.EXPOSURE: "the whole mission",
    DataField.FORMULA: "exponential(Rate, mission_time)",
}
_SPREAD_HELP = {
    "error factor": "The value at the level below, over the median.",
    "level": "The percentile that the error factor refers to, usually 0.95.",
    "alpha": "The beta distribution's first shape. The larger, the narrower.",
    "shape": "The gamma distribution's shape. The larger, the narrower.",
}


class DataSection:
    """The rows of a form that give measured data: its kind, its values and its uncertainty.

    Choosing another kind of data invents no numbers: the old data stays in force, and what is
    typed waits as a draft, until the new kind has all that it needs.
    """

    def __init__(
        self, session: Session, apply: Callable[[MeasuredData | None], object], *, judgeable: bool
    ) -> None:
        self._session, self._apply = session, apply
        self._choices = [*_KINDS, JUDGED] if judgeable else [*_KINDS]
        self._subject: object = None
        self._data: EventData | None = None
        self._kind = self._choices[0]
        self._texts: dict[DataField, str] = {}

    def load(self, subject: object, data: EventData | None) -> None:
        """Show an item's data. A draft lasts for as long as the item and its data stay the same."""
        texts = data_fields(data, self._session.project.parameters)
        same_item = subject == self._subject
        if not same_item or data != self._data or not self._waits_for():
            self._texts = texts
            if isinstance(data, MeasuredData):
                self._kind = _KIND_NAMES[type(data)]
            elif isinstance(data, Judgement):
                self._kind = JUDGED
            elif not same_item:
                self._kind = self._choices[0]
        self._subject, self._data = subject, data

    def kind_field(self, group: str, more_kinds: Sequence[str] = ()) -> FormField:
        explained = "What is known about how likely this is."
        choices = [*self._choices, *more_kinds]
        return FormField(KIND, "Given as", "choice", explained, choices, group=group)

    def rows(self, group: str, more_kinds: Sequence[str] = ()) -> list[tuple[FormField, str]]:
        """Give each field with its text. The owner deals with a choice among `more_kinds`."""
        rows = [(self.kind_field(group, more_kinds), self._kind)]
        rows += [
            (self._field(field, group), self._texts.get(field, ""))
            for field in self._own_fields()
            if field is not DataField.UNCERTAINTY
        ]
        if (missing := self._waits_for()) and self._data:
            text = f"The earlier data stays in force until you fill in: {', '.join(missing)}."
            rows.append((FormField(WAITING, "Not applied yet", "shown", group=group), text))
        if DataField.UNCERTAINTY in self._own_fields() and not missing:
            rows += self._uncertainty_rows(group)
        return rows

    def commit(self, name: str, text: str) -> None:
        if name == KIND:
            self._change_kind(text)
        elif name in _EXAMPLES:
            self._change(self._kind, {**self._texts, DataField(name): text})
        else:
            uncertainty = self._changed_uncertainty(name, text)
            written = uncertainty_text(uncertainty) if uncertainty else ""
            self._change(self._kind, {**self._texts, DataField.UNCERTAINTY: written})

    def _own_fields(self) -> Sequence[DataField]:
        return FIELDS_OF[_KINDS[self._kind]] if self._kind in _KINDS else ()

    def _waits_for(self) -> list[DataField]:
        return missing_fields(_KINDS[self._kind], self._texts) if self._kind in _KINDS else []

    def _field(self, field: DataField, group: str) -> FormField:
        def check(text: str) -> object:
            return read_field(field, text, self._formulas()) if text.strip() else None

        return FormField(
            field, field, help=HELP[field], placeholder=_EXAMPLES[field], group=group, check=check
        )

    def _formulas(self) -> FormulaReader:
        return FormulaReader(self._session.project.parameters)

    def _uncertainty_rows(self, group: str) -> list[tuple[FormField, str]]:
        uncertainty = uncertainty_of(self._data)
        choices = [
            distribution.title()
            for distribution in Distribution
            if distribution is not Distribution.BETA or _KINDS[self._kind] is Probability
        ]
        explained = (
            "The spread that Monte Carlo draws from. The value above is the mean or, for a "
            "triangle, the most likely value."
        )
        chooser = FormField(
            DISTRIBUTION, "Uncertainty", "choice", explained, [CERTAIN, *choices], group=group
        )
        if uncertainty is None:
            return [(chooser, CERTAIN)]
        rows = [(chooser, uncertainty.distribution.title())]
        for spread, value in zip(
            SPREADS[uncertainty.distribution], uncertainty.parameters, strict=False
        ):
            field = FormField(
                spread.name,
                spread.name.capitalize(),
                help=_SPREAD_HELP.get(spread.name, "In per cent of the probability or rate above."),
                unit="% of the value" if spread.is_share else "",
                group=group,
            )
            rows.append((field, spread_text(spread, value).removesuffix(" %")))
        return rows

    def _changed_uncertainty(self, name: str, text: str) -> Uncertainty | None:
        old = uncertainty_of(self._data)
        if name == DISTRIBUTION or old is None:
            if text == CERTAIN:
                return None
            distribution = Distribution(text.lower())
            return Uncertainty(
                distribution, tuple(spread.usual for spread in SPREADS[distribution])
            )
        values = [
            parse_number(text.rstrip("% ") + "%" if spread.is_share else text)
            if spread.name == name
            else value
            for spread, value in zip(SPREADS[old.distribution], old.parameters, strict=False)
        ]
        return Uncertainty(old.distribution, tuple(values))

    def _change_kind(self, kind: str) -> None:
        if kind == JUDGED:
            if isinstance(self._data, MeasuredData):
                self._apply(None)
            self._kind, self._texts = kind, {}
            return
        own = FIELDS_OF[_KINDS[kind]]
        texts = data_fields(self._data, self._session.project.parameters)
        # An uncertainty goes along only with the value that it is about.
        kept = {field: texts[field] for field in own if field in texts} if own[0] in texts else {}
        self._change(kind, kept)

    def _change(self, kind: str, texts: dict[DataField, str]) -> None:
        first = FIELDS_OF[_KINDS[kind]][0]
        if not missing_fields(_KINDS[kind], texts):
            data = data_from(texts, self._formulas())
            assert isinstance(data, MeasuredData)
            check_data(data, Evaluator.of(self._session.project))
            self._apply(data)
        elif type(self._data) is _KINDS[kind] and not texts.get(first, "").strip():
            self._apply(None)
            texts = {}
        self._kind, self._texts = kind, texts
