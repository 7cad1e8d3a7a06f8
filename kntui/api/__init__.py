"""What `import kntui` exports."""

from kntui.api.commands import attractors, critical, network, run, sites, sweep, theory
from kntui.api.pair import Pair
from kntui.api.table import Table
from kntui.errors import InputError
from kntui.networks.network import Network
from kntui.scenarios.library import load
from kntui.scenarios.scenario import Scenario

__all__ = [
    "InputError",
    "Network",
    "Pair",
    "Scenario",
    "Table",
    "attractors",
    "critical",
    "load",
    "network",
    "run",
    "sites",
    "sweep",
    "theory",
]
