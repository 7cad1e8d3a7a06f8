"""Everything that a view draws from."""

from collections.abc import Iterable

from kntui.app.pair.maps.row_order import RowOrder
from kntui_engine.analysis.outlook import Outlook
from kntui_engine.arrays import Words
from kntui_engine.simulate.pair.trail import Trail
from kntui_engine.simulate.pair.watched_pair import WatchedPair


class Source(Trail):
    """A pair's trail, with its outlook and with what the maps remember from one picture to the next."""

    def __init__(
        self,
        watch: WatchedPair,
        t: int | None = None,
        outlook: Outlook | None = None,
        row_order: RowOrder | None = None,
        earlier_run: Iterable[Words] = (),
    ) -> None:
        """`earlier_run` holds the last steps of the run that this run continues with other held sites."""
        super().__init__(watch, t)
        self.outlook = outlook or Outlook()
        self.row_order = row_order or RowOrder()
        self._earlier_run = earlier_run

    def earlier(self, steps: int) -> list[Words]:
        """Return the steps of the earlier run that fill `recent(steps)` up to `steps` steps, oldest first."""
        missing = steps - (self.t + 1)
        return list(self._earlier_run)[-missing:] if missing > 0 and self._earliest == 0 else []
