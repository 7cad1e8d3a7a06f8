"""Two coupled Kauffman networks, and how they synchronize.

    import kntui
    table = kntui.run(kntui.load("critical"), realizations=100)
    table["t"], table["D"], table["D_sem"]

The names below are the public API. They load on first use, so importing kntui costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from kntui.version import __version__ as __version__

__all__ = ["InputError", "Network", "Scenario", "Table", "critical", "load", "run", "sites", "sweep", "theory"]

if TYPE_CHECKING:
    from kntui.api.commands import critical, run, sites, sweep, theory
    from kntui.errors import InputError
    from kntui.scenarios.library import load
    from kntui.scenarios.scenario import Scenario
    from kntui.studies.table import Table
    from kntui_engine.models.network import Network

_HOMES = {
    "InputError": "kntui.errors",
    "Network": "kntui_engine.models.network",
    "Scenario": "kntui.scenarios.scenario",
    "Table": "kntui.studies.table",
    "load": "kntui.scenarios.library",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'kntui' has no attribute {name!r}")
    return getattr(import_module(_HOMES.get(name, "kntui.api.commands")), name)


def __dir__() -> list[str]:
    return list(__all__)
