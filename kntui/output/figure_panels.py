"""Drawing each kind of chart on matplotlib's axes, so that its series differ in grey print too."""

import textwrap
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke

from kntui.charts.chart import THIN, Bars, Chart, Curves, PhaseMap, Series, Tiles, Timelines
from kntui.charts.phase_map import edges_of
from kntui.output.figure_axes import axis_label, set_up, typeset
from kntui.text.lines import shortened
from kntui_engine.arrays import Floats

COLOURS = ("#0072b2", "#e69f00", "#009e73", "#d55e00", "#56b4e9", "#cc79a7")
"""Okabe and Ito's palette, which colour-blind readers can tell apart. More series than these get a colour bar."""
MARKERS = "os^Dvp"
DASHES = ("-", (0, (5, 1.5)), (0, (1, 1)), (0, (5, 1, 1, 1)), (0, (2.5, 2.5)), (0, (5, 1, 1, 1, 1, 1)))
HATCHES = ("", "/////", ".....", "xxxxx", "\\\\\\\\\\", "|||||")
THIN_DASHES = {"theory": "--", "pair": "-.", "guide": ":"}
TILES = {"on": "#004c78", "changing": "#e69f00", "either": "#8c8c8c", "off": "#e8e8e8"}
TILES |= {"turned on": TILES["on"], "turned off": "#9ecae1", "copied": "#8c8c8c", "": "#f4f4f4"}
MARKERS_ON_A_LINE = 6
MOST_NAMES_ON_A_BAR = 12
LETTERS_ACROSS = 30
LETTERS_OF_A_NOTE = 62
LONGEST_NAME = 40
NAMES: Any = {"fontsize": 7, "parse_math": False}
"""The style of the user's own names, in which a dollar sign is only a dollar sign."""


def _styles(axes: Axes, series: list[Series]) -> dict[int, dict[str, Any]]:
    """Return the colour and the label of each measured series by its number. Many series get a colour bar instead."""
    labels = {each.number: typeset(each.label) for each in series if each.stroke not in THIN}
    if max(labels, default=0) < len(COLOURS):
        return {number: {"color": COLOURS[number], "label": label} for number, label in labels.items()}
    colours = colormaps["viridis"](np.linspace(0, 0.9, len(labels)))
    key = ScalarMappable(Normalize(-0.5, len(labels) - 0.5), ListedColormap(colours))
    named = np.unique(np.linspace(0, len(labels) - 1, MOST_NAMES_ON_A_BAR).round().astype(int))
    bar = axes.figure.colorbar(key, ax=axes, pad=0.03)
    bar.set_ticks(named.tolist(), labels=np.array([*labels.values()])[named].tolist(), fontsize=7)
    return {number: {"color": colour} for number, colour in zip(labels, colours, strict=True)}


def _placed(series: Series, chart: Curves) -> tuple[Floats, Floats]:
    """Return the series' x and y, with NaN for the values that a logarithmic axis has no place for."""
    x = np.where(series.x > 0, series.x, np.nan) if chart.log_x else series.x
    return x, np.where(series.y > 0, series.y, np.nan) if chart.log_y else series.y


def _staggered(x: Floats, number: int, log: bool) -> list[int]:
    """Return a few points that lie evenly along the axis. Each series gets others, since its line may cover another."""
    known = np.flatnonzero(np.isfinite(x))
    if not len(known):
        return []
    places = np.log(x[known]) if log else x[known]
    shares = (np.arange(MARKERS_ON_A_LINE) + (number + 0.5) / len(MARKERS)) / MARKERS_ON_A_LINE
    return list(np.interp(places[0] + shares * np.ptp(places), places, known).round().astype(int))


def _draw_measured(axes: Axes, series: Series, chart: Curves, style: dict[str, Any]) -> None:
    x, y = _placed(series, chart)
    axes.update_datalim(np.column_stack((x, x)), updatey=False)  # A point that is off the y axis keeps its x in sight.
    is_in_legend = "label" in style
    number = series.number if is_in_legend else 0
    size = 3.6 if is_in_legend and (series.stroke == "line" or len(x) <= 40) else 2
    markers: Any = {"marker": MARKERS[number], "markersize": size, "fillstyle": "none"}
    if series.stroke == "cloud":
        axes.plot(x, y, linestyle="none", rasterized=True, **markers, **style)
    elif series.stroke == "points":
        axes.errorbar(x, y, series.error, linewidth=0.7, capsize=size / 3, **markers, **style)
    elif series.error is None:
        axes.plot(x, y, linestyle=DASHES[number], **style)
    else:
        # Dashes would blur a noisy line, so it gets a few markers instead.
        markers |= {"markevery": _staggered(x, number, chart.log_x), "fillstyle": "full", "markerfacecolor": "white"}
        axes.plot(x, y, linewidth=1, **markers if is_in_legend and len(chart.measured) > 1 else {}, **style)
        low, high = y - series.error, y + series.error
        axes.fill_between(x, low, high, color=style["color"], alpha=0.25, linewidth=0, rasterized=True)


