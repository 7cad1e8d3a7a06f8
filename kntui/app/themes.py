"""The palette as Textual themes."""

from textual.theme import Theme

from kntui.text.colours import THEMES


def textual_theme(name: str) -> Theme:
    colours = THEMES[name]
    cursors = {
        f"{cursor}-{part}": value
        for cursor in ("block-cursor", "block-cursor-blurred", "input-cursor")
        for part, value in (
            ("background", colours["accent"]),
            ("foreground", colours["background"]),
            ("text-style", "none"),
        )
    }
    scrollbars = {"scrollbar": colours["axis"], "scrollbar-background": colours["background"]}
    return Theme(
        f"kntui-{name}",
        primary=colours["network"],
        accent=colours["accent"],
        warning=colours["accent"],
        error=colours["bad"],
        success=colours["good"],
        foreground=colours["text"],
        background=colours["background"],
        surface=colours["surface"],
        panel=colours["surface"],
        dark=name == "dark",
        variables=cursors | scrollbars | {"border-blurred": colours["axis"], "text-muted": colours["dim"]},
    )
