"""Deriving a pair from a study, and a given network from a seed."""

from kntui.networks.network import Network, network_of
from kntui.scenarios import limits
from kntui.scenarios.scenario import Scenario
from kntui_engine.spec import PairSpec

NOT_CARRIED_OVER = dict.fromkeys(("x", "y", "inset", "guide", "fit_above", "changes", "inspect", "pace"))
BYTES_PER_TABLE_ENTRY = 16


def pair_of(study: Scenario, setting: dict[str, float]) -> Scenario:
    """Return the pair that has the values in `setting`, and the first value of every other list."""
    values = {name: study.values(name)[0] for name in study.varying} | setting
    return study.replace(**values, **NOT_CARRIED_OVER, study=None, scale=None, realizations=None)


def with_next_hold(scenario: Scenario, name: str) -> Scenario:
    """Return the scenario with the named site in the next state of the cycle: free, held at 0, held at 1."""
    hold = dict(scenario.hold)
    if name not in hold:
        hold[name] = 0
    elif hold.pop(name) == 0:
        hold[name] = 1
    return scenario.replace(hold=hold or None, changes=None)


def check_watchable(scenario: Scenario) -> None:
    """Raise `InputError` if there is too little memory to watch the scenario's pair."""
    spec = scenario.spec()
    limits.require_memory(spec.model.pair_bytes(spec.trail_depth))


def given_spec(scenario: Scenario) -> PairSpec:
    """Return the scenario's pair with the one network that its seed draws, as a given network."""
    spec = scenario.spec()
    limits.require_memory(spec.model.drawn_entries * BYTES_PER_TABLE_ENTRY)
    return spec.on_one_network(scenario.seed or 0)


def network_behind(scenario: Scenario) -> Network:
    """Return the scenario's own network with its held sites as constants, or else the network that its seed draws."""
    own = scenario.network
    if own and scenario.hold:
        return network_of(own.rules.with_constants(scenario.spec().model.held_sites), path=own.path)
    return own or network_of(given_spec(scenario).model.realization(0))
