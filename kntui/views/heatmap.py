"""A picture as glyphs. One colour a line and glyphs for the values keep a frame to a few kilobytes."""

from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from kntui.text.lines import Lines
from kntui.text.look import Look
from kntui_engine.arrays import Floats
from kntui_engine.watching.pictures import Picture

QUADRANTS = " ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█"
SHADES, PLAIN_SHADES = " ░▒▓█", " .:*#"
DIFFERENCE = 2
FEW_SITES = 24


def _strings(levels: NDArray[np.integer], glyphs: str) -> list[str]:
    return ["".join(row) for row in np.array(list(glyphs))[levels].tolist()]


def _dot_rows(dots: NDArray[np.bool_], side: int) -> list[str]:
    if side == 1:
        return _strings(dots.astype(int), " #")
    return _strings(dots[::2, ::2] + 2 * dots[::2, 1::2] + 4 * dots[1::2, ::2] + 8 * dots[1::2, 1::2], QUADRANTS)


def _shade_range(picture: Picture, panel: int) -> tuple[float, float] | None:
    """Large bins all lie near their mean, so their shades span its fluctuations. A and B share a range."""
    if picture.cells is None or picture.sites_per_cell < FEW_SITES:
        return None
    shares = picture.cells[DIFFERENCE if panel == DIFFERENCE else 0]
    mean, spread = float(np.nanmean(shares)), 2.5 * float(np.nanstd(shares))
    return (max(mean - spread, 0.0), min(mean + spread, 1.0)) if spread > 1e-9 else None


def _levels(picture: Picture, shares: Floats, panel: int) -> NDArray[np.integer]:
    if picture.still is not None and panel != DIFFERENCE:
        return np.where(picture.still[panel] >= 0.5, 4, np.searchsorted([-0.5, 0.45], np.nan_to_num(shares, nan=-1)))
    stretched, shares = _shade_range(picture, panel), np.nan_to_num(shares)
    low, high = stretched or (0.0, 1.0)
    scaled = (shares - low) / (high - low)
    if panel != DIFFERENCE:
        return np.clip(scaled * 5, 0, 4).astype(int)
    levels = 1 + np.searchsorted([0.5, 0.8] if stretched else [0.12, 0.3, 0.6], scaled)
    return np.where(shares > 0, levels, 0)  # only a bin with no difference at all is blank


def heatmap(picture: Picture, panel: int, look: Look) -> Lines:
    """Panel 0 is network A, 1 is B, and 2 their difference."""
    role, shades = "accent" if panel == DIFFERENCE else "network", PLAIN_SHADES if look.ascii else SHADES
    rows = [] if picture.dots is None else _dot_rows(picture.dots[panel], picture.viewport.dots)
    if picture.cells is not None:
        rows += _strings(_levels(picture, picture.cells[panel], panel), shades)
    if picture.still is None or panel == DIFFERENCE:
        return [[(row, role)] for row in rows]
    runs = (groupby(row, lambda glyph: glyph == shades[-1]) for row in rows)
    return [[("".join(run), "core" if still else role) for still, run in row] for row in runs]


def captions(picture: Picture, panel: int) -> list[str]:
    """What a glyph stands for, from the fullest wording to the shortest."""
    per_cell = f"{picture.sites_per_cell:,.0f}" if picture.sites_per_cell >= 10 else f"{picture.sites_per_cell:.2g}"
    binned = f"{per_cell} sites a cell"
    if picture.core is not None:
        what = f"█ stable core {picture.core[panel]:.1%}" if panel < DIFFERENCE else f"last {picture.steps} steps"
        return (
            [
                f"{what} · {binned}",
                f"{what} · binned",
                binned if panel == DIFFERENCE else what,
                what.replace("stable ", ""),
            ]
            if picture.sites_per_cell > 1
            else [what]
        )
    if picture.window:
        first, last = picture.window
        return [
            f"sites {first}-{last} · last row: all, binned",
            f"sites {first}-{last} · last row: all",
            f"{first}-{last}, then all",
            "middle, all",
        ]
    if picture.dots is not None:
        return (
            ["sites across, time down", "time runs down"]
            if picture.viewport.view == "spacetime"
            else ["one tile a site"]
        )
    stretched, verb = _shade_range(picture, panel), "differ" if panel == DIFFERENCE else "on"
    low, high = (f"{100 * end:.2g}" if end < 0.995 else "100" for end in stretched or (0.0, 1.0))
    scale = "blank: all equal" if panel == DIFFERENCE and not stretched else f"{low}-{high}% {verb}"
    return [f"{binned} · {scale}", binned, f"binned by {per_cell}"]