def _draw_thin(axes: Axes, chart: Curves, stroke: str) -> None:
    """Draw the thin lines of one stroke. A line needs two neighbouring points, or it is neither drawn nor listed."""
    lines = [series for series in chart.series if series.stroke == stroke]
    width = 0.8 if len(lines) <= len(COLOURS) else 0.4
    for series in lines:
        x, y = _placed(series, chart)
        known = np.isfinite(x + y)
        if (known[1:] & known[:-1]).any() or known.all():
            style: Any = {"marker": "_" if len(x) == 1 else "", "markersize": 12, "label": typeset(lines[0].label)}
            axes.plot(x, y, THIN_DASHES[stroke], color="black", linewidth=width, zorder=3, **style)


def _mark_points_off_the_axes(axes: Axes, series: Series, chart: Curves, colour: Any) -> None:
    """Put an arrowhead on the edge for each point below a logarithmic axis, or for the first such point of a line."""
    left, bottom = axes.get_xlim()[0], axes.get_ylim()[0]
    below = np.flatnonzero(chart.log_y & (series.y < bottom) & (series.x >= left))
    beside = np.flatnonzero(chart.log_x & (series.x <= 0) & np.isfinite(series.y))
    arrowheads = {"v": below[:1]} if series.stroke == "line" else {"v": below, "<": beside}
    for marker, points in arrowheads.items():
        if len(points):
            x, y = np.maximum(series.x[points], left), np.maximum(series.y[points], bottom)
            style: Any = {"markersize": 4, "clip_on": False, "in_layout": False, "scalex": False, "scaley": False}
            axes.plot(x, y, marker, color=colour, zorder=4, **style)
            axes.plot([], [], marker, color="dimgray", label="off the axis", **style)


def _draw_curves(axes: Axes, chart: Curves) -> None:
    axes.set(xscale="log" if chart.log_x else "linear", yscale="log" if chart.log_y else "linear")
    styles = _styles(axes, chart.series)
    for series in chart.measured:
        _draw_measured(axes, series, chart, styles[series.number])
    for stroke in THIN:
        _draw_thin(axes, chart, stroke)
    share_a_name = len({label for _, label in chart.marks}) < len(chart.marks)
    for x, label in chart.marks:
        axes.axvline(x, color="gray", linewidth=0.6, zorder=0, label=typeset(label) * share_a_name)
        place: Any = {"xycoords": ("data", "axes fraction"), "textcoords": "offset points", "va": "top"}
        axes.annotate(typeset(label) * (not share_a_name), (x, 1), (2, -5), rotation=90 * (label != "q_c"), **place)
    if chart.y_range or chart.log_y:
        axes.set_ylim(*chart.log_y_range() if chart.log_y else chart.y_range or ())
    for series in chart.measured:
        _mark_points_off_the_axes(axes, series, chart, styles[series.number]["color"])
    set_up(axes.xaxis, chart.x_label, chart.whole_x)
    set_up(axes.yaxis, chart.y_label)
    if chart.zero_label != "0" and not chart.log_y:
        axes.yaxis.set_major_formatter(lambda value, _: f"{value:g}" if abs(value) > 1e-12 else chart.zero_label)


def _draw_bars(axes: Axes, chart: Bars) -> None:
    """Draw the bars lying down, so that their names can be read. Series that share a name stand side by side."""
    styles = _styles(axes, chart.series)
    places = [x for series in chart.series if series.stroke not in THIN for x in series.x]
    slots = list(styles) if len(set(places)) < len(places) else []
    thickness = 0.8 / max(len(slots), 1)
    for series in chart.series:
        at = series.x - 0.4 + thickness * (0.5 + (slots.index(series.number) if slots else 0))
        if series.stroke in THIN:
            axes.vlines(series.y, at - thickness / 2, at + thickness / 2, "black", label=typeset(series.label))
        else:
            style = dict(styles[series.number])
            hatch = HATCHES[series.number] if len(styles) > 1 and "label" in style else ""
            style |= {"hatch": hatch, "alpha": 0.6, "error_kw": {"elinewidth": 0.7, "capsize": 1.2}}
            axes.barh(at, series.y, thickness, xerr=series.error, **style)
    axes.set_yticks(range(len(chart.names)), [shortened(name, LONGEST_NAME) for name in chart.names], **NAMES)
    axes.set(ylabel=axis_label(chart.x_label), ylim=(len(chart.names) - 0.4, -0.6))
    axes.tick_params(axis="y", length=0)
    set_up(axes.xaxis, chart.y_label, not any((series.y % 1).any() for series in chart.series))


