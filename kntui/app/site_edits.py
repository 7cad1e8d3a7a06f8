"""What the inspector's keys do to a given network's scenario."""

from kntui.scenarios.scenario import Scenario


def with_next_hold(scenario: Scenario, name: str) -> Scenario:
    """From free to 0, to 1, and to free again."""
    hold = dict(scenario.hold)
    if name not in hold:
        hold[name] = 0
    elif hold.pop(name) == 0:
        hold[name] = 1
    return scenario.replace(hold=hold or None, changes=None)


def with_coupling_toggled(scenario: Scenario, name: str) -> Scenario:
    assert scenario.network is not None
    names = scenario.network.names
    chosen = set(names if scenario.coupled is None else scenario.coupled) ^ {name}
    coupled = None if len(chosen) == len(names) else [other for other in names if other in chosen]
    return scenario.replace(coupled=coupled, changes=None)


def with_only_coupled(scenario: Scenario, name: str) -> Scenario:
    """If that is so already, with all sites coupled."""
    return scenario.replace(coupled=None if scenario.coupled == (name,) else [name], changes=None)
