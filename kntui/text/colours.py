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
    "earlier": Shades("#8787af", "#8787af", 7, 5),
    "good": Shades("#5fd7af", "#00875f", 2, 2),
    "bad": Shades("#ff5f87", "#d7005f", 9, 1),
    "pair": Shades("#af87ff", "#5f00d7", 13, 5),
    "violet": Shades("#5f00d7", "#5f00d7", 5, 5),
    "black": Shades("#121212", "#121212", 0, 0),
    "white": Shades("#ffffff", "#ffffff", 15, 15),
    "ramp0": Shades("#5f0000", "#ffd7af", 1, 11),
    "ramp1": Shades("#870000", "#ffaf87", 1, 11),
    "ramp2": Shades("#af5f00", "#ffaf5f", 3, 3),
    "ramp3": Shades("#d75f00", "#ff8700", 3, 3),
    "ramp4": Shades("#ff8700", "#ff5f00", 3, 3),
    "ramp5": Shades("#ffaf00", "#d75f00", 11, 1),
    "ramp6": Shades("#ffd787", "#af5f00", 11, 1),
    "ramp7": Shades("#ffd7af", "#870000", 11, 1),
    "ramp8": Shades("#ffffd7", "#5f0000", 15, 1),
}
RAMP = [f"ramp{step}" for step in range(9)]
"""The shades of orange for a growing difference, from the one nearest to the background to the farthest."""
BRIGHTEST_GROUNDS = {"dots": 0.68, "label": 0.5}
"""The inks that are white on a dark ground and black on a bright one, with the brightness at which they change."""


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


def _brightness(colour: str) -> float:
    red, green, blue = bytes.fromhex(colour[1:])
    return (0.3 * red + 0.59 * green + 0.11 * blue) / 255


@cache
def style_of(role: Role, theme: ThemeName) -> Style:
    name, _, ground = role.partition(" on ")
    ink = INKS.get(name, Ink(name))
    behind = colour_of(ink.on or ground or "background", theme)
    if name in BRIGHTEST_GROUNDS:
        ink = Ink("black" if _brightness(behind) > BRIGHTEST_GROUNDS[name] else "white", bold=name == "label")
    return Style(color=colour_of(ink.colour, theme), bgcolor=behind, bold=ink.bold)
