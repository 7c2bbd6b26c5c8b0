"""The form for the project's assumptions: mission time, conversion and C."""

from dataclasses import replace

from riskapp.figures.results.summary import CONVERSIONS
from riskapp.gui.session import Session
from riskapp.gui.widgets.form import Form, FormField
from riskapp.model.edits.experts import change_settings
from riskapp.model.quantities import Dimension, Quantity, full_value, parse_number

_GROUP = "Assumptions of the project"
_CHOICES = {None: "Automatically"} | {way: words.capitalize() for way, words in CONVERSIONS.items()}
_CONVERSIONS = {words: way for way, words in _CHOICES.items()}
_FIELDS = (
    FormField(
        "mission time",
        "Mission time",
        help="Failure rates become probabilities over this time, such as 8760 h or 5 year.",
        group=_GROUP,
        check=lambda text: Quantity.parse(text, Dimension.TIME),
    ),
    FormField(
        "conversion",
        "Convert judgements",
        "choice",
        help="At the top, possibilities go up the tree and Onisawa's formula is applied once. Per "
        "event, each score becomes a probability first. They can differ by orders of magnitude. "
        "Automatically is at the top where every event is judged, and else per event.",
        choices=tuple(_CONVERSIONS),
        group=_GROUP,
    ),
    FormField(
        "C",
        "Onisawa's constant C",
        help="Sets the scale between possibility and probability. The usual value is 2.301; "
        "calibrate it in the Experts workspace.",
        group=_GROUP,
        check=parse_number,
    ),
)


class SettingsForm(Form):
    """Each change is an undo step, and puts the results that rest on it out of date."""

    def __init__(self, session: Session) -> None:
        super().__init__(self._change)
        self._session = session

    def refresh(self) -> None:
        settings = self._session.project.settings
        values = {
            "mission time": str(settings.mission_time),
            "conversion": _CHOICES[settings.conversion],
            "C": full_value(settings.onisawa_constant),
        }
        self.show_fields(_FIELDS, values)

    def _change(self, name: str, text: str) -> None:
        settings = self._session.project.settings
        if name == "mission time":
            settings = replace(settings, mission_time=Quantity.parse(text, Dimension.TIME))
        elif name == "conversion":
            settings = replace(settings, conversion=_CONVERSIONS[text])
        else:
            settings = replace(settings, onisawa_constant=parse_number(text))
        self._session.apply(f"Change {name}", lambda project: change_settings(project, settings))
