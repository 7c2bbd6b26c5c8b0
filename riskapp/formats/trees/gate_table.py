"""Adding a gate table to a project: a row for each gate, with its type and its inputs."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from riskapp.display.numbers import listed
from riskapp.formats.events.rows import EventField
from riskapp.formats.events.table import add_event_tables, data_tables, looks_like_event_data
from riskapp.formats.files import Imported
from riskapp.formats.sheets.simple_table import SimpleTable
from riskapp.formats.sheets.workbook import Sheet, Workbook
from riskapp.formats.trees.messages import FilePlace, Notes, shortened
from riskapp.formats.trees.named_tree import NamedEvent, NamedTree, add_named_tree
from riskapp.formats.trees.table_events import TableEvents
from riskapp.formats.trees.table_gates import GateRow, named_gates
from riskapp.formats.trees.table_inputs import GateInputReader
from riskapp.formats.trees.table_layout import GateTableLayout, find_layouts, heading_of
from riskapp.formats.trees.table_rows import NO_NAME, GateSheetReader, GateTableRows
from riskapp.model.edits.names import names_in
from riskapp.model.errors import did_you_mean
from riskapp.model.faulttree import Event
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import by_key
from riskapp.model.project import Project

_NO_PARENT = (*NO_NAME, "0", "root", "null")
_EVENT_HEADINGS = (
    "event",
    "events",
    "basic event",
    "basic events",
    "event id",
    "event name",
    "name",
    "id",
)


def add_gate_table(project: Project, workbook: Workbook) -> Imported:
    """Read every sheet of gates, and the event data in it, below it or on other sheets."""
    file = FilePlace(workbook.path, "", Notes())
    layouts = find_layouts(workbook)
    read = {layout.sheet.name for layout in layouts}
    others = [sheet for sheet in workbook.sheets if sheet.name not in read and not sheet.hidden]
    rows = GateTableRows()
    for layout in layouts:
        gates, below = _without_table_below(workbook, layout)
        others += below
        GateSheetReader(workbook, gates, file, rows).read()
    if not rows.gates:
        raise file.error(
            "There are no rows of gates.",
            "Give each gate a row with its name, its type (such as AND or OR) and its inputs.",
        )
    data = _data_in(workbook, others, file)
    events = _read_events(project, workbook, rows.events, data)
    tree = _named_tree(project, file, rows, events.project, [*rows.events.tables, *data])
    imported = add_named_tree(project, tree)
    return replace(imported, warnings=(*events.warnings, *imported.warnings))


def _named_tree(
    project: Project, file: FilePlace, rows: GateTableRows, read: Project, tables: list[SimpleTable]
) -> NamedTree:
    """Join the gates' rows to the events and parameters that were `read` from `tables`."""
    parameters = {
        key: parameter
        for key, parameter in read.parameters.items()
        if parameter != project.parameters.get(key)
    }
    tree = NamedTree(file, tree_names=rows.tree_names, parameters=parameters)
    has_dormancy = any(EventField.DORMANCY in table.columns for table in tables)
    _add_events(tree, read.events.values(), rows, has_dormancy=has_dormancy)
    _add_inputs_from_parents(rows)
    known = names_in(project)
    for gate in named_gates(rows.gates, tree.events, known, joins_rows=rows.joins_rows):
        tree.add_gate(gate)
    _warn_of_likely_slips(tree, known)
    return tree


def _without_table_below(
    workbook: Workbook, layout: GateTableLayout
) -> tuple[GateTableLayout, list[Sheet]]:
    """Cut off a table of event data that has its own header, under the gates."""
    sheet = layout.sheet
    for row, cells in sheet.rows.items():
        if row <= layout.first_row or heading_of(cells[min(cells)]) not in _EVENT_HEADINGS:
            continue
        is_repeat = layout.header_row is not None and cells == sheet.rows[layout.header_row]
        header = Workbook(workbook.path, [Sheet(rows={row: cells})])
        if not is_repeat and any(data_tables(header)):
            upper = {at: own for at, own in sheet.rows.items() if at < row}
            lower = {at: own for at, own in sheet.rows.items() if at >= row}
            return replace(layout, sheet=replace(sheet, rows=upper)), [replace(sheet, rows=lower)]
    return layout, []


