"""The public `Pair`: two coupled networks that a program advances step by step."""

from functools import cached_property
from typing import Any, cast

import numpy as np

from kntui.api.commands import Source, scenario_from
from kntui.errors import InputError
from kntui.networks.network import Network
from kntui.scenarios import limits
from kntui.scenarios.derived import check_watchable, network_behind
from kntui.scenarios.kinds import Number, whole_number
from kntui.scenarios.parameters import Parameters, Reals, single_value
from kntui.text.numbers import counted
from kntui_engine.arrays import Bits, Counts, Floats
from kntui_engine.progress import finish


class _Control:
    """An attribute of `Pair` that reads and changes the control of the same name."""

    def __init__(self, parameter: Number[Reals]) -> None:
        self._parameter = parameter

    def __get__(self, pair: "Pair | None", owner: type) -> float:
        return cast(float, self if pair is None else getattr(pair._watch.pair.controls, self._parameter.name))

    def __set__(self, pair: "Pair", value: float | str) -> None:
        changed: dict[str, Any] = {self._parameter.name: single_value(self._parameter, value)}
        pair._watch.change(pair._watch.pair.controls._replace(**changed))


class Pair:
    """Two coupled networks that you advance step by step.

    A `Pair` is the same pair that the app shows for the same scenario and seed. It starts at t = 0, which is after
    the transient and before any coupling.

    Args:
        scenario: A `Scenario`, a `Network`, a preset's name, or the path of a scenario, a result or a network.
        **overrides: Parameters that override the scenario's; see `Scenario`. No parameter may be a list.

    Attributes:
        a, b: The current states of the two networks, as read-only arrays of zeros and ones. To set them, make a
            new pair with `start` and `transient=0`.
        t: The number of steps taken since the transient.
        D: The normalized Hamming distance, which is the share of sites at which the two states differ.
        q, eta: The coupling and the noise. A value that you assign applies to all later steps.
        alpha: The probability that a site follows its rule in a step. It can be assigned like q and eta.
        network: The `Network` whose rules both states follow. The rule of a held site is a constant.
        scenario: The `Scenario` from which the pair started, including its seed. No assignment changes it.

    Example:
        >>> pair = Pair("sync", n=200)
        >>> pair.q = 1
        >>> pair.advance(2).tolist(), pair.t, bool((pair.a == pair.b).all())
        ([0.0, 0.0], 2, True)
    """

    q = _Control(Parameters.q)
    eta = _Control(Parameters.eta)
    alpha = _Control(Parameters.alpha)

    def __init__(self, scenario: Source = None, **overrides: object) -> None:
        self.scenario = scenario_from(scenario, overrides).seeded()
        if lists := self.scenario.varying:
            raise InputError(f"one pair takes one value of {lists[0]}; choose it, like Pair(..., {lists[0]}=...)")
        limits.require_room_for_kernels()
        check_watchable(self.scenario)
        # This import is late so that `kntui.theory` does not load numba.
        from kntui_engine.simulate.pair.watched_pair import WatchedPair

        self._watch = WatchedPair(self.scenario.spec(), self.scenario.seed or 0, self.scenario.changes)
        finish(self._watch.start())

    @cached_property
    def network(self) -> Network:
        return network_behind(self.scenario)

    def _state(self, network: int) -> Bits:
        state: Bits = self._watch.pair.networks[network]
        state.flags.writeable = False  # The array is a copy, so writing to it would change nothing.
        return state

    @property
    def a(self) -> Bits:
        return self._state(0)

    @property
    def b(self) -> Bits:
        return self._state(1)

    @property
    def t(self) -> int:
        return self._watch.pair.t

    @property
    def D(self) -> float:
        return self._watch.differing / self._watch.model.n

    def advance(self, steps: int = 1) -> Floats:
        """Advance the pair by `steps` steps, and return the value of D after each step."""
        steps = whole_number("steps", steps, 0, Parameters.steps.high)
        limits.require_memory(16 * steps, "Take fewer steps at once.")
        counts: list[Counts] = [np.zeros(0, np.int32)]
        finish(self._watch.advance(steps, counts))
        return np.concatenate(counts) / self._watch.model.n

    def __repr__(self) -> str:
        return f"<Pair of {counted(self._watch.model.n, 'site')} at t={self.t}, q={self.q:g}, D={self.D:.4g}>"
