"""Everything that a view draws from."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from kntui.app.pair.maps.row_order import RowOrder
from kntui_engine.analysis.forecast import Forecast
from kntui_engine.arrays import Words
from kntui_engine.simulate.pair.reconstruction import inspect
from kntui_engine.simulate.pair.trail import Trail
from kntui_engine.simulate.pair.watched_pair import WatchedPair


@dataclass
class Memory:
    """What the maps remember from one picture to the next, so that the sites stay where they are."""

    row_order: RowOrder = field(default_factory=RowOrder)
    middle: int | None = None
    """The position in the middle of the window, or None until the window has moved."""


class Source(Trail):
    """A pair's trail, with its inspected site, its forecast and the maps' memory."""

    def __init__(
        self,
        watch: WatchedPair,
        t: int | None = None,
        site: int | None = None,
        forecast: Forecast | None = None,
        memory: Memory | None = None,
        earlier_run: Iterable[Words] = (),
    ) -> None:
        """`earlier_run` holds the last steps of the run that this run continues with other held sites."""
        super().__init__(watch, t)
        self.inspection = None if site is None else inspect(watch, self, min(site, self.n - 1))
        self.inspected = self.inspection.site if self.inspection else None
        self.forecast = forecast or Forecast()
        self.memory = memory or Memory()
        self._earlier_run = earlier_run

    def earlier(self, steps: int) -> list[Words]:
        """Return the steps of the earlier run that fill `recent(steps)` up to `steps` steps, oldest first."""
        missing = steps - (self.t + 1)
        return list(self._earlier_run)[-missing:] if missing > 0 and self._earliest == 0 else []
