"""Shades for cells that each stand for many sites, or for many steps.

The scale is fixed, so that a panel empties as D falls. Only a share of exactly 0 is blank, so that even a single
differing site stays visible.
"""

import numpy as np

from kntui_engine.arrays import Floats, Integers

LEAST_SHARES = (0.0, 0.01, 0.05, 0.2, 0.35, 0.6)
"""The shares above which a cell gets each of the shades from TRACE to SOLID."""
LEGEND = "· <1%  : <5%  ░ <20%  ▒ more"


def shades_of(shares: Floats) -> Integers:
    return np.searchsorted(LEAST_SHARES, shares).astype(np.int64)


def binned_captions(sites_per_cell: float) -> list[str]:
    count = f"{sites_per_cell:,.0f}"
    return [
        f"all sites, {count} per cell: {LEGEND}",
        f"all sites, {count} per cell",
        f"all, {count} per cell",
        "all sites",
    ]
