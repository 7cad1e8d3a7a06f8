"""The table of fates as data: a column for each attractor and a row for each site.

Attractors that differ only in the values of free inputs share a column, and sites with the same values share a row.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from kntui.results.result import Result, Setting
from kntui.results.settings import row_setting
from kntui.studies.attractors.details import Fates
from kntui_engine.analysis.attractors.attractor import CHANGING
from kntui_engine.arrays import Bits, Integers

OFF, ON, EITHER, ABSENT = 0, 1, CHANGING + 1, CHANGING + 2
"""What a site does in a column, unless it is CHANGING. A free input is EITHER if a group has both of its values, and a
site is ABSENT if the column belongs to a smaller network.
"""
WORDS = {ON: "on", CHANGING: "changing", EITHER: "either", OFF: "off"}
MOST_ROWS_COMPARED = 2000
MOST_COLUMNS = 40
"""The most columns in sight. The order of the rows is chosen to tell this many apart."""


@dataclass(frozen=True, eq=False)
class Fate:
    """One column of the table: an attractor, or a group of attractors that differ only in free inputs."""

    rows: list[int]
    """The rows of the result that belong to the column, with the largest basin first."""
    setting: Setting
    period: int | None
    """The number of states in the cycle, or None if the states come in random order."""
    basin: float
    """The share of the starts that end here. It is NaN if it is too small to measure."""
    error: float
    values: Bits


@dataclass(frozen=True, eq=False)
class FateTable:
    fates: list[Fate]
    names: Sequence[str] | None
    """The sites' names, or None if they only have numbers."""
    free_inputs: set[int]
    site_rows: list[list[int]]
    """The sites of each row. The rows that tell the fates apart come first, and held sites have no row."""

    @cached_property
    def is_grouped(self) -> bool:
        return any(len(fate.rows) > 1 for fate in self.fates)

    @cached_property
    def is_sampled(self) -> bool:
        """True if some basin has a standard error."""
        return any(fate.basin > 0 and fate.error > 0 for fate in self.fates)

    def column_of(self, row: int | None) -> int | None:
        """Return the number of the column that holds a row of the result."""
        return None if row is None else next(number for number, fate in enumerate(self.fates) if row in fate.rows)


def as_values(text: str) -> Bits:
    """Return the states or patterns in a text as numbers, indexed [state, site]. A * becomes CHANGING."""
    words = text.removesuffix("...").replace("*", str(CHANGING)).split()
    return np.frombuffer("".join(words).encode(), np.uint8).reshape(len(words), -1) - np.uint8(ord("0"))


def _shared(values: Bits, otherwise: int) -> Bits:
    """Return each site's value if it is the same in all rows, and `otherwise` if it is not."""
    return np.where((values != values[0]).any(axis=0), otherwise, values[0]).astype(np.uint8)


def _fate(result: Result, number: int, rows: list[int], n: int) -> Fate:
    details, first = result.details_as(Fates), rows[0]
    of_rows = [_shared(as_values(details.patterns.get(row, result["states"][row])), CHANGING) for row in rows]
    values = np.full(n, ABSENT, np.uint8)
    values[: len(of_rows[0])] = _shared(np.array(of_rows), EITHER)
    alone = float(result["basin"][first]), float(result["basin_sem"][first])
    basin, error = alone if len(rows) == 1 else details.joint_basins.get(number, (math.nan, math.nan))
    length = float(result["length"][first])
    return Fate(rows, row_setting(result, first), None if math.isnan(length) else int(length), basin, error, values)


def fate_numbers(result: Result) -> Integers:
    """Return the column `fate`, whose name ends in underscores if a site has that name."""
    sites = result.scenario.network.rules.names if result.scenario.network else ()
    return result[min((name for name in result if name.rstrip("_") == "fate"), key=lambda name: name in sites)]


def _site_rows(fates: list[Fate], free_inputs: list[int], held: Collection[int]) -> list[list[int]]:
    """Group the sites by their values. Each of the first rows parts as many fates as it can that still look alike."""
    values = np.array([fate.values for fate in fates]).T
    groups = defaultdict(list)
    for site in sorted(range(len(values)), key=set(free_inputs).__contains__, reverse=True):
        if site not in held:
            groups[values[site].tobytes()].append(site)
    rows = sorted(groups.values(), key=lambda sites: (np.ptp(values[sites[0]]) == 0, len(sites)))
    shown = values[[sites[0] for sites in rows[:MOST_ROWS_COMPARED]], :MOST_COLUMNS]
    parts = shown[:, :, None] != shown[:, None, :]
    first: list[int] = []
    while parts.any():
        first.append(int(parts.sum(axis=(1, 2)).argmax()))
        parts &= ~parts[first[-1]]
    return [rows[row] for row in first] + [sites for row, sites in enumerate(rows) if row not in first]


@lru_cache(maxsize=2)
def fate_table(result: Result) -> FateTable:
    """Return the table of a result of `attractors`. It is cached, because the screen draws it at every key press."""
    network = result.scenario.network
    n = max(case.spec().n for case in result.scenario.cases())
    rows_of = defaultdict(list)
    for row, number in enumerate(fate_numbers(result).tolist()):
        rows_of[number].append(row)
    fates = [_fate(result, number, rows_of[number], n) for number in sorted(rows_of)]
    held = result.scenario.spec().model.held_sites if network else {}
    free_inputs = [site for site in network.rules.input_sites if site not in held] if network else []
    site_rows = _site_rows(fates, free_inputs, held) if fates else []
    return FateTable(fates, network.rules.names if network else None, set(free_inputs), site_rows)
