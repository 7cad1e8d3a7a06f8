"""The interface of a heatmap view: the viewport that it is given, and the picture that it returns."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from enum import IntEnum
from typing import TYPE_CHECKING, ClassVar

if TYPE_CHECKING:
    from kntui_engine.arrays import Flags, Floats, Integers
    from kntui_engine.watching.heatmaps.trail import Trail

A, B, DIFFERENCE = range(3)
NO_SITE = -1


class Shade(IntEnum):
    BLANK = 0
    TRACE = 1
    FEW = 2
    LIGHT = 3
    MEDIUM = 4
    DARK = 5
    SOLID = 6
    FROZEN = 7


@dataclass(frozen=True)
class Viewport:
    """The size of each of the three panels in character cells, and the sites to show if not all of them fit."""

    columns: int
    rows: int
    dots: int = 2
    """The number of dots along each side of a cell."""
    first_site: int | None = None
    """The first site of the window, or None to let the view place the window."""

    @property
    def cells(self) -> int:
        return self.columns * self.rows

    @property
    def width(self) -> int:
        """The width of a panel in dots."""
        return self.columns * self.dots

    @property
    def height(self) -> int:
        """The height of a panel in dots."""
        return self.rows * self.dots


@dataclass(frozen=True)
class Panel:
    """The content of one panel. Arrays are indexed [row, column], and any shades are drawn below any dots."""

    captions: list[str]
    """Alternative captions that explain the marks, from the longest wording to the shortest."""
    dots: "Flags | None" = None
    shades: "Integers | None" = None
    sites: "Integers | None" = None
    """The site at each dot of the whole panel, or NO_SITE. Without this array, sites cannot be clicked or marked."""
    span: int = 1
    """The number of consecutive sites that each place stands for, starting from its entry in `sites`."""
    window: range | None = None
    """The sites that are shown, or None if the panel is not limited to a window."""
    sites_per_row: int = 1
    newest_row: int | None = None
    """The row of dots that shows the present, in a panel whose other rows show the past."""
    labels: list[str] | None = None
    """A label for each row of shades, if each row is a site. The oldest columns are dropped to make room."""
    bars: "Floats | None" = None
    """A share for each labelled row, which is drawn as a bar in place of the shades."""
    title: str = ""
    """A title that replaces the usual name of the panel: A, B or their difference."""
    notice: str = ""
    """A message that is shown in place of a picture."""
    pitch: int = 1
    """The number of lines from one labelled row to the next."""


@dataclass(frozen=True)
class Picture:
    title: str
    viewport: Viewport
    panels: list[Panel]
    """The panels of A, of B and of their difference."""


class View(ABC):
    """A way of drawing a pair's latest steps in three panels."""

    title: ClassVar[str]
    """The text that follows each panel's name, or an empty string if the names need no addition."""

    @abstractmethod
    def panels(self, trail: "Trail", viewport: Viewport) -> list[Panel]: ...

    def picture(self, trail: "Trail", viewport: Viewport) -> Picture:
        return Picture(self.title, viewport, self.panels(trail, viewport))
