"""What the watched pair is compared with: the run before it, and the distances at which it has settled."""

import math
from dataclasses import dataclass

from kntui.app.pair.frame import STEPS_FOR_A_MEAN, Frame
from kntui.scenarios.parameters import LETTERS, PHYSICAL
from kntui.scenarios.scenario import Scenario
from kntui.text.numbers import format_number

MOST_DRIFT = 0.1
"""A pair has settled if its mean D over the last quarter of the time is this close to that over the last half."""
WITHOUT_A_VALUE = {"hold": "other holds", "coupled": "other coupled sites", "network": "other network"}


def _differences(old: Scenario, new: Scenario) -> list[str]:
    """Return the names of the parameters in which two pairs differ."""
    names = [parameter.name for parameter in PHYSICAL if old.uses(parameter.name) and new.uses(parameter.name)]
    return [name for name in names if getattr(old, name) != getattr(new, name)]


def _spelled(value: object) -> str:
    return format_number(value, 3) if isinstance(value, float) else str(value)


@dataclass(frozen=True)
class EarlierRun:
    began_as: Scenario
    ended_as: Scenario
    frame: Frame

    def differences_from(self, scenario: Scenario) -> list[str]:
        """Describe each way in which this run was unlike one that starts from the scenario."""
        edited = _differences(self.began_as, self.ended_as)
        words = []
        for name in dict.fromkeys(_differences(self.began_as, scenario) + edited):
            values = [self.began_as, self.ended_as] if name in edited else [self.began_as]
            history = "→".join(_spelled(getattr(then, name)) for then in values)
            words.append(WITHOUT_A_VALUE.get(name) or f"{LETTERS.get(name, name)}={history}")
        return words + ["kicked"] * any(change.kick for change in self.frame.changes)


class SettledDistances:
    """The mean D at each q at which the pair has settled. The values last as long as nothing else is changed."""

    def __init__(self) -> None:
        self.by_coupling: dict[float, float] = {}
        self._scenario: Scenario | None = None

    def follow(self, scenario: Scenario, frame: Frame) -> None:
        """Record the pair's distance if it has settled. The scenario holds the controls in force."""
        if scenario is not self._scenario:
            if self._scenario and set(_differences(self._scenario, scenario)) - {"q"}:
                self.by_coupling = {}
            self._scenario = scenario
        if frame.trace is None or frame.controls != scenario.spec().controls:
            return
        steps = frame.t - frame.last_change
        if frame.equal_since is not None and not scenario.spec().is_noisy:
            # A pair that was equal already would stay equal at any q, which says nothing about that q.
            if frame.equal_since > frame.last_change:
                self.by_coupling[frame.controls.q] = 0.0
        elif steps >= STEPS_FOR_A_MEAN:
            _, last_half = frame.recent_mean()
            _, last_quarter = frame.trace.mean_since(frame.t - steps // 4)
            if math.isclose(last_half, last_quarter, rel_tol=MOST_DRIFT):
                self.by_coupling[frame.controls.q] = last_half
