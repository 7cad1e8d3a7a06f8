"""The app's colours as Textual themes, and the settings file that remembers the chosen theme."""

import tomllib
from contextlib import suppress
from pathlib import Path

from textual.theme import Theme

from kntui.errors import RunError
from kntui.files.atomic import write_text
from kntui.scenarios.library import user_folder
from kntui.text.colours import COLOURS, ThemeName, colour_of


def textual_theme(name: ThemeName) -> Theme:
    colours = {colour: colour_of(colour, name) for colour in COLOURS}
    variables = {
        "scrollbar": colours["axis"],
        "scrollbar-background": colours["background"],
        "border-blurred": colours["axis"],
        "text-muted": colours["dim"],
    }
    for cursor in ("block-cursor", "block-cursor-blurred", "input-cursor"):
        variables[f"{cursor}-background"] = colours["good"]
        variables[f"{cursor}-foreground"] = colours["background"]
        variables[f"{cursor}-text-style"] = "none"
    return Theme(
        f"kntui-{name}",
        primary=colours["good"],
        warning=colours["bad"],
        error=colours["bad"],
        foreground=colours["text"],
        background=colours["background"],
        surface=colours["surface"],
        panel=colours["surface"],
        dark=name == "dark",
        variables=variables,
    )


def _settings_file() -> Path:
    return user_folder() / "settings"


def remembered_theme() -> ThemeName:
    with suppress(OSError, ValueError):
        settings = tomllib.loads(_settings_file().read_text("utf-8-sig"))
        if settings.get("theme") == "light":
            return "light"
    return "dark"


def remember_theme(name: ThemeName) -> bool:
    """Save the theme's name in the settings file. Return False if the file cannot be written."""
    try:
        _settings_file().parent.mkdir(parents=True, exist_ok=True)
        write_text(_settings_file(), f'format = 1\ntheme = "{name}"\n')
    except (OSError, RunError):
        return False
    return True
