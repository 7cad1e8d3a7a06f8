"""The interface of a view of the maps: the viewport that it is given, and the picture that it returns."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from kntui.text.lines import Lines, Role
from kntui.text.look import Look
from kntui_engine.analysis.forecast import Forecast

if TYPE_CHECKING:
    from kntui_engine.arrays import Integers

A, B, DIFFERENCE = range(3)
MAP_NAMES = ("Network A", "Network B", "Difference")
MOST_LINES_PER_ROW = 3
"""The greatest height of a row that has a name."""
ROLES: tuple[Role, ...] = ("network", "network", "difference")
NO_SITE = -1
SITE_MARK = "◆"
INPUT_LETTERS = "xyzuvwijklmn"


@dataclass(frozen=True)
class Viewport:
    """The size of each of the three maps in character cells, and the sites to show if not all of them fit."""

    columns: int
    rows: int
    look: Look = field(default_factory=Look)
    first_site: int | None = None
    """The position to which the user has moved the window, or None to let the window follow the differences."""

    @property
    def dots(self) -> int:
        """The number of dots along each side of a cell."""
        return 1 if self.look.ascii else 2

    @property
    def width(self) -> int:
        """The width of a map in dots."""
        return self.columns * self.dots

    @property
    def height(self) -> int:
        """The height of a map in dots."""
        return self.rows * self.dots


@dataclass(frozen=True)
class ViewRequest:
    """The view of the pair that the screen asks for."""

    view: str = "grid"
    viewport: Viewport = field(default_factory=lambda: Viewport(1, 1))
    site: int | None = None
    """The site to inspect, or None if the inspector is closed."""
    t: int | None = None
    """An earlier time to show, or None for the present."""
    forecast: Forecast = field(default_factory=Forecast)
    has_log_time: bool = False


class Placement(NamedTuple):
    """Where the sites are. All three maps have the same sites in the same places."""

    sites: "Integers | None" = None
    """The site at each cell or dot, or NO_SITE, indexed [row, column]. Without this array, no site can be clicked."""
    across: int = 1
    """The number of sites in a row."""
    window: range | None = None
    """The positions of the sites that are shown, or None if all sites are shown."""
    order: "Integers | None" = None
    """The site at each position, or None if each site's position is its own number."""

    def site_in(self, position: int) -> int:
        return position if self.order is None else int(self.order[position])

    def position_of(self, site: int) -> int:
        return site if self.order is None else int((self.order == site).argmax())


@dataclass(frozen=True, eq=False)
class Picture:
    maps: list[Lines]
    """The drawings of A, of B and of their difference."""
    placement: Placement = field(default_factory=Placement)
    legend: str = "■ is 1"
    subject: str = ""
    """The name of the view, which follows the names of A and B where there is room."""
    titles: tuple[str, ...] = ()
    """The titles of maps that do not show A, B and their difference."""
    names: Lines = field(default_factory=list)
    """The labels of the rows, if each site has a row of its own."""
