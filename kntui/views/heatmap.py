"""A picture's panel as glyphs. One colour per line, and glyphs for the values, keep a frame to a few kilobytes."""

from itertools import groupby

import numpy as np

from kntui.text.lines import Lines, Role
from kntui.text.look import Look
from kntui_engine.arrays import Flags, Integers
from kntui_engine.watching.heatmaps.picture import DIFFERENCE, SOLID, Picture

QUADRANTS = " ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█"
SHADES = " ░▒▓█"
PLAIN_SHADES = " .:*#"


def _strings(numbers: Integers, glyphs: str) -> list[str]:
    return ["".join(row) for row in np.array(list(glyphs))[numbers].tolist()]


def _dot_rows(dots: Flags, side: int) -> list[str]:
    on = dots.astype(np.int64)
    if side == 1:
        return _strings(on, " #")
    upper = on[::2, ::2] + 2 * on[::2, 1::2]
    lower = on[1::2, ::2] + 2 * on[1::2, 1::2]
    return _strings(upper + 4 * lower, QUADRANTS)


def heatmap(picture: Picture, number: int, look: Look) -> Lines:
    """`number` is A, B or DIFFERENCE."""
    panel = picture.panels[number]
    role: Role = "accent" if number == DIFFERENCE else "network"
    shades = PLAIN_SHADES if look.ascii else SHADES
    rows = []
    if panel.dots is not None:
        rows += _dot_rows(panel.dots, picture.viewport.dots)
    if panel.shades is not None:
        rows += _strings(panel.shades, shades)
    if not panel.solid_is_still:
        return [[(row, role)] for row in rows]
    lines: Lines = []
    for row in rows:
        runs = groupby(row, lambda glyph: glyph == shades[SOLID])
        lines.append([("".join(run), "core" if still else role) for still, run in runs])
    return lines