def _draw_map(axes: Axes, chart: PhaseMap) -> None:
    x, y = edges_of(chart.x, chart.log_x), edges_of(chart.y, chart.log_y)
    axes.set(xscale="log" if chart.log_x else "linear", yscale="log" if chart.log_y else "linear", facecolor="silver")
    lowest = np.nanmin(chart.values, initial=0)
    # The cells are one image even in a PDF, since viewers draw seams between separate rectangles.
    cells = axes.pcolormesh(x, y, chart.values, cmap="Oranges", vmin=lowest, vmax=chart.top, rasterized=True)
    set_up(axes.figure.colorbar(cells, ax=axes, pad=0.03).ax.yaxis, chart.label)
    if line := chart.threshold:
        style: Any = {"linestyles": "--", "linewidths": 1, "colors": "black"}
        contour = axes.contour(line.x, line.y, line.margin, [0], **style)
        contour.set_path_effects([withStroke(linewidth=2, foreground="white")])
        axes.plot([], [], "k--", linewidth=1, label=typeset(line.label))
    axes.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]))
    axes.set_title(typeset(chart.setting), loc="right")
    axes.tick_params(which="both", direction="out", top=False, right=False)
    set_up(axes.xaxis, chart.x_label, not (chart.x % 1).any())
    set_up(axes.yaxis, chart.y_label, not (chart.y % 1).any())


def _write_note(axes: Axes, note: str) -> None:
    axes.figure.supxlabel(textwrap.fill(note, LETTERS_OF_A_NOTE), color="#404040", **NAMES)


def _draw_tiles(axes: Axes, chart: Tiles) -> None:
    """Draw the table. A row is as tall as its name, which may have several lines."""
    heights = np.array([name.count("\n") + 1 for name in chart.y_names])
    middles = heights.cumsum() - heights / 2
    for kind, word in chart.kinds.items():
        rows, columns = np.nonzero(chart.cells == kind)
        if len(rows):
            style: Any = {"color": TILES[word], "hatch": HATCHES[word == "changing"], "label": word}
            axes.bar(columns, heights[rows] - 0.14, 0.92, middles[rows] - heights[rows] / 2 + 0.07, **style)
    longest = max(len(line) for name in chart.x_names for line in name.splitlines())
    is_upright = longest > 2 and longest * len(chart.x_names) > LETTERS_ACROSS
    names = [name.replace("\n", ": ") for name in chart.x_names] if is_upright else chart.x_names
    axes.set_xticks(range(len(names)), names, rotation=90 * is_upright, **NAMES)
    axes.set_yticks(middles, chart.y_names, **NAMES)
    axes.set(xlim=(-0.5, len(names) - 0.5), ylim=(heights.sum(), 0), frame_on=False, xlabel=chart.x_label)
    axes.tick_params(length=0)
    _write_note(axes, chart.note)


def _draw_timelines(axes: Axes, chart: Timelines) -> None:
    """Draw the two cells side by side. The legend names the events, whose lines may stand too close for labels."""
    place = axes.get_subplotspec()
    assert place
    halves = place.subgridspec(1, 2)
    axes.set_subplotspec(halves[0])
    rows = np.arange(len(chart.y_names))
    for cell, half in enumerate((axes, axes.figure.add_subplot(halves[1]))):
        half.barh(rows, np.ptp(chart.edges), 0.8, chart.edges[0], color=TILES["off"])
        for row, values in enumerate(chart.values[:, cell]):
            spells = chart.edges[np.diff(values, prepend=False, append=False)].reshape(-1, 2)
            half.broken_barh([(on, off - on) for on, off in spells], (row - 0.4, 0.8), color=TILES["on"], linewidth=0)
        marks = zip(chart.marks, cycle(DASHES))
        lines = [half.axvline(t, color=COLOURS[3], linestyle=dashes, linewidth=1.1) for (t, _), dashes in marks]
        half.set_yticks(rows, ["" if cell else shortened(name, LONGEST_NAME) for name in chart.y_names], **NAMES)
        half.set(xlim=chart.edges[[0, -1]], ylim=(len(rows) - 0.4, -0.6), title=f"cell {'AB'[cell]}", frame_on=False)
        half.tick_params(direction="out", top=False, right=False, left=False)
        set_up(half.xaxis, chart.x_label, whole=True)
        half.locator_params(axis="x", nbins=4)
    events = [textwrap.fill(f"t = {t:,.0f}: {text}", 42).replace("$", r"\$") for t, text in chart.marks]
    handles = [Patch(color=TILES["on"]), Patch(color=TILES["off"]), *lines]
    columns = len(handles) if len(lines) < 2 and len("".join(events)) < LETTERS_ACROSS else 2
    axes.figure.legend(handles, ["on", "off", *events], loc="outside upper center", ncols=columns, fontsize=7)
    _write_note(axes, chart.note)


def draw_panel(axes: Axes, chart: Chart) -> None:
    match chart:
        case Curves():
            _draw_curves(axes, chart)
        case Bars(names=[_, *_]):
            _draw_bars(axes, chart)
        case PhaseMap():
            _draw_map(axes, chart)
        case Tiles():
            _draw_tiles(axes, chart)
        case Timelines():
            _draw_timelines(axes, chart)
        case _:
            axes.set_axis_off()
            axes.text(0.5, 0.5, textwrap.fill(chart.if_empty or "No data.", 45), ha="center", va="center", **NAMES)
