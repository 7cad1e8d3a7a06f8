"""A chart as plain data, which the terminal and matplotlib both draw, and the curves that are laid over its data."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from kntui_engine.arrays import Floats

Stroke = Literal["line", "points", "cloud", "bars", "theory", "pair", "guide"]
"""A cloud is many small points.

The last three are predictions: the paper's model, the pair model, and a straight reference line.
"""

MODELS: dict[str, tuple[str, Stroke]] = {
    "D_annealed": ("annealed", "theory"),
    "D_pair": ("pair model", "pair"),
    "D_network": ("network model", "pair"),
}
"""The label and the stroke of each column that holds a prediction."""
CURVES_COMPARED = 64  # bounds the search for a duplicate in a chart with very many curves
GUIDE_POINTS = 16


@dataclass(frozen=True)
class Series:
    label: str
    x: Floats
    y: Floats
    stroke: Stroke = "line"
    colour: int | None = None
    """A position in the palette; None for the neutral colour of the stroke."""
    error: Floats | None = None
    names: list[str] = field(default_factory=list)
    """Of the first points, for a figure."""


@dataclass(frozen=True)
class Chart:
    title: str
    x_label: str
    y_label: str
    series: list[Series]
    log_x: bool = False
    log_y: bool = False
    marks: list[tuple[float, str]] = field(default_factory=list)
    """Labelled vertical lines."""
    x_reach: float | None = None
    """The x axis goes at least this far."""
    x_from: float | None = None
    """And it begins here at the latest."""
    y_range: tuple[float, float] | None = None
    cursor: tuple[float, float] | None = None
    whole_x: bool = False
    """Whether only whole numbers make sense as ticks."""
    x_spans_decades: bool = False
    """Whether x stays logarithmic whatever scale is asked for."""
    if_empty: str = ""
    """What to say in its place if it has no series."""


def add_predictions(curves: list[Series], x: Floats, columns: Mapping[str, Floats], proviso: str = "") -> None:
    """Append each model's curve, unless it is there already. A model enters the legend once, with the proviso."""
    for name, (label, stroke) in MODELS.items():
        if name not in columns or not np.isfinite(columns[name]).any():
            continue
        y = columns[name]
        same_model = [curve for curve in curves if curve.stroke == stroke]
        recent = same_model[-CURVES_COMPARED:]
        if not any(np.array_equal(curve.y, y, equal_nan=True) for curve in recent):
            curves.append(Series("" if same_model else label + proviso, x, y, stroke))


def slope_guide(series: Series, slope: float, reach: float) -> list[Series]:
    """A power law just above the end of `series`, from `reach` times its last x."""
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
