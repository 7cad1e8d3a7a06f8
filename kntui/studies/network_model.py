"""The column D_network, in which a study gives the network model's prediction. It is computed a slice at a time."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from kntui_engine.arrays import Floats
from kntui_engine.progress import Work
from kntui_engine.spec import PairSpec
from kntui_engine.validity import why_no_network_model

if TYPE_CHECKING:
    from kntui_engine.analysis.network_model.iteration import NetworkModel

Prediction = Callable[["NetworkModel", PairSpec], Work[Floats]]
"""A function that computes the column's rows for one value of q. A column of one row gets their mean."""


def averaged_over(first: int, last: int) -> Prediction:
    def predict(model: "NetworkModel", spec: PairSpec) -> Work[Floats]:
        shares = yield from model.by_site(spec.controls, first, last)
        return shares * np.nan if spec.may_heal(shares.mean()) else shares

    return predict


class NetworkModelColumn:
    """The predictions for one network at each value of q. A value is NaN until it has been computed."""

    def __init__(
        self, spec: PairSpec, couplings: Sequence[float], predict: Prediction, rows_per_level: int = 1
    ) -> None:
        self.why_unavailable = why_no_network_model(spec.model)
        self.values: Floats = np.full((len(couplings), rows_per_level), np.nan)
        self._spec = spec
        self._predict = predict
        self.model: NetworkModel | None = None
        self._couplings = couplings

    def compute(self) -> Work[None]:
        """Compute the values, yielding after each slice of work. Do nothing if the network model is unavailable."""
        if self.why_unavailable:
            return
        # This import is late so that `kntui theory` loads no numba for a drawn network.
        from kntui_engine.analysis.network_model.iteration import NetworkModel

        model = NetworkModel(self._spec)
        self.why_unavailable = yield from model.why_unreliable()
        if self.why_unavailable:
            return
        self.model = model
        for values, q in zip(self.values, self._couplings, strict=True):
            predicted = yield from self._predict(model, self._spec.with_q(q))
            values[:] = predicted if len(values) > 1 else predicted.mean()

    def remarks(self) -> list[str]:
        return [f"The network model gives no number, since {self.why_unavailable}."] if self.why_unavailable else []
