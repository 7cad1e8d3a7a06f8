"""Computing the outlook of one pair, with the network model or by running copies of the pair."""

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from kntui_engine.analysis.outlook import Outlook
from kntui_engine.progress import Work
from kntui_engine.spec import PairSpec
from kntui_engine.validity import MOST_WORK_TO_WATCH, is_judged_by_reruns, why_no_network_model

if TYPE_CHECKING:
    from kntui_engine.analysis.network_model.iteration import NetworkModel


class Request(NamedTuple):
    spec: PairSpec
    seed: int

    @property
    def without_controls(self) -> "Request":
        return Request(replace(self.spec, controls=self.spec.controls.free()), self.seed)


class Forecaster:
    def __init__(self) -> None:
        self._known: tuple[Request, NetworkModel] | None = None
        """The last request without its controls, and its network model. A change of q or eta reuses that model."""
        self._copied: tuple[Request, PairSpec | None] | None = None
        """The last request without its controls, and its pair at t = 0. A change of q or eta reuses that pair."""

    def outlook(self, request: Request) -> Work[Outlook]:
        return self._measure(request) if is_judged_by_reruns(request.spec.model) else self._predict(request)

    def _measure(self, request: Request) -> Work[Outlook]:
        # The import is late to keep start-up fast.
        from kntui_engine.analysis.copies import measure_copies, pair_to_copy

        if self._copied is None or self._copied[0] != request.without_controls:
            self._copied = request.without_controls, (yield from pair_to_copy(request.spec, request.seed))
        _, pair = self._copied
        if pair is None:
            return Outlook(why_unavailable="the network is too large")
        return (yield from measure_copies(replace(pair, controls=request.spec.controls), request.seed))

    def _predict(self, request: Request) -> Work[Outlook]:
        if why_not := why_no_network_model(request.spec.model, MOST_WORK_TO_WATCH, request.spec.controls.alpha):
            return Outlook(why_unavailable=why_not)
        # The import is late to keep start-up fast.
        from kntui_engine.analysis.network_model.iteration import NetworkModel

        if self._known is None or self._known[0] != request.without_controls:
            self._known = request.without_controls, NetworkModel(request.spec.on_one_network(request.seed))
        _, model = self._known
        if why_not := (yield from model.why_unreliable()):
            return Outlook(why_unavailable=why_not)
        by_site = yield from model.steady(request.spec.controls)
        return Outlook(by_site, model.q_c)
