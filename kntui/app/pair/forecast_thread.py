"""The thread that computes the forecast of the watched pair. A new request cancels the previous request."""

from collections.abc import Callable
from dataclasses import replace

from kntui.app.background import TaskThread
from kntui_engine.analysis.forecast import Forecast, ForecastCache, Request
from kntui_engine.progress import Work
from kntui_engine.spec import PairSpec


class ForecastThread(TaskThread[tuple[Request, Forecast]]):
    def __init__(self, on_frame: Callable[[], object]) -> None:
        super().__init__(on_frame)
        self._request: Request | None = None
        self._cache = ForecastCache()

    def ask(self, request: Request) -> None:
        def instruction() -> None:
            self._request = request
            self._task = self._compute(request)

        self._send(instruction)

    def _compute(self, request: Request) -> Work[None]:
        forecast = yield from self._cache.compute(request)
        self._publish((request, forecast))

    def _fail(self, why: str) -> None:
        self._task = None
        if self._request:
            self._publish((self._request, Forecast(why_unavailable=f"it failed: {why}")))


class ForecastClient:
    """The owner's connection to the forecast's thread.

    `current` holds the forecast for the pair's current parameters. An answer for other parameters is discarded.
    """

    def __init__(self, on_forecast: Callable[[], object]) -> None:
        self.thread = ForecastThread(on_forecast)
        self.current = Forecast()
        self._wanted: Request | None = None
        self._asked = False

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
            self.thread.ask(self._wanted)

    def take(self) -> None:
        answer = self.thread.take()
        if answer and answer[0] == self._wanted:
            self.current = answer[1]
