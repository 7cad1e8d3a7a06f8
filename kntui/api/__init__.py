"""The classes and functions that `import kntui` exports. The functions that run studies are in `commands`."""

from kntui.api.pair import Pair
from kntui.api.table import Table
from kntui.errors import InputError
from kntui.networks.network import Network
from kntui.scenarios.library import load
from kntui.scenarios.scenario import Scenario

__all__ = ["InputError", "Network", "Pair", "Scenario", "Table", "load"]
