"""Shades for cells that each stand for a bin of sites."""

import numpy as np

from kntui_engine.arrays import Floats
from kntui_engine.watching.heatmaps.picture import DIFFERENCE, SOLID, A, B, Panel

FEW_SITES = 24


def sites_per_cell_text(sites_per_cell: float) -> str:
    return f"{sites_per_cell:,.0f}" if sites_per_cell >= 10 else f"{sites_per_cell:.2g}"


def _fluctuation_range(shares: Floats, sites_per_cell: float) -> tuple[float, float] | None:
    """Large bins all lie near their mean, so their shades span its fluctuations."""
    mean = float(np.nanmean(shares))
    spread = 2.5 * float(np.nanstd(shares))
    if sites_per_cell < FEW_SITES or spread <= 1e-9:
        return None
    return max(mean - spread, 0.0), min(mean + spread, 1.0)


def _percent(share: float) -> str:
    return f"{100 * share:.2g}" if share < 0.995 else "100"


def shaded_panel(all_shares: Floats, panel: int, sites_per_cell: float) -> Panel:
    """`all_shares` is indexed [A, B or difference; row; column]. A and B share a range of shades."""
    is_difference = panel == DIFFERENCE
    narrowed = _fluctuation_range(all_shares[DIFFERENCE if is_difference else A], sites_per_cell)
    low, high = narrowed or (0.0, 1.0)
    shares = np.nan_to_num(all_shares[panel])
    scaled = (shares - low) / (high - low)
    if is_difference:
        thresholds = [0.5, 0.8] if narrowed else [0.12, 0.3, 0.6]
        shades = np.where(shares > 0, 1 + np.searchsorted(thresholds, scaled), 0)  # blank only if all are equal
        scale = f"{_percent(low)}-{_percent(high)}% differ" if narrowed else "blank: all equal"
    else:
        shades = np.clip(scaled * (SOLID + 1), 0, SOLID).astype(int)
        scale = f"{_percent(low)}-{_percent(high)}% on"
    count = sites_per_cell_text(sites_per_cell)
    return Panel([f"{count} sites per cell · {scale}", f"{count} sites per cell", f"binned by {count}"], shades=shades)


def shaded_panels(shares: Floats, sites_per_cell: float) -> list[Panel]:
    return [shaded_panel(shares, panel, sites_per_cell) for panel in (A, B, DIFFERENCE)]
