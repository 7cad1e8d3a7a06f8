"""The interface of a heatmap view: the viewport that it is given, and the picture that it returns."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from enum import IntEnum
from pkgutil import resolve_name
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from kntui.registry import VIEWS

if TYPE_CHECKING:
    from kntui.app.pair.maps.source import Source
    from kntui_engine.arrays import Flags, Floats, Integers

A, B, DIFFERENCE = range(3)
NO_SITE = -1
AXIS_COLUMNS = 5
"""The number of columns that a plot leaves free on its left, for the vertical axis."""
AXIS_ROWS = 2
"""The number of rows that a plot leaves free at its foot, for the horizontal axis."""


class Shade(IntEnum):
    """The fill of a cell. A place without a site is BLANK, and a site whose value or rate is 0 is ZERO."""

    BLANK = 0
    ZERO = 1
    LIGHT = 2
    MEDIUM = 3
    DARK = 4
    SOLID = 5


class PlotAxes(NamedTuple):
    """The names and the ranges of a plot's axes. The vertical axis shows a share, from 0 to `top`."""

    x_name: str
    x_ends: tuple[str, str]
    y_name: str
    top: float


@dataclass(frozen=True)
class Viewport:
    """The size of each of the three panels in character cells, and the sites to show if not all of them fit."""

    columns: int
    rows: int
    dots: int = 2
    """The number of dots along each side of a cell."""
    first_site: int | None = None
    """The first position of the window, or None to let the view place the window."""
    inspected: int | None = None
    """The inspected site, which the window must include, or None while the inspector is closed."""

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
    """The content of one panel, which is either dots or shades.

    Arrays are indexed [row, column] and cover the whole panel, so their shape gives the number of elements per cell.
    Shades have one element per cell. Dots have 2 x 2, or 4 x 2 for braille, or only one on an ASCII terminal.
    """

    captions: list[str]
    """Alternative captions that explain the marks, from the longest wording to the shortest."""
    dots: "Flags | None" = None
    shades: "Integers | None" = None
    sites: "Integers | None" = None
    """The site at each place, or NO_SITE. Without this array, sites cannot be clicked or marked."""
    window: range | None = None
    """The positions of the sites that are shown, or None if the panel is not limited to a window."""
    order: "Integers | None" = None
    """The site at each position, or None if each site's position is its own number."""
    sites_per_row: int = 1
    before: range | None = None
    """The rows of cells that show the time before the inspected step, in which the site's inputs are marked."""
    after: range | None = None
    """The rows of cells that show the time after the inspected step, in which the site itself is marked."""
    divider: int | None = None
    """The empty row of cells between the two times, in a panel that shows a whole map for each of them."""
    labels: list[str] | None = None
    """A label for each site of the window. If there are labels, the shades are indexed [site, time]."""
    earlier_steps: int = 0
    """The number of steps at the start of each labelled row that precede a change of the held sites."""
    bars: "Floats | None" = None
    """A share for each labelled row, which is drawn as a bar in place of the shades."""
    title: str = ""
    """A title that replaces the usual name of the panel: A, B or their difference."""
    notice: str = ""
    """A message that is shown in place of a picture."""
    pitch: int = 2
    """The number of half lines from one labelled row to the next."""
    axes: PlotAxes | None = None

    def site_in(self, position: int) -> int:
        return position if self.order is None else int(self.order[position])

    def position_of(self, site: int) -> int:
        return site if self.order is None else int((self.order == site).argmax())

    @property
    def sites_in_view(self) -> list[int]:
        """The sites of the window, in the order in which they are shown."""
        return [self.site_in(position) for position in self.window or ()]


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
    def panels(self, trail: "Source", viewport: Viewport) -> list[Panel]: ...

    def picture(self, trail: "Source", viewport: Viewport) -> Picture:
        return Picture(self.title, viewport, self.panels(trail, viewport))


def load_view(name: str) -> View:
    view: View = resolve_name(VIEWS[name])()
    return view
