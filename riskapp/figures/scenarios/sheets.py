"""The scenarios' diagrams on sheets, and as .svg, .png and .pdf files."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain
from pathlib import Path

from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.analysis.scenarios.assess import assess_scenarios
from riskapp.display.numbers import counted, listed, probability, whole
from riskapp.figures.diagram.export import write_sheets
from riskapp.figures.diagram.legend import SAMPLE_HEIGHT, LegendEntry, legend_height
from riskapp.figures.diagram.packing import Size, shelves, side_by_side
from riskapp.figures.diagram.shapes import Box, Diagram, Ellipse, Ink, Rect, Shape, Text
from riskapp.figures.diagram.sheets import DrawingSheet, SheetFrame
from riskapp.figures.drawing_options import Paper
from riskapp.figures.scenarios import master_logic
from riskapp.figures.scenarios.event_tree import (
    MARGIN,
    MOST_ROWS,
    ROW_HEIGHT,
    EventTreeDrawer,
    SequenceRow,
)
from riskapp.figures.scenarios.sequence_diagram import SequenceDrawer, end_shape
from riskapp.figures.scenarios.spots import Scene, Subject, subjects_of
from riskapp.figures.scenarios.wording import joined_forks, path_text
from riskapp.model.errors import InputError, RiskappError, did_you_mean
from riskapp.model.keys import Key
from riskapp.model.project import Project

# Given the room on a sheet and the number of its first sheet, it gives its sheets.
Chapter = Callable[[Size, int], Sequence[DrawingSheet]]

CUT_SHORT = (
    f"Only the first {whole(MOST_ROWS)} sequences are drawn. The event sequence diagram is whole."
)
PRODUCT_NOTE = (
    "If multiplied: what the branches' probabilities multiply to, where that is wrong because "
    "they share events."
)
_MOST_WARNINGS = 3
_EXACT = "Each probability is exact, and conditional on the initiating event."
_SAMPLE = Rect(0, 0, 26, SAMPLE_HEIGHT)
_RING = _SAMPLE._replace(width=SAMPLE_HEIGHT)
_JOIN = LegendEntry(
    "Paths join: all that follows is the same wherever this number stands",
    [Ellipse(_RING, stroke=Ink.ACCENT), Text(_RING, ["n"], 9, True, Ink.ACCENT)],
    _RING.width,
)
_SEQUENCE_SAMPLES: dict[str, Shape] = {
    "Initiating event": Box(_SAMPLE, Ink.ACCENT_TINT, Ink.ACCENT, radius=7),
    "Functional event, with the gate or fraction of its failure": Box(
        _SAMPLE, Ink.TINT, Ink.LINE, 0
    ),
    "End state, with the total of the paths that end there": end_shape(_SAMPLE),
    "Goes on elsewhere": end_shape(_SAMPLE, goes_on=True),
}


def write_scenario_diagrams(
    project: Project, path: Path, name: str | None = None, paper: Paper = Paper.A4
) -> Sequence[str]:
    """Draw the master logic diagram and every event tree, or one by name. Gives warnings."""
    chapters: list[Chapter] = []
    if project.loss_causes and not name:
        chapters.append(partial(master_logic_sheets, project))
    warnings = []
    for subject in _named(project, name) if name else subjects_of(project):
        scene, obstacle = quantified(project, subject)
        chapters.append(partial(event_tree_sheets, scene))
        if obstacle:
            warnings.append(f"{scene.title} is drawn with no figures. {obstacle}")
        if joined_forks(scene.tree):
            chapters.append(partial(sequence_sheets, scene))
        if EventTreeDrawer(scene).is_cut_short:
            warnings.append(f"{scene.title}: {CUT_SHORT}")
    if not chapters:
        raise InputError("The project has no event tree.", "Draw or import one first.")
    return [*write_sheets(path, framed(project, chapters, paper), paper), *warnings]


def quantified(
    project: Project, subject: Subject, alignment: Key | None = None
) -> tuple[Scene, str]:
    """Work out a subject's figures, or else say what stands in the way."""
    scene = Scene(project, subject)
    if subject.initiator is None:
        return scene, ""
    options = AnalysisOptions(only_probability=True)
    try:
        found = assess_scenarios(
            project, options, initiators=[subject.initiator], alignment=alignment
        )
    except RiskappError as error:
        return scene, str(error)
    return Scene(project, subject, found), ""


def framed(project: Project, chapters: Sequence[Chapter], paper: Paper) -> list[Diagram]:
    """Put some chapters into one document, whose sheets are numbered through."""
    frame = SheetFrame(paper, project.title, {"Mission time": str(project.settings.mission_time)})
    sheets: list[DrawingSheet] = []
    for chapter in chapters:
        sheets += chapter(frame.room, len(sheets) + 1)
    return frame.around(sheets)


def master_logic_sheets(project: Project, room: Size, first_number: int = 1) -> list[DrawingSheet]:
    legend = master_logic.LEGEND
    room = room[0], room[1] - legend_height(legend, room[0])
    pages = master_logic.master_logic_pages(project, room, first_number)
    return [DrawingSheet(page, legend) for page in pages]


