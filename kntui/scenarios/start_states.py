"""The parameter `start`, which gives the states of A and B as digits, or gives some of their sites by name.

The value is a text for A and a text for B. Each text is a digit for each site, or items like "Ana=1 Bel=0", or empty.
A * in place of a digit stands for a site that starts at random.
"""

import re
from collections.abc import Collection, Mapping

from kntui.errors import InputError, quoted
from kntui.networks.network import Network
from kntui.scenarios.kinds import Parameter
from kntui.scenarios.network_kinds import SITE_VALUES, check_names
from kntui_engine.spec import DRAWN_DIGIT

Start = tuple[str, ...]
RANDOM = "random"
EXPECTED = 'must be the states of A and B with a comma between them, like "0110,1010" or "Ana=1 Bel=0, Ana=0"'
_QUOTED = r'"(?P<quoted>(?:[^"]|"")*+)"'
_ITEM = re.compile(rf'\s*+(?:{_QUOTED}|(?P<plain>[^",=][^,=]*+))(?:\s*+=\s*+(?P<value>[^\s,]++))?\s*+')
"""The pattern of name=value. Double quotes may enclose the name, or the whole item as they do in `hold`."""


def _is_digits(text: str) -> bool:
    return bool(text) and not text.strip("01" + DRAWN_DIGIT)


def _two_sides(text: str) -> list[str]:
    """Split the text at the first comma that is not inside a quoted item."""
    end = 0
    while item := _ITEM.match(text, end):
        end = item.end()
    comma = text.find(",", end)
    return [text] if comma < 0 else [text[:comma], text[comma + 1 :]]


def _named_values(side: str) -> dict[str, int]:
    """Return the value of each site that one side of `start` names. A side of digits names no site."""
    values: dict[str, int] = {}
    end = 0
    while end < len(side) and not (end == 0 and _is_digits(side)):
        item = _ITEM.match(side, end)
        if not item:
            raise ValueError(f"{EXPECTED}. Put spaces between the sites of one network")
        end = item.end()
        name, value = item["plain"] or item["quoted"].replace('""', '"'), item["value"]
        if value is None:
            name, _, value = name.rpartition("=")
        name = name.strip()
        if not name:
            raise ValueError(EXPECTED)
        bit = SITE_VALUES.get(value.strip().lower())
        if bit is None:
            raise ValueError(f"{quoted(name)} must be 0 or 1, not {quoted(value)}")
        if values.setdefault(name, bit) != bit:
            raise ValueError(f"{quoted(name)} is set to both 0 and 1 in one network; keep one")
    return values


def _written(values: Mapping[str, int]) -> str:
    """Return the text of one side that names these sites."""

    def protected(name: str) -> str:
        return '"' + name.replace('"', '""') + '"' if re.search(r'[\s,="]', name) else name

    return " ".join(f"{protected(name)}={bit}" for name, bit in values.items())


def _tidied(side: str) -> str:
    side = side.strip()
    if side == RANDOM:
        return ""
    return side if _is_digits(side) else _written(_named_values(side))


class StartStates(Parameter[Start]):
    """The kind of `start`. An empty value means random states."""

    metavar = "A,B"
    allowed = 'like 0110,1010 with 0, 1 or * for each site, or "Ana=1 Bel=0, Ana=0", or random'

    def _read(self, raw: object) -> Start:
        sides = _two_sides(raw.strip()) if isinstance(raw, str) else raw
        if not isinstance(sides, list | tuple) or not all(isinstance(side, str) for side in sides):
            raise ValueError(EXPECTED)
        if list(sides) in ([], [RANDOM]):
            return ()
        if len(sides) != 2:
            raise ValueError(EXPECTED)
        start = tuple(map(_tidied, sides))
        return start if any(start) else ()

    def spelled(self, value: Start) -> str:
        return ",".join(value) or RANDOM


def check_start(start: Start, sizes: Collection[float], network: Network | None, hold: Mapping[str, int]) -> None:
    """Raise `InputError` unless the start fits the network, or else drawn networks of all these sizes."""
    for side in start:
        if _is_digits(side) and set(sizes) != {len(side)}:
            raise InputError(f"start: each state must have a digit for each of the {min(sizes):,} sites", "start")
        if values := _named_values(side):
            if network is None:
                message = "start: the sites of a random network have no names; give a digit for each site, or a network"
                raise InputError(message, "start")
            check_names("start", values, network)
            for name, bit in values.items():
                if hold.get(name, bit) != bit:
                    message = f"start: {quoted(name)} is held at {hold[name]}, so it cannot start at {bit}; change hold"
                    raise InputError(message, "start")


def without_sites(start: Start, names: Collection[str]) -> Start:
    """Return the start without its items for these names. A side of digits stays as it is."""

    def kept(side: str) -> str:
        return _written({name: bit for name, bit in _named_values(side).items() if name not in names})

    return tuple(side if _is_digits(side) else kept(side) for side in start)


def start_digits(start: Start, n: int, network: Network | None) -> Start:
    """Return the start as the engine takes it: a digit for each site, with DRAWN_DIGIT for a site that is not set."""

    def digits(side: str) -> str:
        sites = [DRAWN_DIGIT] * n
        if network:
            for name, bit in _named_values(side).items():
                sites[network.rules.site_named[name]] = str(bit)
        return "".join(sites)

    return tuple(side if _is_digits(side) else digits(side) for side in start)
