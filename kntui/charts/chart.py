"""Charts as plain data, with a type for each kind. The terminal and matplotlib both draw the same charts."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from kntui.columns import PREDICTED_DISTANCES
from kntui_engine.arrays import Array, Floats

Stroke = Literal["line", "points", "cloud", "theory", "pair", "guide"]
"""The way in which a series is drawn.

A "line" is dense, whereas each of the "points" is a measurement of its own. A "cloud" is many points in no order. The
last three strokes are thin: "theory" for the annealed model, "pair" for the pair model and the network model, and
"guide" for a straight reference line.
"""
THIN = ("theory", "pair", "guide")
GUIDE_POINTS = 16
MOST_DECADES = 9
RELIABLE = 5
"""A measurement is reliable if it is at least this many standard errors above 0."""


@dataclass(frozen=True)
class Series:
    label: str
    x: Floats
    y: Floats
    stroke: Stroke = "line"
    number: int = 0
    """The series' place among the measured series. A thin line has the number of the series that it belongs to."""
    error: Floats | None = None


@dataclass(frozen=True)
class Chart:
    """The base of all charts. A chart of this type itself has nothing to draw, and `if_empty` says why."""

    title: str
    x_label: str = ""
    y_label: str = ""
    if_empty: str = field(default="", kw_only=True)


@dataclass(frozen=True, kw_only=True)
class Curves(Chart):
    series: list[Series]
    log_x: bool = False
    log_y: bool = False
    whole_x: bool = False
    """True if the ticks of the x axis must be whole numbers."""
    y_range: tuple[float, float] | None = None
    zero_label: str = "0"
    """The label of the value 0 on a linear y axis."""
    marks: list[tuple[float, str]] = field(default_factory=list)
    """The vertical lines to draw, as (x, label)."""
    chosen: int | None = None
    """The number of the series that the user has chosen."""
    cursor: float | None = None
    """The value of x that the user has chosen."""

    @property
    def measured(self) -> list[Series]:
        return [series for series in self.series if series.stroke not in THIN]

    def log_y_range(self) -> tuple[float, float]:
        """Return the ends of a logarithmic y axis, which spends its height on the reliable measurements.

        A prediction or a noisy tail can fall without limit, so they set the range only if there is nothing else.
        """
        reliable = [each.y if each.error is None else each.y[each.y >= RELIABLE * each.error] for each in self.measured]
        for arrays in (reliable, [series.y for series in self.measured], [series.y for series in self.series]):
            values = np.concatenate([np.zeros(0), *arrays])
            values = values[np.isfinite(values) & (values > 0)]
            if len(values):
                top = float(values.max())
                return max(float(values.min()), top / 10**MOST_DECADES, 1e-300) / 1.5, max(top, 1e-300) * 1.5
        return 0.1, 1.0


@dataclass(frozen=True, kw_only=True)
class Bars(Chart):
    names: list[str]
    """The names of the categories at x = 0, 1, 2 and so on."""
    series: list[Series]
    """The heights of the bars. A series with the stroke "theory" is a dash across each bar."""


@dataclass(frozen=True)
class Threshold:
    """The theory's q_c minus q, on a grid indexed [y, x]. The threshold is the line on which it is 0."""

    label: str
    x: Floats
    y: Floats
    margin: Floats


@dataclass(frozen=True, kw_only=True)
class PhaseMap(Chart):
    x: Floats
    y: Floats
    """The sorted values of the two parameters, which need not be evenly spaced."""
    values: Floats
    """The value of each cell, indexed [y, x]. It is NaN until the cell has been measured."""
    label: str
    """The name of the values, for the colour bar."""
    top: float
    """The upper end of the colour bar, which all maps of one result share."""
    setting: str = ""
    """The values of any further lists, which tell this map from the others."""
    log_x: bool = False
    log_y: bool = False
    threshold: Threshold | None = None
    cursor: tuple[float, float] | None = None


@dataclass(frozen=True, kw_only=True)
class Tiles(Chart):
    """A table whose cells are colours. Only a saved figure draws it, since the screen has a table of its own."""

    x_names: list[str]
    y_names: list[str]
    cells: Array
    """The kind of each cell, indexed [row from the top, column]."""
    kinds: dict[int, str]
    """The word for each kind of cell. A cell of any other kind stays blank."""
    note: str = ""
    """The words under the table, which say what is held and which part is not drawn."""


@dataclass(frozen=True, kw_only=True)
class Timelines(Chart):
    """The genes of A and of B against time. Only a saved figure draws it."""

    y_names: list[str]
    edges: Array
    """The times between which the values hold."""
    values: Array
    """True where a gene is on, indexed [gene, cell, time]."""
    marks: list[tuple[float, str]]
    note: str = ""


def predictions(curves: list[tuple[str, Floats, Mapping[str, Floats]]]) -> list[Series]:
    """Return the thin lines of the theories, for curves that are given as (label, x, columns).

    Only a theory's first line has a label. The label names its curve if the theory holds for only some of the curves.
    """
    lines: list[Series] = []
    for column in PREDICTED_DISTANCES:
        stroke: Stroke = "theory" if column.theory == "annealed" else "pair"
        holding = [number for number, curve in enumerate(curves) if np.isfinite(curve[2].get(column.name, [])).any()]
        for number in holding:
            label, x, columns = curves[number]
            if number == holding[0]:
                name = column.heading + f" for {label}" * (len(holding) < len(curves))
                lines.append(Series(name, x, columns[column.name], stroke, number))
            elif not np.array_equal(lines[-1].y, columns[column.name], True):
                lines.append(Series("", x, columns[column.name], stroke, number))
    return lines


def slope_guide(series: Series, slope: float, reach: float) -> list[Series]:
    """Return a power law with exponent `slope` that ends just above the last positive point of `series`.

    The line starts at `reach` times that point's x, but not before the first positive point. The returned list is empty
    if the series has no positive point.
    """
    positive = np.flatnonzero((series.y > 0) & (series.x > 0))
    if not len(positive):
        return []
    last = positive[np.argmax(series.x[positive])]
    last_x, last_y = series.x[last], series.y[last]
    first_ratio = max(reach, series.x[positive].min() / last_x)
    ratios = np.geomspace(first_ratio, 1, GUIDE_POINTS)
    x = last_x * ratios
    y = 2 * last_y * ratios**slope
    return [Series(f"slope {slope:g}", x, y, "guide")]
