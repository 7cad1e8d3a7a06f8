"""A chart as plain data, and the theory curves and slope guides that are laid over its measurements.

The terminal and matplotlib both draw the same chart.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from kntui.columns import PREDICTED_DISTANCES
from kntui_engine.arrays import Floats

Stroke = Literal["line", "points", "cloud", "bars", "tiles", "theory", "pair", "guide"]
"""The way in which a series is drawn.

A "cloud" is many small points, and "tiles" fill the cells of a table in a saved figure. The last three strokes are for
predictions: "theory" for the annealed model, "pair" for the pair model and the network model, and "guide" for a
straight reference line.
"""

PREDICTIONS = ("theory", "pair", "guide")

CURVES_COMPARED = 64
"""The number of recent curves that are searched for a duplicate, which keeps a chart with many curves fast."""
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
    colour: int | None = None
    """The index of a colour in the palette, or None for the neutral colour of the stroke."""
    error: Floats | None = None
    names: list[str] = field(default_factory=list)
    """The names of the first few points, which a saved figure writes beside them."""
    joined: bool = True
    """False if the values of x are categories, between which no line may be drawn."""


@dataclass(frozen=True)
class Chart:
    title: str
    x_label: str
    y_label: str
    series: list[Series]
    log_x: bool = False
    log_y: bool = False
    marks: list[tuple[float, str]] = field(default_factory=list)
    """The vertical lines to draw, as (x, label)."""
    x_range: tuple[float, ...] = ()
    """The x axis includes these values, even if no series reaches them."""
    y_range: tuple[float, float] | None = None
    cursor: tuple[float, float] | None = None
    chosen: int | None = None
    """The colour of the series that the user has chosen, which is drawn on top of the others."""
    x_names: list[str] = field(default_factory=list)
    """The names of the categories at x = 0, 1, 2 and so on, which replace the numbers on the x axis."""
    y_names: list[str] = field(default_factory=list)
    """The names of the rows of tiles, from the top."""
    remark: str = ""
    """The sentences that a saved figure writes below the chart."""
    zero_label: str = "0"
    """The label of the value 0 on a linear y axis."""
    whole_x: bool = False
    """True if the ticks of the x axis must be whole numbers."""
    x_spans_decades: bool = False
    """True if the x axis stays logarithmic whichever scale the user chooses."""
    if_empty: str = ""
    """The message that is shown in place of a chart with no series."""

    def log_y_range(self) -> tuple[float, float]:
        """Return the ends of a logarithmic y axis, which spends its height on the reliable measurements.

        A prediction or a noisy tail can fall without limit, so they set the range only if there is nothing else.
        """
        measured = [series for series in self.series if series.stroke not in PREDICTIONS]
        reliable = [
            series.y if series.error is None else series.y[series.y >= RELIABLE * series.error] for series in measured
        ]
        for arrays in (reliable, [series.y for series in measured], [series.y for series in self.series]):
            values = np.concatenate([np.zeros(0), *arrays])
            values = values[np.isfinite(values) & (values > 0)]
            if len(values):
                top = float(values.max())
                return max(float(values.min()), top / 10**MOST_DECADES, 1e-300) / 1.5, max(top, 1e-300) * 1.5
        return 0.1, 1.0


def add_predictions(curves: list[Series], x: Floats, columns: Mapping[str, Floats], proviso: str = "") -> None:
    """Append each model's curve to `curves`, unless an equal curve is there already.

    Only the first curve of each stroke gets a label in the legend, and `proviso` is added to that label.
    """
    for column in PREDICTED_DISTANCES:
        name, label = column.name, column.heading
        stroke: Stroke = "theory" if column.theory == "annealed" else "pair"
        if name not in columns or not np.isfinite(columns[name]).any():
            continue
        y = columns[name]
        same_model = [curve for curve in curves if curve.stroke == stroke]
        recent = same_model[-CURVES_COMPARED:]
        if not any(np.array_equal(curve.y, y, equal_nan=True) for curve in recent):
            curves.append(Series("" if same_model else label + proviso, x, y, stroke))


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
