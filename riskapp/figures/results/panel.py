"""The panel, its scale and its answers, as tables and plots."""

from itertools import cycle

from riskapp.analysis.fuzzy.pooling import pool
from riskapp.analysis.fuzzy.weights import education_of, profile_scores, title_of, weigh
from riskapp.display.chart import Series, XYChart
from riskapp.display.table import Cell, Column, Table
from riskapp.figures.results.tables import TRIANGLE_COLUMNS
from riskapp.model.event_data import Judgement
from riskapp.model.faulttree import Event
from riskapp.model.keys import Key
from riskapp.model.project import Project

SCORES = Column("Scores", help="Title + years + education, each scored from 1 to 5.")
WEIGHT = Column(
    "Weight",
    "percent",
    "This expert's scores over the panel's total, unless the weight is set directly.",
)
DISAGREEMENT = Column(
    "Disagreement",
    "number",
    "The middle value of the highest answer less that of the lowest: 0 when all agree.",
)

_TRIANGLE_NOTE = "The lowest, most plausible and highest possibility are a, b and c."
_PEAK = (0.0, 1.0, 0.0)


def scores_text(project: Project, expert: Key) -> str:
    """Write an expert's scores for title, years and education, such as '4 + 3 + 5'."""
    own = project.experts[expert]
    scores = profile_scores(own)
    assumed = (title_of(own).is_assumed, False, education_of(own).is_assumed)
    texts = [
        f"{score} (assumed)" if is_assumed else str(score or "–")
        for score, is_assumed in zip(scores, assumed, strict=True)
    ]
    return " + ".join(texts) if any(scores) else ""


def panel_table(project: Project) -> Table:
    weights = weigh(project.experts).weights
    columns = [Column("Expert"), Column("Title"), Column("Years", "number"), Column("Education")]
    rows: list[list[Cell]] = [
        [
            expert.name,
            expert.title,
            expert.years,
            expert.education,
            scores_text(project, key) if expert.weight is None else "set directly",
            weights.get(key),
        ]
        for key, expert in project.experts.items()
    ]
    keys = [(key,) for key in project.experts]
    note = f"Scores: {SCORES.help} Weight: {WEIGHT.help}"
    return Table("The panel and its weights", [*columns, SCORES, WEIGHT], rows, note, keys=keys)


def scale_table(project: Project) -> Table:
    rows: list[list[Cell]] = [[term.name, *term.triangle] for term in project.terms.values()]
    return Table("The scale of terms", [Column("Term"), *TRIANGLE_COLUMNS], rows, _TRIANGLE_NOTE)


def pooled_table(project: Project) -> Table:
    """Tabulate each judged event's pooled triangle, and how far the experts disagree."""
    weights = weigh(project.experts).weights
    rows: list[list[Cell]] = []
    keys = []
    for event in project.events.values():
        if isinstance(event.data, Judgement) and (own := pool(event.data, weights, project.terms)):
            answers = len(event.data.terms)
            rows.append([event.name, event.label, answers, *own.possibility, own.disagreement])
            keys.append((event.key,))
    columns = [Column("Event"), Column("Description"), Column("Answers", "integer")]
    columns += [*TRIANGLE_COLUMNS, DISAGREEMENT]
    note = f"{_TRIANGLE_NOTE} Disagreement: {DISAGREEMENT.help}"
    return Table("Pooled judgements", columns, rows, note, keys=keys)


def scale_chart(project: Project) -> XYChart:
    """Plot each term's triangle, under its number on the scale."""
    terms = enumerate(project.terms.values(), 1)
    return XYChart(
        "The scale of terms",
        "Possibility",
        "Membership",
        [Series("", term.triangle, _PEAK, names=("", str(at)), colour=0) for at, term in terms],
    )


def answers_chart(project: Project, event: Event) -> XYChart | None:
    """Plot each expert's triangle under the pooled one. Experts who agree share a triangle."""
    if not isinstance(event.data, Judgement):
        return None
    pooled = pool(event.data, weigh(project.experts).weights, project.terms)
    if pooled is None:
        return None
    series = [
        Series("", (0, 1), (0, 0), "area"),  # Holds the axis to the whole scale.
        Series("Pooled", pooled.possibility, _PEAK, "area", colour=0),
        Series("", pooled.possibility, _PEAK, colour=0),
    ]
    colours = cycle(range(1, 6))  # The first is the pooled triangle's.
    for key, term in project.terms.items():
        names = [
            own.name for own in project.experts.values() if event.data.terms.get(own.key) == key
        ]
        if names:
            label = f"{term.name}: {', '.join(names)}"
            series.append(Series(label, term.triangle, _PEAK, colour=next(colours)))
    return XYChart(
        f"Answers on {event.label or event.name}",
        "Possibility",
        "Membership",
        series,
        note="The pooled triangle is the weighted mean of the answers, vertex by vertex.",
    )
