"""The thread that computes the forecast of the watched pair. A new request cancels the previous request."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from kntui.app.background import TaskThread
from kntui_engine.analysis.forecast import Forecast, ForecastCache, Request
from kntui_engine.progress import Work
from kntui_engine.spec import PairSpec


class ForecastThread(TaskThread[tuple[Request, Forecast]]):
    """The thread of the forecast. The pair's owner calls the public methods, from its own thread.

    `current` holds the forecast for the pair's current parameters. An answer for other parameters is discarded.
    """

    def __init__(self, on_forecast: Callable[[], object]) -> None:
        super().__init__(on_forecast)
        self.current = Forecast()
        self._wanted: Request | None = None
        self._asked = False
        self._request: Request | None = None
        """The request on which the thread is working."""
        self._cache = ForecastCache()

    def want(self, spec: PairSpec, seed: int) -> None:
        """Record which forecast is needed. The thread starts on it at the next call of `ask`."""
        request = Request(spec, seed)
        if request != self._wanted:
            same_network = self._wanted and self._wanted.without_controls == request.without_controls
            self.current = replace(self.current, by_site=None) if same_network else Forecast()
            self._wanted = request
            self._asked = False

    def ask(self) -> None:
        if self._wanted and not self._asked:
            self._asked = True
            self._send(partial(self._begin, self._wanted))

    def receive(self) -> None:
        answer = self.take()
        if answer and answer[0] == self._wanted:
            self.current = answer[1]

    def _begin(self, request: Request) -> None:
        self._request = request
        self._task = self._compute(request)

    def _compute(self, request: Request) -> Work[None]:
        forecast = yield from self._cache.compute(request)
        self._publish((request, forecast))

    def _fail(self, why: str) -> None:
        self._task = None
        if self._request:
            self._publish((self._request, Forecast(why_unavailable=f"it failed: {why}")))
