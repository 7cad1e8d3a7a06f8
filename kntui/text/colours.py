"""The colour of each role. The series follow Okabe and Ito's palette, which colour-blind viewers can tell apart."""

import math
from functools import cache
from typing import Literal

from rich.style import Style

from kntui.text.lines import Role

ThemeName = Literal["dark", "light"]

SERIES_ROLES: tuple[Role, ...] = ("series0", "series1", "series2", "series3", "series4", "series5")
SERIES_COLOURS = len(SERIES_ROLES)
THEMES: dict[ThemeName, dict[str, str]] = {
    "dark": {
        "background": "#10141c",
        "surface": "#1c2330",
        "text": "#dde3ee",
        "dim": "#97a3b6",
        "axis": "#5b6980",
        "accent": "#ffb02e",
        "network": "#56b4e9",
        "good": "#3fd6a8",
        "bad": "#ff8a5c",
        "theory": "#e8e8e8",
        "pair": "#b9a4ff",
        "series": "#ffb02e #56b4e9 #3fd6a8 #f08fc4 #f0e442 #ff7043",
    },
    "light": {
        "background": "#ffffff",
        "surface": "#e8ecf2",
        "text": "#1a202c",
        "dim": "#545f70",
        "axis": "#8793a5",
        "accent": "#c24f00",
        "network": "#0072b2",
        "good": "#007a59",
        "bad": "#b3261e",
        "theory": "#202020",
        "pair": "#6a4bd0",
        "series": "#c24f00 #0072b2 #008761 #b8508c #8a7400 #3b93c6",
    },
}

STANDARD_COLOURS: dict[ThemeName, dict[str, int | tuple[int, ...]]] = {
    "dark": {
        "background": 0,
        "surface": 0,
        "text": 15,
        "dim": 7,
        "axis": 7,
        "bad": 9,
        "pair": 13,
        "series": (3, 6, 2, 5, 11, 9),
    },
    "light": {
        "background": 15,
        "surface": 7,
        "text": 0,
        "dim": 0,
        "axis": 0,
        "bad": 1,
        "pair": 5,
        "series": (1, 4, 2, 5, 3, 6),
    },
}
"""The colour numbers for terminals with 16 colours, where the nearest matches would look alike or be invisible."""


@cache
def _standard_numbers() -> list[tuple[bytes, int]]:
    """Return the themes' colours as RGB bytes, each paired with its number among the 16 standard colours."""
    pairs = []
    for theme, entries in STANDARD_COLOURS.items():
        for name, entry in entries.items():
            numbers = entry if isinstance(entry, tuple) else (entry,)
            for colour, number in zip(THEMES[theme][name].split(), numbers, strict=True):
                pairs.append((bytes.fromhex(colour.removeprefix("#")), number))
    return pairs


def standard_colour(rgb: tuple[int, int, int]) -> int:
    """Return the standard colour number assigned to the theme colour that is nearest to `rgb`."""
    _, number = min(_standard_numbers(), key=lambda pair: math.dist(pair[0], rgb))
    return number


@cache
def style_of(role: Role, theme: ThemeName) -> Style:
    colours = THEMES[theme]
    if role in SERIES_ROLES:
        palette = colours["series"].split()
        return Style(color=palette[SERIES_ROLES.index(role)])
    derived = {
        "strong": Style(color=colours["text"], bold=True),
        "key": Style(color=colours["accent"], bold=True),
        "cursor": Style(color=colours["text"], reverse=True),
        "input": Style(color=colours["good"], bold=True, reverse=True),
        "mark": Style(color=colours["good"]),
    }
    if role in derived:
        return derived[role]
    return Style(color=colours[role])