def _data_in(workbook: Workbook, sheets: list[Sheet], file: FilePlace) -> list[SimpleTable]:
    """Find the tables of event data in the sheets that have no gates."""
    tables: list[SimpleTable] = []
    for sheet in sheets:
        alone = Workbook(workbook.path, [sheet])
        if looks_like_event_data(alone):
            tables += data_tables(alone)
        elif sheet.rows:
            message = f"Sheet '{sheet.name}' has neither gates nor event data, and is left out."
            file.warn("sheets", message)
    return tables


def _read_events(
    project: Project, workbook: Workbook, events: TableEvents, data: list[SimpleTable]
) -> Imported:
    """Read the events among the gates, and then the tables of event data.

    They go into an empty project, so that they join the real one as those of any tree do.
    """
    empty = Project(settings=project.settings, parameters=project.parameters)
    own = add_event_tables(empty, workbook, events.tables)
    by_name = {event.name: event for event in own.project.events.values()}
    for name, plain in events.plain.items():
        if name in by_name and by_name[name].data != plain.data:
            problem = "It is in a later row too, with other values."
            raise events.places[name].error(problem, "Keep one row for each event.")
    first = replace(own.project, events=by_key(*(by_name | events.plain).values()))
    both = add_event_tables(first, replace(workbook, warnings=()), data)
    return replace(both, warnings=(*own.warnings, *both.warnings))


def _add_events(
    tree: NamedTree, events: Iterable[Event], rows: GateTableRows, *, has_dormancy: bool
) -> None:
    """Add the events in the order of their rows. Those that only a table of data has come last."""
    gates = {row.name for row in rows.gates}
    order = {name: at for at, name in enumerate(rows.events.places)}
    for event in sorted(events, key=lambda event: order.get(event.name, len(order))):
        place = rows.events.places.get(event.name)
        # A list of descriptions or of results has rows for the gates too.
        if event.name not in gates or (place and event.data):
            place = place or tree.file.about("event", event.name)
            tree.add_event(NamedEvent(event, place, has_dormancy and event.data is not None))
        elif event.data:
            tree.file.warn("values of gates", f"{event.name} is a gate, so its value is left out.")


def _add_inputs_from_parents(rows: GateTableRows) -> None:
    """Where each row names the gates that it feeds, restate that as inputs of those gates."""
    gates = {row.name.casefold(): row.name for row in rows.gates}
    gates |= {row.name: row.name for row in rows.gates}
    reader = GateInputReader([], gates, ())
    for name, text, place in rows.parents:
        if text.casefold() in _NO_PARENT and text not in gates:
            continue
        for given in reader.names(text, place):
            if not (parent := gates.get(given) or gates.get(given.casefold())):
                remedy = (
                    did_you_mean(given, gates.values()) + "Give that gate a row, with its type."
                )
                raise place.error(f"Its parent '{shortened(given)}' is not a gate.", remedy)
            rows.gates.append(GateRow(name=parent, inputs=[name], place=place))


def _warn_of_likely_slips(tree: NamedTree, known: Collection[str]) -> None:
    """An input needs no row of its own, so a slip of the pen would pass for a new event."""
    inputs = dict.fromkeys(given.name for gate in tree.gates.values() for given in gate.inputs)
    used = set(map(str.casefold, inputs))
    defined = set(map(str.casefold, (*tree.gates, *tree.events, *known)))
    undefined = [name for name in inputs if name.casefold() not in defined]
    if idle := [name for name in tree.events if name.casefold() not in used and name not in known]:
        message = f"No gate uses {listed(idle)}. {did_you_mean(idle[0], undefined)}"
        tree.file.warn("unused events", message.strip())
    _warn_of_unsplit_lists(tree, undefined)
    numbers = [name for name in undefined if name.isdigit()]
    if numbers and len(numbers) < len(undefined) + len(tree.events):
        message = f"These numbers among the inputs are read as events: {listed(numbers)}."
        tree.file.warn("numbers", message)


def _warn_of_unsplit_lists(tree: NamedTree, undefined: list[str]) -> None:
    spaced = {name for name in undefined if " " in name}
    for gate in tree.gates.values():
        only = gate.inputs[0].name if len(gate.inputs) == 1 else ""
        if only in spaced and gate.gate.kind is not GateKind.NOT:
            message = f"'{shortened(only)}' is read as one input. Part several with commas."
            gate.place.warn("lists of inputs", message)
