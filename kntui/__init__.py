"""Two coupled Kauffman networks, and how they synchronize.

    import kntui
    table = kntui.run(kntui.load("critical"), realizations=100)
    table["t"], table["D"], table["D_sem"]

Studies, each of which returns a `Table`:
    run         the distance D between the two networks, step by step
    sweep       its steady value, for each value of the parameters
    theory      what the models predict, with no simulation
    sites       statistics of the single sites
    critical    the critical coupling and its exponents
    network     how often each site of one network differs
    attractors  the fixed points and cycles of one network

Their input is a `Scenario`, which `load` reads from a preset or a file. A `Network` is one of your own,
from arrays or a file, and a `Pair` is stepped by hand. Bad input raises `InputError`.
These names are the public API; each loads on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from kntui.registry import STUDIES as _STUDIES
from kntui.version import __version__ as __version__

__all__ = ["InputError", "Network", "Pair", "Scenario", "Table", "load"]
__all__ += _STUDIES

if TYPE_CHECKING:
    from kntui.api import InputError, Network, Pair, Scenario, Table, load
    from kntui.api.commands import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'kntui' has no attribute {name!r}")
        return getattr(import_module("kntui.api.commands" if name in _STUDIES else "kntui.api"), name)

    def __dir__() -> list[str]:
        return list(__all__)
