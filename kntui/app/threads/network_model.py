"""The thread that computes the network model for the watched pair. A new request cancels the previous request."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from kntui.app.threads.background import Task, TaskThread
from kntui_engine.network_model.prediction import MOST_WORK_TO_WATCH, NetworkPrediction, why_unavailable
from kntui_engine.spec import PairSpec

if TYPE_CHECKING:
    from kntui_engine.network_model.iteration import NetworkModel


class Request(NamedTuple):
    spec: PairSpec
    seed: int

    @property
    def without_controls(self) -> "Request":
        return Request(replace(self.spec, controls=self.spec.controls.free()), self.seed)


class NetworkModelThread(TaskThread[tuple[Request, NetworkPrediction]]):
    def __init__(self, on_frame: Callable[[], object]) -> None:
        super().__init__(on_frame)
        self._request: Request | None = None
        self._known: tuple[Request, NetworkModel, float | None] | None = None
        """The last request without its controls, its network model and its q_c. A change of q or eta reuses them."""

    def ask(self, request: Request) -> None:
        def instruction() -> None:
            self._request = request
            self._task = self._predict(request)

        self._send(instruction)

    def _predict(self, request: Request) -> Task:
        if why_not := why_unavailable(request.spec.model, MOST_WORK_TO_WATCH):
            self._publish((request, NetworkPrediction(why_unavailable=why_not)))
            return
        # The import is late to keep start-up fast.
        from kntui_engine.network_model.iteration import NetworkModel

        if self._known is None or self._known[0] != request.without_controls:
            model = NetworkModel(request.spec.on_one_network(request.seed))
            q_c = yield from model.critical_coupling()
            self._known = request.without_controls, model, q_c
        _, model, q_c = self._known
        by_site = yield from model.steady(request.spec.controls, q_c)
        self._publish((request, NetworkPrediction(by_site, q_c)))

    def _fail(self, why: str) -> None:
        self._task = None
        if self._request:
            self._publish((self._request, NetworkPrediction(why_unavailable=f"it failed: {why}")))


class NetworkModelClient:
    """The screen's connection to the network model's thread.

    `current` holds the prediction for the pair's current parameters. An answer for other parameters is discarded.
    """

    def __init__(self, on_prediction: Callable[[], object]) -> None:
        self.thread = NetworkModelThread(on_prediction)
        self.current = NetworkPrediction()
        self._wanted: Request | None = None
        self._asked = False

    def want(self, spec: PairSpec, seed: int, ask: bool) -> None:
        """Record which prediction is needed, and request it from the thread if `ask` is True.

        `ask` is False while the pair is being built, so that the network model does not slow the building down.
        """
        request = Request(spec, seed)
        if request != self._wanted:
            same_network = self._wanted and self._wanted.without_controls == request.without_controls
            self.current = replace(self.current, by_site=None) if same_network else NetworkPrediction()
            self._wanted = request
            self._asked = False
        if ask and not self._asked:
            self._asked = True
            self.thread.ask(request)

    def take(self) -> None:
        answer = self.thread.take()
        if answer and answer[0] == self._wanted:
            self.current = answer[1]
