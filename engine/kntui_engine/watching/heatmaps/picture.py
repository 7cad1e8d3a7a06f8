"""What a heatmap view is given, and what it makes of it."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

if TYPE_CHECKING:
    from kntui_engine.arrays import Flags, Integers
    from kntui_engine.watching.heatmaps.trail import Trail

A, B, DIFFERENCE = range(3)
SOLID = 4
"""The darkest shade; 0 is blank."""


@dataclass(frozen=True)
class Viewport:
    """The room in each of the three panels."""

    columns: int
    rows: int
    dots: int = 2
    """Dots along each side of a cell."""

    @property
    def cells(self) -> int:
        return self.columns * self.rows


@dataclass(frozen=True)
class Panel:
    """Arrays are indexed [row, column]. Where a panel has both, the shades go below the dots."""

    captions: list[str]
    """What a mark stands for, from the fullest wording to the shortest."""
    dots: "Flags | None" = None
    shades: "Integers | None" = None
    solid_is_still: bool = False
    """Whether solid cells stand for sites that do not change, and so get a colour of their own."""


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
