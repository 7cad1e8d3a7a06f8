"""The table of fates as data: a column for each attractor and a row for each site.

Attractors that differ only in the values of free inputs share a column. Sites that are the same in every column are
set apart, since they tell no attractors apart.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from kntui.studies.attractors import Fates
from kntui.studies.result import Result, Setting
from kntui.studies.settings import row_setting
from kntui_engine.analysis.attractors.attractor import CHANGING
from kntui_engine.arrays import Bits, Integers

OFF, ON, EITHER, ABSENT = 0, 1, CHANGING + 1, CHANGING + 2
"""What a site does in a column, unless it is CHANGING. A free input is EITHER if a group has both of its values, and a
site is ABSENT if the column belongs to a smaller network.
"""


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
    free_inputs: set[int]
    telling_sites: Integers
    """The sites that differ between columns, with the free inputs last."""
    folded_sites: Integers
    """The sites that are the same in every column."""

    @cached_property
    def is_grouped(self) -> bool:
        return any(len(fate.rows) > 1 for fate in self.fates)

    @cached_property
    def largest_basin(self) -> float:
        return max((fate.basin for fate in self.fates if fate.basin > 0), default=0.0)

    @cached_property
    def is_sampled(self) -> bool:
        """True if some basin has a standard error."""
        return any(fate.basin > 0 and fate.error > 0 for fate in self.fates)

    def column_of(self, row: int | None) -> int | None:
        """Return the number of the column that holds a row of the result."""
        return None if row is None else next(number for number, fate in enumerate(self.fates) if row in fate.rows)


def _free_inputs(result: Result) -> list[int]:
    scenario = result.studied
    if scenario.network is None:
        return []
    held = scenario.spec().model.held_sites
    return [site for site in scenario.network.rules.input_sites if site not in held]


def _states_without(result: Result, row: int, sites: list[int]) -> bytes:
    """Return the states of a row's attractor with these sites blanked out."""
    width = len(result.details.values[row]) + 1
    text = result["states"][row].removesuffix("...").strip() + " "
    states = np.frombuffer(text.encode(), np.uint8).reshape(-1, width).copy()
    states[:, sites] = 0
    return states.tobytes()


def _groups(result: Result, free_inputs: list[int]) -> list[list[int]]:
    """Return the rows in groups whose attractors are equal apart from the free inputs."""
    if not free_inputs:
        return [[row] for row in range(len(result))]
    groups = defaultdict(list)
    for row in range(len(result)):
        setting = tuple(row_setting(result, row).values())
        groups[setting, _period(result, row), _states_without(result, row, free_inputs)].append(row)
    return list(groups.values())


def _period(result: Result, row: int) -> int | None:
    length = float(result["length"][row])
    return None if math.isnan(length) else int(length)


def _fate(result: Result, rows: list[int], n: int) -> Fate:
    details: Fates = result.details
    first = rows[0]
    values = details.values[first]
    basin, error = float(result["basin"][first]), float(result["basin_sem"][first])
    if len(rows) > 1:
        differs = np.ptp([details.values[row] for row in rows], axis=0) > 0
        values = np.where(differs, EITHER, values).astype(np.uint8)
        basin, error = details.joint_basin(rows)
    if len(values) < n:
        values = np.pad(values, (0, n - len(values)), constant_values=ABSENT)
    return Fate(rows, row_setting(result, first), _period(result, first), basin, error, values)


def _by_basin(fates: list[Fate]) -> list[Fate]:
    """Sort the columns of each case by their basins. A basin too small to measure comes before a basin of 0."""
    settings = list(dict.fromkeys(tuple(fate.setting.values()) for fate in fates))

    def place(fate: Fate) -> tuple[int, float]:
        return settings.index(tuple(fate.setting.values())), -math.ulp(0) if math.isnan(fate.basin) else -fate.basin

    return sorted(fates, key=place)


@lru_cache(maxsize=2)
def fate_table(result: Result) -> FateTable:
    """Return the table of a result of `attractors`. It is cached, because the screen draws it at every key press."""
    free_inputs = _free_inputs(result)
    n = max(map(len, result.details.values), default=0)
    fates = [_fate(result, rows, n) for rows in _groups(result, free_inputs)]
    if len(fates) < len(result):
        fates = _by_basin(fates)
    # A table of one column would be empty if its sites were folded away.
    is_telling = np.full(n, len(fates) == 1)
    for fate in fates[1:]:
        is_telling |= fate.values != fates[0].values
    telling = np.flatnonzero(is_telling)
    inputs_last = np.argsort(np.isin(telling, free_inputs), kind="stable")
    return FateTable(fates, set(free_inputs), telling[inputs_last], np.flatnonzero(~is_telling))
