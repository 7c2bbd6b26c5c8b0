"""Draws a `Chart` with matplotlib, the same way for the window, exports and reports."""

import io
import math
import textwrap
import threading
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import LinearSegmentedColormap, ListedColormap
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.patches import Patch, Rectangle
from matplotlib.patheffects import withStroke
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from riskapp.display import numbers
from riskapp.display.chart import BarChart, Chart, GridChart, Guide, Series, XYChart
from riskapp.formats.files import extension_of, write_bytes
from riskapp.model.progress import Progress

_PIXELS_PER_INCH = 96
_CHARACTER_WIDTH = 6.6  # Pixels, at the font size below.
_TWO_LINES = 26  # Pixels that a bar needs for a name of two lines.
_THINNEST_BAR, _THICKEST_BAR = 15, 45  # Pixels, with the gap to the next.
_AROUND_BARS = 95  # Pixels of height that the title, the axis and the legend take.
_MARKERS = "osD^vP<>"
_LINES = ("-", (0, (5, 1.5)), (0, (4, 1.2, 1, 1.2)), (0, (1.2, 1.2)))
_HEAT = LinearSegmentedColormap.from_list("heat", ["#fff7d6", "#fdc171", "#ef6a4c"])  # Under black.
_drawing = threading.Lock()  # Matplotlib's settings are global.


@dataclass(frozen=True)
class _Palette:
    paper: str
    ink: str
    grid: str
    series: tuple[str, ...]  # Told apart by people with any common colour blindness.


_LIGHT = _Palette(
    "#ffffff",
    "#1c2128",
    "#e3e6ea",
    ("#2166ac", "#d6600d", "#1b8a6b", "#a8508f", "#8a7a12", "#555e69"),
)
_DARK = _Palette(
    "#1b1d21",
    "#e4e7eb",
    "#363a41",
    ("#6cb0f0", "#f5a05a", "#5fcfae", "#dd95c9", "#d9ca62", "#aab2bc"),
)


def natural_size(chart: Chart, width: int = 640) -> tuple[int, int]:
    """Give a size in pixels at which the chart is easy to read."""
    if isinstance(chart, BarChart):
        wraps = any(len(name) > _name_room(width) for name in chart.names)
        return width, 110 + (_TWO_LINES if wraps else 20) * max(len(chart.names), 3)
    if isinstance(chart, GridChart) and chart.bands:
        return width, 120 + max(200, 32 * len(chart.rows))
    return width, 340


def write_chart(chart: Chart, path: Path) -> None:
    """Save a chart with its title as .png, .svg or .pdf."""
    kind = extension_of(path, (".png", ".svg", ".pdf")).lstrip(".")
    write_bytes(path, chart_image(chart, kind, natural_size(chart, 760), scale=2))


def chart_image(
    chart: Chart,
    kind: str,
    size: tuple[int, int],
    *,
    scale: float = 1.0,
    dark: bool = False,
    titled: bool = True,
    progress: Progress | None = None,
    placed: Callable[[Sequence[Sequence[float]]], object] | None = None,
) -> bytes:
    """Give the chart as 'png', 'svg' or 'pdf'. A report leaves the title to its caption.

    `placed` is told where the first series' points lie, in shares of the image from its top left.
    """
    palette = _DARK if dark else _LIGHT
    with _drawing, mpl.rc_context(_style(palette)), warnings.catch_warnings():
        # A rare glyph or a cramped window is no reason to write to the terminal.
        warnings.filterwarnings("ignore", "Glyph .* missing|constrained_layout|Data has no pos")
        if progress:
            progress.check()
        inches = size[0] / _PIXELS_PER_INCH, size[1] / _PIXELS_PER_INCH
        figure = Figure(inches, layout="constrained")
        axes = figure.add_subplot()
        if isinstance(chart, XYChart):
            _draw_xy(axes, chart, palette, size)
        elif isinstance(chart, BarChart):
            _draw_bars(axes, chart, palette, size)
        else:
            _draw_grid(axes, chart, palette, size)
        if titled:
            figure.suptitle(_wrapped(chart.title, size[0] * 0.75), x=0.015, ha="left")
        image = io.BytesIO()
        # Laid out once here, or saving would draw everything twice.
        ConstrainedLayoutEngine().execute(figure)
        figure.set_layout_engine(None)
        if placed and isinstance(chart, XYChart) and chart.series:
            points = np.column_stack([chart.series[0].x, chart.series[0].y])
            shares = (axes.transData - figure.transFigure).transform(points)
            placed([(x, 1 - y) for x, y in shares.tolist()])
        quick: dict[str, Any] = {"pil_kwargs": {"compress_level": 2}} if kind == "png" else {}
        figure.savefig(image, format=kind, dpi=_PIXELS_PER_INCH * scale, **quick)
    return image.getvalue()


