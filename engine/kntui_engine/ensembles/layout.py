"""Which pair of a block has which value of q."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from kntui_engine.arrays import Integers


class BlockLayout(NamedTuple):
    """A row is the pairs of one group that are at one level. They are adjacent, and are summed together."""

    couplings: tuple[tuple[float, ...], ...]
    """By group and pair."""
    level_of_pair: Integers
    level_of_row: Integers
    row_starts: Integers
    """With the end of the last row."""


@lru_cache(maxsize=256)
def layout(couplings: tuple[float, ...], first_level: int, pairs: int, group_size: int) -> BlockLayout:
    """The pairs take the levels in turn. Each group is then sorted."""
    levels = len(couplings)
    numbers = np.arange(pairs)
    places = np.sort(numbers // group_size * levels + (first_level + numbers) % levels)
    rows, starts = np.unique(places, return_index=True)
    values = [couplings[level] for level in (places % levels).tolist()]
    groups = tuple(tuple(values[first : first + group_size]) for first in range(0, pairs, group_size))
    return BlockLayout(groups, places % levels, rows % levels, np.append(starts, pairs))
