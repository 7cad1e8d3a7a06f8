"""The network model's columns for a study, worked out a slice at a time."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from kntui_engine.arrays import Floats
from kntui_engine.network_model.prediction import SMALL_NETWORK
from kntui_engine.spec import PairSpec

if TYPE_CHECKING:
    from kntui_engine.network_model.iteration import NetworkModel

STAGE = "network model"
ROUGH = (
    "D_network is the network model's: a rough guide for small networks with short loops, and it can be far too low "
    "where A and B rest on different attractors."
)


class NetworkModelColumn:
    """For one network, at each value of q. What is not worked out, or not yet, is NaN."""

    def __init__(self, spec: PairSpec, couplings: Sequence[float], width: int, why_not: str) -> None:
        self.values: Floats = np.full((len(couplings), width), np.nan)
        """[level, time or site]"""
        self.q_c: float | None = None
        self.sensitivity: float | None = None
        self.why_not = why_not
        self._spec = spec
        self._controls = [spec.controls.with_q(q) for q in couplings]

    def _model(self) -> "NetworkModel":
        from kntui_engine.network_model.iteration import (
            NetworkModel,  # late, so that `kntui theory` need not load numba
        )

        return NetworkModel(self._spec)

    def trajectories(self) -> Iterator[None]:
        """D at each time."""
        model = self._model()
        for values, controls in zip(self.values, self._controls, strict=True):
            values[:] = yield from model.trajectory(controls, len(values) - 1)

    def averages(self, first: int, last: int) -> Iterator[None]:
        """Over these times, and over the sites too if there is room for only one value."""
        model = self._model()
        for values, controls in zip(self.values, self._controls, strict=True):
            by_site = yield from model.by_site(controls, first, last)
            values[:] = by_site if len(values) > 1 else by_site.mean()

    def steady_values(self) -> Iterator[None]:
        """D*, q_c and the sensitivity."""
        model = self._model()
        self.q_c = yield from model.critical_coupling()
        self.sensitivity = model.sensitivity
        for values, controls in zip(self.values, self._controls, strict=True):
            by_site = yield from model.steady(controls, self.q_c)
            values[:] = by_site.mean()

    def remarks(self) -> list[str]:
        if self.why_not:
            return [f"D_network is empty, since {self.why_not}."]
        return [ROUGH] if self._spec.n < SMALL_NETWORK else []
