"""Writes any number of minimal cut sets, without ever holding them all."""

import shutil
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

import numpy as np

from riskapp.analysis.prepare.preparing import prepare
from riskapp.analysis.quantify.fuzzy_importance import IndependentCutSets, fim_and_fuim
from riskapp.analysis.quantify.listing import Columns, products
from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.analysis.quantify.solution_cache import SolutionCache
from riskapp.analysis.tops.choosing import chosen_tops
from riskapp.analysis.tops.top_event import TopEvent
from riskapp.display import numbers
from riskapp.display.table import Cell, Column, Table
from riskapp.formats.files import TABLE_EXTENSIONS, extension_of
from riskapp.formats.sheets.writer import stream_table
from riskapp.model.errors import InputError
from riskapp.model.progress import Progress
from riskapp.model.project import Project

_BATCH = 50_000  # A top with fewer cut sets than this has them sorted.
_MOST_FOR_EXCEL = 1_000_000
_SHORTEST_ROW = 20  # Bytes.
_PLAIN = (Column("Top event"), Column("Events"), Column("Order", "integer"))
_MEASURED = (Column("Probability", "probability"),)
_AVERAGED = (*_MEASURED, Column("Product of the events' means", "probability"))
_FUZZY = tuple(Column(heading, "number") for heading in ("a", "b", "c", "FIM", "FUIM"))


def write_cut_sets(
    project: Project,
    path: Path,
    top: str | None = None,
    options: AnalysisOptions | None = None,
    progress: Progress | None = None,
    solutions: SolutionCache | None = None,
) -> Sequence[str]:
    """Write those of one top, or of every top, within the options' order and cutoff."""
    for_excel = extension_of(path, TABLE_EXTENSIONS) == ".xlsx"
    options = options or AnalysisOptions()
    solutions = solutions or SolutionCache(options.memory)
    streams = [
        _CutSetRows(TopEvent(prepare(project, key), progress, solutions), options)
        for key in chosen_tops(project, [top] if top else ())
    ]
    if not options.cutoff:  # Otherwise their number is not known beforehand.
        _refuse_too_many(sum(stream.count for stream in streams), path, for_excel=for_excel)
    used = {column for stream in streams for column in stream.columns}
    columns = [*_PLAIN, *(column for column in (*_AVERAGED, *_FUZZY) if column in used)]
    rows = (row for stream in streams for row in stream.rows(columns))
    written = stream_table(path, Table("Minimal cut sets", columns, ()), rows)
    return [*dict.fromkeys(warning for stream in streams for warning in stream.warnings), *written]


def _refuse_too_many(count: int, path: Path, *, for_excel: bool) -> None:
    if count <= _MOST_FOR_EXCEL:
        return
    counted, limit = numbers.counted(count, "cut set"), "limit their order or probability."
    if path.parent.is_dir() and count * _SHORTEST_ROW > shutil.disk_usage(path.parent).free:
        raise InputError(f"{counted} would not fit on the disk.", limit.capitalize(), file=path)
    if for_excel:
        remedy = f"Write them as .csv, or {limit}"
        raise InputError(f"{counted} are too many for Excel.", remedy, file=path)


class _CutSetRows:
    """The rows of one top."""

    def __init__(self, top: TopEvent, options: AnalysisOptions) -> None:
        self._top, self._options = top, options
        self._family = top.solution.cut_sets(top.progress)
        self._independent = None
        without_data = {event.key for event in top.values.without_data}  # Named once, below.
        self.warnings = [str(own) for own in top.model.problems if own.key not in without_data]
        self.count = sum(
            count
            for order, count in self._family.by_order.items()
            if order <= (options.max_order or order)
        )
        self.columns: Sequence[Column]
        # Each row of `_cases` is one value for every event, and gives one column of figures.
        if missing := numbers.listed([event.name for event in top.values.without_data]):
            problem = f"The cut sets of {top.node.name} have no probability: no data for {missing}."
            if options.cutoff:
                raise InputError(problem, "Enter the data, or leave out the cutoff.")
            self.warnings.append(problem)
            self.columns, self._cases = (), np.full((1, len(top.values.events)), 0.5)
        elif top.is_fuzzy:
            self.columns, self._cases = _FUZZY, top.values.possibilities()
            self._independent = IndependentCutSets([self._family.survival(p) for p in self._cases])
        else:
            self.columns, self._cases = _MEASURED, top.values.probabilities()
            if (means := top.values_for_ranking(options.averaging)) is not top.values:
                self.columns = _AVERAGED
                self._cases = np.vstack([self._cases, means.probabilities()])

    def rows(self, columns: Sequence[Column]) -> Iterator[list[Cell]]:
        """Yield a row for each cut set, with empty cells in the columns of other tops."""
        top, options = self._top, self._options
        names = [event.name for event in top.values.events]
        start = columns.index(self.columns[0]) if self.columns else len(columns)
        before = [None] * (start - len(_PLAIN))
        after = [None] * (len(columns) - start - len(self.columns))
        found = self._family.stream(
            self._cases[len(self._cases) // 2],  # The middle vertex, or the means.
            max_order=options.max_order,
            min_probability=options.cutoff,
            progress=top.progress,
        )
        done = 0
        while batch := list(islice(found, _BATCH)):
            top.progress.report(done / self.count, "Writing cut sets")
            done += len(batch)
            is_whole = done < _BATCH
            for events, figures in self._with_figures(batch, ranked=is_whole):
                listed = ", ".join(sorted(names[event] for event in events))
                yield [top.node.name, listed, len(events), *before, *figures, *after]
        if done >= _BATCH:
            self.warnings.append(f"The {done:,} cut sets of {top.node.name} are not sorted.")

    def _with_figures(
        self, batch: Sequence[Columns], *, ranked: bool
    ) -> list[tuple[Columns, list[float]]]:
        figures = products(batch, self._cases)
        weights = figures[-1]
        if self._independent:
            weights, fuim = fim_and_fuim(figures, self._independent.slopes(figures))
            figures = np.vstack([figures, np.array([weights, fuim]) * self._independent.scale])
        rows = list(zip(batch, figures[: len(self.columns)].T.tolist(), strict=True))
        return [rows[at] for at in np.argsort(-weights, kind="stable")] if ranked else rows
