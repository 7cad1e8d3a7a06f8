"""The colour of each role.

A colour means one thing: blue is a site's value, orange is a difference, green is an event or the focus, and red is a
result that may be wrong. Every colour is one of the 256 that nearly all terminals have, because SSH does not tell a
program whether the terminal has more.
"""

import math
from functools import cache
from typing import Literal, NamedTuple

from rich.style import Style

from kntui.text.lines import Role

ThemeName = Literal["dark", "light"]


class Shades(NamedTuple):
    """One colour in both themes, and its numbers on a terminal that has only the 16 standard colours."""

    dark: str
    light: str
    standard_dark: int
    standard_light: int


COLOURS = {
    "background": Shades("#121212", "#ffffff", 0, 15),
    "surface": Shades("#303030", "#dadada", 0, 7),
    "text": Shades("#e4e4e4", "#1c1c1c", 15, 0),
    "dim": Shades("#949494", "#626262", 7, 0),
    "axis": Shades("#585858", "#a8a8a8", 7, 0),
    "network": Shades("#5fafd7", "#005faf", 6, 4),
    "difference": Shades("#ffaf00", "#d75f00", 11, 1),
    "area": Shades("#d78700", "#ffaf5f", 3, 3),
    "transient": Shades("#875f00", "#ffd7af", 3, 3),
    "earlier": Shades("#8787af", "#8787af", 7, 5),
    "good": Shades("#5fd7af", "#00875f", 2, 2),
    "bad": Shades("#ff5f87", "#d7005f", 9, 1),
    "pair": Shades("#af87ff", "#5f00d7", 13, 5),
    "pink": Shades("#ff87d7", "#af5f87", 5, 5),
    "yellow": Shades("#d7d787", "#878700", 11, 3),
    "rust": Shades("#ff875f", "#875f5f", 1, 6),
    "quiet difference": Shades("#af875f", "#d7af87", 3, 1),
    "quiet network": Shades("#5f87af", "#87afd7", 6, 4),
    "quiet good": Shades("#5faf87", "#5faf87", 2, 2),
    "quiet pink": Shades("#af5f87", "#d787af", 5, 5),
    "quiet yellow": Shades("#afaf5f", "#afaf5f", 11, 3),
    "quiet rust": Shades("#af5f5f", "#af8787", 1, 6),
}

SERIES_ROLES: tuple[Role, ...] = ("difference", "network", "good", "pink", "yellow", "rust")
"""The colours of a chart's series, which are close to Okabe and Ito's palette for colour-blind viewers."""
QUIET_ROLES: tuple[Role, ...] = (
    "quiet difference",
    "quiet network",
    "quiet good",
    "quiet pink",
    "quiet yellow",
    "quiet rust",
)
"""The colours of the same series while another one is chosen."""


class Ink(NamedTuple):
    colour: str
    on: str | None = None
    bold: bool = False


INKS: dict[Role, Ink] = {
    "strong": Ink("text", bold=True),
    "key": Ink("text", bold=True),
    "difference title": Ink("difference", bold=True),
    "network title": Ink("network", bold=True),
    "cursor": Ink("background", "text", bold=True),
    "input": Ink("background", "good", bold=True),
    "on": Ink("background", "network", bold=True),
    "off": Ink("text", "surface"),
    "differing": Ink("background", "difference", bold=True),
    "theory": Ink("text"),
    "theory on area": Ink("text", "area"),
    "earlier on area": Ink("surface", "area"),
}
"""The roles that are not simply the colour of the same name."""


def colour_of(name: str, theme: ThemeName) -> str:
    return COLOURS[name].dark if theme == "dark" else COLOURS[name].light


def standard_colour(rgb: tuple[int, int, int]) -> int:
    """Return the standard colour that stands in for the nearest colour of the themes."""
    candidates = [(shades.dark, shades.standard_dark) for shades in COLOURS.values()]
    candidates += [(shades.light, shades.standard_light) for shades in COLOURS.values()]
    _, number = min(candidates, key=lambda candidate: math.dist(bytes.fromhex(candidate[0][1:]), rgb))
    return number


@cache
def style_of(role: Role, theme: ThemeName) -> Style:
    ink = INKS.get(role, Ink(role))
    return Style(color=colour_of(ink.colour, theme), bgcolor=colour_of(ink.on or "background", theme), bold=ink.bold)
