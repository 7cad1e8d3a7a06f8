"""The colours of each role. The series follow Okabe and Ito's palette, which colour-blind viewers can tell apart."""

import math
from functools import cache

from rich.style import Style

SERIES_COLOURS = 6
THEMES = {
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

STANDARD_COLOURS: dict[str, dict[str, int | tuple[int, ...]]] = {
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
"""For terminals with 16 colours, where the nearest ones would be alike or invisible."""


def standard_colour(rgb: tuple[int, int, int]) -> int:
    """The number that stands for the nearest of the themes' own colours."""
    known = [
        pair
        for theme, roles in STANDARD_COLOURS.items()
        for role, numbers in roles.items()
        for pair in zip(THEMES[theme][role].split(), numbers if isinstance(numbers, tuple) else [numbers], strict=True)
    ]
    return min(known, key=lambda pair: math.dist(bytes.fromhex(pair[0][1:]), rgb))[1]


@cache
def style_of(role: str, theme: str) -> Style:
    colours = THEMES[theme]
    if role.startswith("series"):
        return Style(color=colours["series"].split()[int(role[6:])])
    special = {
        "strong": Style(color=colours["text"], bold=True),
        "key": Style(color=colours["accent"], bold=True),
        "cursor": Style(color=colours["text"], reverse=True),
        "mark": Style(color=colours["good"]),
        "core": Style(color=colours["text"]),
    }
    return special.get(role) or Style(color=colours[role])