def event_tree_sheets(scene: Scene, room: Size, first_number: int = 1) -> list[DrawingSheet]:
    """Each sheet repeats the headings, and the whole way to its first row."""
    drawer = EventTreeDrawer(scene, room[0])
    count, step = drawer.column_count, drawer.columns_that_fit
    spans = [range(at, min(at + step, count)) for at in range(0, max(count, 1), step)]
    common = _tree_legend(scene, drawer)
    if len(spans) > 1:
        common.append(LegendEntry(f"Each sequence runs across {len(spans)} sheets in a row."))

    def legend(rows: Sequence[SequenceRow]) -> list[LegendEntry]:
        notes = [*drawer.clipped_details(rows), *impossible_notes(scene, rows)]
        return [*common, *map(LegendEntry, notes)]

    def fits(rows: Sequence[SequenceRow]) -> bool:
        height = drawer.heading_height + 3 * MARGIN + ROW_HEIGHT * len(rows)
        return height + legend_height(legend(rows), room[0]) <= room[1]

    runs: list[list[SequenceRow]] = []
    for row in drawer.rows:
        if runs and fits([*runs[-1], row]):
            runs[-1].append(row)
        else:
            runs.append([row])
    sheets = []
    for rows in runs:
        for columns in spans:
            title = f"Event tree: {scene.title}"
            if len(runs) > 1:
                title += f", sequences {rows[0].number}–{rows[-1].number}"
            if len(spans) > 1:
                title += f", columns {columns.start + 1}–{columns.stop}"
            sheets.append(
                DrawingSheet(drawer.draw(rows, columns).diagram._replace(title=title), legend(rows))
            )
    return sheets


def sequence_sheets(scene: Scene, room: Size, first_number: int = 1) -> list[DrawingSheet]:
    """Draw the event sequence diagram on as many sheets as it needs."""
    legend = [LegendEntry(text, [own], _SAMPLE.width) for text, own in _SEQUENCE_SAMPLES.items()]
    legend += _caveats(scene)
    room = room[0], room[1] - legend_height(legend, room[0])
    drawer = SequenceDrawer(scene)
    parts = drawer.parts(*room)
    drafts = [drawer.draw(part).diagram for part in parts]
    filled = shelves([(draft.width, draft.height) for draft in drafts], room)
    numbers: dict[Key, int] = {}  # The sheet of each fork.
    for number, rows in enumerate(filled, first_number):
        for at in chain(*rows):
            numbers |= dict.fromkeys(parts[at], number)
    sheets: list[DrawingSheet] = []
    for rows in filled:
        title = f"Event sequence diagram: {scene.title}{', continued' if sheets else ''}"
        drawn = [[drawer.draw(parts[at], numbers).diagram for at in row] for row in rows]
        sheets.append(DrawingSheet(side_by_side(title, drawn), legend))
    return sheets


def impossible_notes(scene: Scene, rows: Sequence[SequenceRow]) -> list[str]:
    """Say why some rows cannot happen. Those with the same reason share a sentence."""
    reasons: dict[str, list[str]] = {}
    for row in rows:
        if (chance := scene.rows.get(row.route)) and chance.why_impossible:
            reasons.setdefault(chance.why_impossible, []).append(str(row.number))
    return [f"No. {listed(numbers)}: {reason}" for reason, numbers in reasons.items()]


def _tree_legend(scene: Scene, drawer: EventTreeDrawer) -> list[LegendEntry]:
    legend = [_JOIN] if drawer.joined else []
    if scene.tree.forks:
        legend.append(LegendEntry("Under a heading: the gate or the fraction of its failure."))
    if scene.rows:
        legend.append(LegendEntry(_EXACT))
    if drawer.shows_products:
        legend.append(LegendEntry(PRODUCT_NOTE))
    if drawer.is_cut_short:
        legend.append(LegendEntry(CUT_SHORT, bold=True))
    return [*legend, *_caveats(scene)]


def _caveats(scene: Scene) -> Iterator[LegendEntry]:
    """Say what a reader of the sheet alone could not tell from the drawing."""
    if first := path_text(scene.project, scene.tree.start):
        yield LegendEntry(f"Before the first fork: {first}.")
    if scene.alignment:
        yield LegendEntry(f"Figures are weighted over the phases of {scene.alignment}.")
    for warning in scene.warnings[:_MOST_WARNINGS]:
        yield LegendEntry(f"{warning.place}: {warning.message}", bold=True)
    if rest := scene.warnings[_MOST_WARNINGS:]:
        yield LegendEntry(f"And {counted(len(rest), 'more warning')}.", bold=True)
    if scene.result and abs(scene.result.total_probability - 1) > 1e-6:
        total = probability(scene.result.total_probability)
        yield LegendEntry(f"The named sequences add up to {total}, not to 1.", bold=True)


def _named(project: Project, name: str) -> list[Subject]:
    names: dict[str, list[Subject]] = {}
    for subject in subjects_of(project):
        scene = Scene(project, subject)
        for own in {scene.tree.name, (scene.initiator or scene.tree).name}:
            names.setdefault(own, []).append(subject)
    if name not in names:
        known = f"Choose from {listed(sorted(names))}." if names else "The project has none."
        problem = f"There is no event tree or initiating event named '{name}'."
        raise InputError(problem, did_you_mean(name, names) + known)
    return names[name]
