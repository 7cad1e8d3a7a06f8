"""What `import kntui` exports."""

from kntui.api.commands import critical, run, sites, sweep, theory
from kntui.api.table import Table
from kntui.errors import InputError
from kntui.scenarios.library import load
from kntui.scenarios.scenario import Scenario
from kntui_engine.models.network import Network

__all__ = ["InputError", "Network", "Scenario", "Table", "critical", "load", "run", "sites", "sweep", "theory"]
