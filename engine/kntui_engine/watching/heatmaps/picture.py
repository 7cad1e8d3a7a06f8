"""What a heatmap view is given, and what it makes of it."""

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
    """The room in each of the three panels, and the sites to show if not all fit."""

    columns: int
    rows: int
    dots: int = 2
    """Dots along each side of a cell."""
    first_site: int | None = None
    """Of the window; None leaves its place to the view."""

    @property
    def cells(self) -> int:
        return self.columns * self.rows

    @property
    def width(self) -> int:
        return self.columns * self.dots

    @property
    def height(self) -> int:
        return self.rows * self.dots


@dataclass(frozen=True)
class Panel:
    """Arrays are indexed [row, column]. Where a panel has both dots and shades, the shades go below."""

    captions: list[str]
    """What a mark stands for, from the fullest wording to the shortest."""
    dots: "Flags | None" = None
    shades: "Integers | None" = None
    sites: "Integers | None" = None
    """The site at each dot of the whole panel, or NO_SITE. Without it, sites cannot be clicked or marked."""
    span: int = 1
    """How many sites, from that one on, each place stands for."""
    window: range | None = None
    """The sites that are shown, if not all."""
    sites_per_row: int = 1
    newest_row: int | None = None
    """The row of dots that shows the present, where the others show the past."""
    labels: list[str] | None = None
    """One for each row of shades, if each row is a site. The oldest columns make room for them."""
    bars: "Floats | None" = None
    """In place of shades, a share for each labelled row."""
    title: str = ""
    """In place of the name of A, B or their difference."""
    notice: str = ""
    """In place of a picture."""
    pitch: int = 1
    """Lines from one labelled row to the next."""


@dataclass(frozen=True)
class Picture:
    title: str
    viewport: Viewport
    panels: list[Panel]
    """A, B and their difference."""


class View(ABC):
    title: ClassVar[str]
    """Follows the panels' names. Empty for a view of the sites as they are now."""

    @abstractmethod
    def panels(self, trail: "Trail", viewport: Viewport) -> list[Panel]: ...

    def picture(self, trail: "Trail", viewport: Viewport) -> Picture:
        return Picture(self.title, viewport, self.panels(trail, viewport))
