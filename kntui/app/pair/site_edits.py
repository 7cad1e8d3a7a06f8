"""The edits of one named site: holding it, which continues from the present states of A and B, and coupling it.

The held sites are a part of the model, so a change of them starts a new run. That run's scenario has the present states
as its `start` and no transient. It can therefore be saved, repeated and studied like any other scenario.
"""

from dataclasses import dataclass

from kntui.app.pair.frame import Frame
from kntui.app.pair.interventions import Intervention
from kntui.scenarios.scenario import Scenario
from kntui.studies.run.events import KINDS_OF_HOLD, KindOfHold

RELEASE = KindOfHold("release", "released", "")


@dataclass(frozen=True)
class Branch:
    """The moment at which the held sites were changed, and from which the run on screen starts."""

    before: Scenario
    """The scenario of the earlier run."""
    frame: Frame
    """The last frame of the earlier run."""
    beginning: dict[str, object]
    """The transient and the flip that were given before the first change of the held sites."""

    def is_start_of(self, scenario: Scenario) -> bool:
        return scenario.start == self.frame.states and scenario.transient == 0

    def intervention(self, scenario: Scenario) -> Intervention:
        """Return the change that leads from the earlier run to this scenario."""
        assert self.frame.latest_steps is not None
        old, new = dict(self.before.hold), dict(scenario.hold)
        changed = [name for name in old | new if old.get(name) != new.get(name)]
        kinds = {name: KINDS_OF_HOLD[new[name]] if name in new else RELEASE for name in changed}
        return Intervention(kinds, self.frame.latest_steps)


def with_coupling_toggled(scenario: Scenario, name: str) -> Scenario:
    """Return the scenario with the named site added to the coupled sites, or removed from them."""
    assert scenario.network is not None
    names = scenario.network.names
    chosen = set(names if scenario.coupled is None else scenario.coupled) ^ {name}
    coupled = None if len(chosen) == len(names) else [other for other in names if other in chosen]
    return scenario.replace(coupled=coupled, changes=None)


def with_only_coupled(scenario: Scenario, name: str) -> Scenario:
    """Return the scenario with only the named site coupled, or with all sites coupled if that is already the case."""
    return scenario.replace(coupled=None if scenario.coupled == (name,) else [name], changes=None)
