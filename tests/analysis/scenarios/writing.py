"""Small Open-PSA models, written in a line or two."""

from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.analysis.scenarios.assess import assess_scenarios
from riskapp.formats.importing import read_model


def tag(name_of_tag, *parts, **attributes):
    written = "".join(f' {key.replace("_", "-")}="{value}"' for key, value in attributes.items())
    return f"<{name_of_tag}{written}>{''.join(parts)}</{name_of_tag}>"


def ref(name):
    return tag("event", name=name)


def number(value):
    return value if isinstance(value, str) else tag("float", value=value)


def event(name, value):
    return tag("define-basic-event", number(value), name=name)


def gate(name, connective, *inputs):
    return tag("define-gate", tag(connective, *map(ref, inputs)), name=name)


def collect(name, *, negated=False):
    return tag("collect-formula", tag("not", ref(name)) if negated else ref(name))


def fraction(value):
    return tag("collect-expression", number(value))


def set_house(name, occurs):
    return tag("set-house-event", tag("constant", value=str(occurs).lower()), name=name)


def end(name):
    return tag("sequence", name=name)


def fork(column, **paths):
    written = (tag("path", rest, state=state) for state, rest in paths.items())
    return tag("fork", *written, functional_event=column)


def ask(column, failure, on_success, on_failure):
    """A fork on a gate's or an event's name, or on a fraction."""
    if isinstance(failure, str) and not failure.startswith("<"):
        first, second = collect(failure, negated=True), collect(failure)
    else:
        first, second = fraction(tag("sub", number(1), number(failure))), fraction(failure)
    return fork(column, success=first + on_success, failure=second + on_failure)


def tree(start, *more, name="T", columns="ABC", sequences=("Ok", "Lost")):
    return tag(
        "define-event-tree",
        *(tag("define-functional-event", name=column) for column in columns),
        *(tag("define-sequence", name=sequence) for sequence in sequences),
        *more,
        tag("initial-state", start),
        name=name,
    )


def initiator(*frequency, name="I", event_tree="T"):
    return tag("define-initiating-event", *frequency, name=name, event_tree=event_tree)


def saved(folder, *parts):
    path = folder / "model.xml"
    path.write_text(tag("opsa-mef", *parts))
    return path


def solved(folder, *parts, **options):
    return assess_scenarios(read_model([saved(folder, *parts)]).project, AnalysisOptions(**options))


def chances(result):
    return {own.name: own.probability for own in result.initiators[0].sequences}
