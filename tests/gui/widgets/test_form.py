import pytest

from riskapp.gui.widgets.form import YES, Form, FormField
from riskapp.model.errors import EditRefusedError
from riskapp.model.quantities import parse_number

FIELDS = [
    FormField("mass", "Mass", unit="kg", check=parse_number),
    FormField("name", "Name"),
    FormField("spare", "Has a spare", "check"),
    FormField("note", "Note", "text"),
]


@pytest.fixture
def form(qtbot):
    def commit(name, text):
        if text == "taken":
            raise EditRefusedError("That name is taken.")
        made.committed.append((name, text))

    made = Form(commit)
    made.committed = []
    qtbot.addWidget(made)
    made.show_fields(FIELDS, {"mass": "1"}, "pump")
    with qtbot.waitActive(made):
        made.show()
    made.editors["mass"].setFocus()
    return made


def test_each_field_commits_once_when_it_is_left(form, keys):
    keys("Ctrl+A", "25", "Return", "Tab", "Tab", "Space", "Tab", "hot", "Tab")
    assert form.committed == [("mass", "25"), ("spare", YES), ("note", "hot")]


def test_bad_text_is_flagged_as_it_is_typed_and_never_committed(form, keys):
    keys("Ctrl+A", "2x")
    assert "not a number" in form.errors["mass"].text()
    keys("Return", "Escape")
    assert (form.text("mass"), form.errors["mass"].text(), form.committed) == ("1", "", [])


def test_a_refusal_shows_under_its_field(form, keys):
    keys("Tab", "taken", "Return")
    assert form.errors["name"].text() == "That name is taken."


def test_half_typed_text_survives_a_refresh_but_never_reaches_another_item(form, keys):
    keys("Tab", "Pu")
    form.show_fields(FIELDS, {"mass": "2"}, "pump")
    assert (form.text("mass"), form.text("name")) == ("2", "Pu")
    form.show_fields(FIELDS, {"mass": "2"}, "valve")
    keys("Tab")
    assert (form.text("name"), form.committed) == ("", [])
