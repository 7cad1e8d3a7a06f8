"""The kinds of parameter for a given network: the network itself, its held sites and its coupled sites."""

import csv
import os
from collections.abc import Iterable, Mapping

from kntui.errors import InputError, did_you_mean, quoted
from kntui.networks import limits
from kntui.networks.network import Network, network_of
from kntui.scenarios.kinds import Parameter
from kntui_engine.models.given import listed

Holds = tuple[tuple[str, int], ...]
ALL, NONE = "all", "none"
MOST_NAMES_COMPARED = 5000
SITE_VALUES = {"0": 0, "1": 1, "false": 0, "true": 1, "off": 0, "on": 1}


def is_path(raw: object) -> bool:
    """Return True if the value names a file. Text that contains a line break is taken as the rules themselves."""
    return isinstance(raw, os.PathLike) or (isinstance(raw, str) and "\n" not in raw)


class SavedRules(str):
    """The text of a network's rules, as it stands inside a scenario file."""


class NetworkSource(Parameter[Network | None]):
    metavar = "FILE"
    allowed = ".bnet, rules as text, or SBML-qual"

    def _read(self, raw: object) -> Network:
        if isinstance(raw, Network):
            if not 1 <= raw.n <= limits.SITES:
                raise ValueError(f"must have from 1 to {limits.SITES:,} sites, not {raw.n:,}")
            return raw
        if isinstance(raw, Mapping):
            from kntui.networks.arrays import unpacked  # This import is late because it loads numpy.

            return network_of(unpacked(raw))
        if not isinstance(raw, str | os.PathLike) or not raw:
            raise ValueError(f"must be a file's path or a kntui.Network, not {quoted(raw)}")
        if isinstance(raw, os.PathLike) or is_path(raw):
            return Network.read(raw)
        from kntui.networks.rule_text import parse_rules  # This import is late to save start-up time.

        text = raw.encode(errors="replace").decode().replace("\r\n", "\n").replace("\r", "\n")
        try:
            return network_of(parse_rules(text, "network: in its rules, ", isinstance(raw, SavedRules)), text)
        except InputError as error:
            raise ValueError(f"in its rules, {error}") from None

    def spelled(self, value: Network) -> str:
        return value.path or f"{value.n:,} sites"

    def as_data(self, value: Network) -> object:
        """Return the rules themselves, so that a saved scenario does not depend on the network's file."""
        if value.text is not None:
            return value.text.removesuffix("\n") + "\n"
        from kntui.networks.arrays import packed
        from kntui.networks.bnet import bnet_lines
        from kntui_engine.rules.table_rules import TableRules

        return packed(value.rules) if isinstance(value.rules, TableRules) else "\n".join(bnet_lines(value.rules)) + "\n"

    def for_engine(self, value: Network) -> object:
        return value.rules


def _items(raw: object) -> list[str]:
    """Return the items of a list or of comma-separated text. An item that contains a comma needs double quotes."""
    if isinstance(raw, str):
        try:
            return [item for item in next(csv.reader([raw.strip()], skipinitialspace=True)) if item.strip()]
        except csv.Error:
            raise ValueError("must be names with commas between them, on one line") from None
    if isinstance(raw, Iterable) and not isinstance(raw, Mapping):
        items = list(raw)
        if all(isinstance(item, str) for item in items):
            return list(map(str, items))
    raise ValueError(f"must be the names of sites, not {quoted(raw)}")


def _joined(items: Iterable[str]) -> str:
    """Return the items as comma-separated text that `_items` can read back, or "none" if there are no items."""

    def needs_quotes(item: str) -> bool:
        return item.lower() in (ALL, NONE) or "," in item or '"' in item

    return ",".join('"' + item.replace('"', '""') + '"' if needs_quotes(item) else item for item in items) or NONE


def _is_word(raw: object, word: str) -> bool:
    return isinstance(raw, str) and raw.strip().lower() == word


class HeldSites(Parameter[Holds]):
    metavar = "NAME=0,..."
    allowed = "like CycD=1,Rb=0, or none"

    def _read(self, raw: object) -> Holds:
        held: dict[str, int] = {}
        for name, value in self._pairs(raw):
            bit = SITE_VALUES.get(str(value).strip().lower())
            if bit is None or not isinstance(name, str) or not name.strip():
                raise ValueError("give each site a name and 0 or 1, like CycD=1,Rb=0")
            if held.setdefault(name.strip(), bit) != bit:
                raise ValueError(f"{quoted(name)} is held at both 0 and 1; keep one")
        return tuple(sorted(held.items()))

    @staticmethod
    def _pairs(raw: object) -> Iterable[tuple[object, object]]:
        if isinstance(raw, Mapping):
            return raw.items()
        if isinstance(raw, tuple | list) and all(isinstance(pair, tuple) and len(pair) == 2 for pair in raw):
            return raw
        return [] if _is_word(raw, NONE) else [item.rpartition("=")[::2] for item in _items(raw)]

    def spelled(self, value: Holds) -> str:
        return _joined(f"{name}={bit}" for name, bit in value)

    def as_data(self, value: Holds) -> object:
        return dict(value)


class CoupledSites(Parameter[tuple[str, ...] | None]):
    metavar = "NAME,..."
    allowed = "like Gata1,Pu1, or all, or none"

    def _read(self, raw: object) -> tuple[str, ...] | None:
        if _is_word(raw, ALL):
            return None
        return () if _is_word(raw, NONE) else tuple(dict.fromkeys(name.strip() for name in _items(raw)))

    def spelled(self, value: object) -> str:
        return _joined(value) if isinstance(value, tuple) else ALL


def check_names(key: str, names: Iterable[str], network: Network) -> None:
    """Raise `InputError` for the parameter `key` if any of the names is not a site of the network."""
    rules = network.rules
    for name in names:
        if name not in rules.site_named:
            hint = (
                did_you_mean(name, rules.names[:MOST_NAMES_COMPARED]).strip() or f"The sites are {listed(rules.names)}."
            )
            raise InputError(f"{key}: no site is named {quoted(name)}. {hint}", key)
