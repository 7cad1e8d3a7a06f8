"""A chart as plain data, which the terminal and matplotlib both draw."""

from dataclasses import dataclass, field
from typing import Literal

from kntui_engine.arrays import Floats

Stroke = Literal["line", "points", "cloud", "bars", "theory", "pair", "guide"]
"""A cloud is many small points.

The last three are predictions: the paper's model, the pair model, and a straight reference line.
"""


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