def _style(palette: _Palette) -> dict[Any, Any]:
    inked = ("text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color")
    return dict.fromkeys(inked, palette.ink) | {
        "text.parse_math": False,  # Users' dollar signs are not formulas.
        "font.size": 8.5,
        "figure.titlesize": 9.5,
        "figure.titleweight": "bold",
        "figure.facecolor": palette.paper,
        "axes.facecolor": palette.paper,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.axisbelow": True,
        "grid.color": palette.grid,
        "legend.frameon": False,
        "hatch.linewidth": 0.6,
    }


def _draw_xy(axes: Axes, chart: XYChart, palette: _Palette, size: tuple[int, int]) -> None:
    handles = [_draw_series(axes, series, at, palette) for at, series in enumerate(chart.series)]
    axes.set_xscale("log" if chart.log_x else "linear")
    axes.set_yscale("log" if chart.log_y else "linear")
    entries = [(h, s.label) for h, s in zip(handles, chart.series, strict=True) if s.label]
    entries += [(_draw_guide(axes, guide, palette), guide.label) for guide in chart.guides]
    axes.set_xlabel(_wrapped(chart.x_label, size[0] * 0.8))
    axes.set_ylabel(_wrapped(chart.y_label, size[1] * 0.62))
    axes.grid(True)
    whole = all(float(x).is_integer() for series in chart.series for x in series.x)
    _number_ticks(axes.xaxis, size[0] // 80, integer=whole)
    _number_ticks(axes.yaxis, size[1] // 55)
    _legend(axes, entries, size[0])
    _name_points(axes, chart, size)


def _draw_series(axes: Axes, series: Series, position: int, palette: _Palette) -> Any:
    number = position if series.colour is None else series.colour
    colour = palette.series[number % len(palette.series)]
    x, y = np.asarray(series.x, float), np.asarray(series.y, float)
    low = np.asarray(series.y_low, float) if len(series.y_low) else np.zeros_like(y)
    if len(series.errors):
        axes.errorbar(x, y, series.errors, fmt="none", ecolor=colour, capsize=2.5, elinewidth=1)
    if series.style == "area":
        return axes.fill_between(x, low, y, color=colour, alpha=0.3, linewidth=0)
    if series.style == "bars":
        steps = np.diff(np.unique(x))
        width = 0.85 * (steps.min() if len(steps) else 1)
        axes.bar(x, y - low, width, low, color=colour, alpha=0.45)
        return Patch(color=colour, alpha=0.45)
    marker = _MARKERS[number % len(_MARKERS)]
    looks: dict[str, dict[str, Any]] = {
        "line": {"linestyle": _LINES[number % len(_LINES)]},
        "dashed": {"linestyle": "--", "linewidth": 1.1},
        "marked": {"marker": marker, "markersize": 4},
        "points": {"marker": marker, "markersize": 5, "linestyle": ""},
        "dots": {"marker": ".", "markersize": 2.5, "linestyle": "", "alpha": 0.4},
        "star": {"marker": "*", "markersize": 13, "linestyle": "", "zorder": 5},
    }
    return axes.plot(x, y, color=colour, **looks[series.style])[0]


def _name_points(axes: Axes, chart: XYChart, size: tuple[int, int]) -> None:
    """Write names beside their points, leaving out any that would cover an earlier one."""
    named = [
        (x, y, name)
        for series in chart.series
        for x, y, name in zip(series.x, series.y, series.names, strict=False)
        if name and math.isfinite(x) and math.isfinite(y)
    ]
    if not named:
        return
    halo = [withStroke(linewidth=3, foreground=axes.get_facecolor())]
    axes.margins(0.1)
    axes.autoscale_view()
    to_share = axes.transScale + axes.transLimits
    taken: list[tuple[float, float, float]] = []
    for x, y, name in named:
        text = _shortened(name, min(44, size[0] // 15))
        across, up = to_share.transform((x, y)) * size * (0.85, 0.6)
        leftwards, width = across > 0.42 * size[0], len(text) * _CHARACTER_WIDTH
        left = across - width if leftwards else across
        if all(abs(up - v) > 12 or left > end or left + width < start for start, end, v in taken):
            taken.append((left, left + width, up))
            offset, side = ((-5, 3), "right") if leftwards else ((5, 3), "left")
            axes.annotate(
                text,
                (x, y),
                offset,
                textcoords="offset points",
                ha=side,
                fontsize=8,
                path_effects=halo,
            )


def _draw_bars(axes: Axes, chart: BarChart, palette: _Palette, size: tuple[int, int]) -> None:
    count = min(len(chart.names), max(3, (size[1] - _AROUND_BARS) // _THINNEST_BAR))
    values = np.asarray(chart.values[:count], float)
    bars = axes.barh(range(count), np.where(np.isfinite(values), values, 0), 0.72, log=chart.log)
    marked = {"facecolor": palette.series[1], "hatch": "////", "edgecolor": palette.paper}
    for at, bar in enumerate(bars):
        bar.set(**(marked if chart.marked and chart.marked[at] else {"color": palette.series[0]}))
    texts = _bar_texts(chart, count)
    if chart.errors:
        bars.remove()
        axes.errorbar(
            values,
            range(count),
            xerr=chart.errors[:count],
            fmt="o",
            capsize=3,
            color=palette.series[0],
        )
        axes.relim()
    else:
        axes.bar_label(bars, texts, padding=3, fontsize=8)
    _name_bars(axes, chart.names[:count], size)
    axes.margins(x=0.045 * len(texts[0]) if chart.cumulative else 0.18)  # Room for its label.
    label = chart.value_label + (" (running share of the total)" if chart.cumulative else "")
    if count < len(chart.names):
        label += f"; the first {count}"
    axes.set_xlabel(_wrapped(label, size[0] * 0.55))
    axes.grid(True, axis="x")
    _number_ticks(axes.xaxis, size[0] // 120, integer=all(value.is_integer() for value in values))
    entries = [(_draw_guide(axes, guide, palette), guide.label) for guide in chart.guides]
    if chart.marked_label and any(chart.marked[:count]):
        entries.insert(0, (Patch(**marked), chart.marked_label))  # type: ignore[arg-type]
    _legend(axes, entries, size[0])


def _bar_texts(chart: BarChart, count: int) -> list[str]:
    """Write the first bars' values, in a Pareto chart with their running shares."""
    texts = [numbers.probability(float(value), 3) for value in chart.values[:count]]
    for at, share in enumerate(chart.cumulative[:count]):
        texts[at] += f"  ({numbers.percent(share, 2)})"
    return texts


def _name_bars(axes: Axes, names: Sequence[str], size: tuple[int, int]) -> None:
    count, height = len(names), size[1] - _AROUND_BARS
    lines = 2 if height >= count * _TWO_LINES else 1
    labels = [_bar_name(name, _name_room(size[0]), lines) for name in names]
    axes.set_yticks(range(count), labels, linespacing=0.95)
    axes.tick_params(axis="y", length=0)
    axes.set_ylim(max(count, height / _THICKEST_BAR) - 0.4, -0.6)


def _name_room(width: int) -> int:
    """Count the letters that fit in one line beside a bar."""
    return int(width * 0.42 / _CHARACTER_WIDTH)


def _bar_name(name: str, room: int, lines: int) -> str:
    first, *rest = textwrap.wrap(name, room) or [""]
    if lines == 1 or not rest:
        return _shortened(name, room)
    return f"{first}\n{_shortened(' '.join(rest), room)}"


def _draw_grid(axes: Axes, chart: GridChart, palette: _Palette, size: tuple[int, int]) -> None:
    values = np.ma.masked_invalid(np.asarray(chart.values, float))
    mesh = axes.pcolormesh(values, cmap=_HEAT, edgecolors=palette.paper, linewidth=1)
    if chart.bands:
        mesh.set(cmap=ListedColormap([band.colour for band in chart.bands]))
        mesh.set_clim(-0.5, len(chart.bands) - 0.5)
        _explain_bands(axes, chart, size[0])
    step = math.ceil(len(chart.columns) / (size[0] / 40))
    _name_cells(axes.xaxis, chart.columns, step, max(0.7 * size[0] * step / len(chart.columns), 40))
    step = math.ceil(len(chart.rows) / (size[1] / (14 if chart.bands else 22)))
    _name_cells(axes.yaxis, chart.rows, step, 130)
    for row, texts in enumerate(chart.texts):
        for column, text in enumerate(texts):
            blank = np.ma.is_masked(values[row, column])
            ink = palette.ink if blank else "black"
            axes.text(column + 0.5, row + 0.5, text, ha="center", va="center", color=ink)
    for row, column in chart.struck:
        axes.add_patch(
            Rectangle((column, row), 1, 1, fill=False, hatch="///", lw=0, ec="#00000055")
        )
    if chart.best:
        axes.add_patch(Rectangle(chart.best[::-1], 1, 1, fill=False, lw=2.5, ec=palette.series[0]))
    axes.set(xlabel=chart.x_label, ylabel=chart.y_label)
    axes.tick_params(length=0)
    axes.set_facecolor(palette.grid)
    axes.spines[:].set_visible(False)
    if chart.value_label:
        axes.figure.colorbar(mesh, ax=axes, label=_wrapped(chart.value_label, size[1] * 0.62))


def _name_cells(axis: Axis, names: Sequence[str], step: int, width: float) -> None:
    """Name every `step`th column or row, wrapped to a width in pixels."""
    places = np.arange(0, len(names), step) + 0.5
    axis.set_ticks(places, [_wrapped(name, width) for name in names[::step]])


def _explain_bands(axes: Axes, chart: GridChart, width: int) -> None:
    """Put each cell's sign in its corner, and the bands that occur in a legend."""
    used = set()
    for row, line in enumerate(chart.values):
        for column, value in enumerate(line):
            used.add(int(value))
            sign = chart.bands[int(value)].sign
            axes.text(column + 0.04, row + 0.9, sign, va="top", color="#00000099", fontsize=6.5)
    bands = [chart.bands[index] for index in sorted(used, reverse=True)]
    entries = [(Patch(color=band.colour), f"{band.sign} {band.label}".strip()) for band in bands]
    _legend(axes, entries, width)


def _draw_guide(axes: Axes, guide: Guide, palette: _Palette) -> Any:
    draw = axes.axvline if guide.axis == "x" else axes.axhline
    drawn = sum(line.get_gid() == "guide" for line in axes.lines)
    style = _LINES[-1 - drawn % (len(_LINES) - 1)]
    return draw(guide.value, color=palette.ink, linewidth=1, linestyle=style, gid="guide")


def _legend(axes: Axes, entries: list[tuple[Any, str]], width: int) -> None:
    shown = [(handle, _shortened(label, 60)) for handle, label in entries if label]
    if shown:
        handles, labels = zip(*shown, strict=True)
        columns = max(1, int(width / (max(map(len, labels)) * _CHARACTER_WIDTH + 55)))
        axes.figure.legend(handles, labels, loc="outside lower center", ncols=columns)


def _number_ticks(axis: Axis, most: int, *, integer: bool = False) -> None:
    """Label ticks with as many digits as tell them apart, and with no offset to add on."""
    if axis.get_scale() == "log":
        low, high = axis.get_view_interval()
        if 0 < high < 30 * low:
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)) if high > 4 * low else MaxNLocator(4))
        axis.set_minor_formatter(NullFormatter())
    else:
        axis.set_major_locator(MaxNLocator(max(most, 3), steps=(1, 2, 2.5, 5, 10), integer=integer))

    def label(value: float, _: int) -> str:
        low, high = axis.get_view_interval()
        if axis.get_scale() != "log" and abs(value) < 1e-12 * abs(high - low):
            return "0"
        spare = math.ceil(math.log10(max(abs(value) / abs(high - low), 1)))
        return numbers.number(value, min(4 + spare, 15))

    axis.set_major_formatter(FuncFormatter(label))


def _wrapped(text: str, pixels: float) -> str:
    return textwrap.fill(text, max(4, int(pixels / _CHARACTER_WIDTH)), break_long_words=False)


def _shortened(text: str, most: int) -> str:
    line = " ".join(text.split())
    return line if len(line) <= most else line[: most - 1].rstrip() + "…"
