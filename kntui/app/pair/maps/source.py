"""Everything that a view draws from, and the loading of a view."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pkgutil import resolve_name
from typing import NamedTuple, cast

from kntui.app.pair.maps.picture import Picture, Viewport, ViewRequest
from kntui.app.pair.maps.row_order import RowOrder
from kntui.registry import VIEWS
from kntui_engine.simulate.pair.course import Course
from kntui_engine.simulate.pair.reconstruction import inspect
from kntui_engine.simulate.pair.trail import Trail
from kntui_engine.simulate.pair.watched_pair import WatchedPair


@dataclass
class Memory:
    """What the maps remember from one picture to the next, so that the sites stay where they are."""

    row_order: RowOrder = field(default_factory=RowOrder)
    middle: int | None = None
    """The position in the middle of the window, or None until the window has moved."""


class Stretch(NamedTuple):
    """The stretch of a run that the labelled rows show."""

    course: Course
    start: float
    end: float
    follows_a_hold: bool = False


class Source(Trail):
    """A pair's trail, with its inspected site, its forecast and the maps' memory."""

    def __init__(self, watch: WatchedPair, request: ViewRequest, memory: Memory) -> None:
        super().__init__(watch, request.t)
        self.inspection = None if request.site is None else inspect(watch, self, min(request.site, self.n - 1))
        self.inspected = self.inspection.site if self.inspection else None
        self.forecast = request.forecast
        self.memory = memory
        self.stretch: Stretch | None = None
        """The stretch that D(t) shows, or None if the pair keeps only its latest steps."""

    def latest(self, count: int) -> Stretch:
        steps = tuple(self.recent(count))
        course = Course(tuple(range(self.t + 1 - len(steps), self.t + 1)), steps)
        return Stretch(course, self.t - count + 0.5, self.t + 0.5)


def load_view(name: str) -> Callable[[Source, Viewport], Picture]:
    """Return the function that draws a pair's latest steps in three maps."""
    return cast(Callable[[Source, Viewport], Picture], resolve_name(VIEWS[name]))
