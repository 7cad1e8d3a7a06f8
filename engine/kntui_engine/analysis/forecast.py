"""The forecast of one particular pair. This module does not load numpy, so that start-up can import it.

The network model gives the forecast of a large random network. It can be quite wrong for any other network, so there
the forecast is measured on reruns of the pair.
"""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

from kntui_engine.progress import Work
from kntui_engine.spec import PairSpec
from kntui_engine.validity import MOST_WORK_TO_WATCH, is_judged_by_reruns, why_no_network_model

if TYPE_CHECKING:
    from kntui_engine.analysis.network_model.iteration import NetworkModel
    from kntui_engine.analysis.reruns import Reruns
    from kntui_engine.arrays import Floats


@dataclass(frozen=True, eq=False)
class Forecast:
    """The forecast is still being computed if `by_site` and `why_unavailable` are both unset."""

    by_site: "Floats | None" = None
    """The share of the time for which each site differs, in the steady state."""
    q_c: float | None = None
    """The network model's critical coupling."""
    reruns: "Reruns | None" = None
    why_unavailable: str = ""
    """The reason why there is no forecast, worded as a clause that can follow "since"."""

    @property
    def distance(self) -> float | None:
        return None if self.by_site is None else float(self.by_site.mean())


class Request(NamedTuple):
    spec: PairSpec
    seed: int

    @property
    def without_controls(self) -> "Request":
        return Request(replace(self.spec, controls=self.spec.controls.free()), self.seed)


class ForecastCache:
    def __init__(self) -> None:
        self._known: tuple[Request, NetworkModel] | None = None
        """The last request without its controls, and its network model. A change of q or eta reuses that model."""
        self._start: tuple[Request, PairSpec | None] | None = None
        """The last request without its controls, and its pair at t = 0. A change of q or eta reuses that pair."""

    def compute(self, request: Request) -> Work[Forecast]:
        return self._measure(request) if is_judged_by_reruns(request.spec.model) else self._predict(request)

    def _measure(self, request: Request) -> Work[Forecast]:
        # The import is late to keep start-up fast.
        from kntui_engine.analysis.reruns import measure_reruns, pair_to_rerun

        if self._start is None or self._start[0] != request.without_controls:
            self._start = request.without_controls, (yield from pair_to_rerun(request.spec, request.seed))
        _, pair = self._start
        if pair is None:
            return Forecast(why_unavailable="the network is too large")
        reruns = yield from measure_reruns(replace(pair, controls=request.spec.controls), request.seed)
        return Forecast(reruns.by_site, reruns=reruns)

    def _predict(self, request: Request) -> Work[Forecast]:
        if why_not := why_no_network_model(request.spec.model, MOST_WORK_TO_WATCH, request.spec.controls.alpha):
            return Forecast(why_unavailable=why_not)
        # The import is late to keep start-up fast.
        from kntui_engine.analysis.network_model.iteration import NetworkModel

        if self._known is None or self._known[0] != request.without_controls:
            self._known = request.without_controls, NetworkModel(request.spec.on_one_network(request.seed))
        _, model = self._known
        if why_not := (yield from model.why_unreliable()):
            return Forecast(why_unavailable=why_not)
        by_site = yield from model.steady(request.spec.controls)
        return Forecast(by_site, model.q_c)
