"""Finds fonts for a title in a script that matplotlib's own font lacks."""

from contextlib import suppress

from matplotlib.font_manager import FontProperties, findfont, findSystemFonts, fontManager, get_font

OWN_FONT = "DejaVu Sans"


def _lacking(path: str, characters: set[str]) -> set[str]:
    font = get_font(path)
    return {character for character in characters if not font.get_char_index(ord(character))}


def fonts_for(text: str) -> tuple[list[str], set[str]]:
    """Font families to try in order, and the characters that none of them has."""
    families = [OWN_FONT]
    missing = _lacking(findfont(FontProperties(family=[OWN_FONT])), set(text))
    candidates = findSystemFonts() if missing else []
    for path in sorted(candidates, key=lambda path: ("Regular" not in path, path)):
        with suppress(OSError, RuntimeError, ValueError):  # a font that matplotlib cannot read
            still_missing = _lacking(path, missing)
            if still_missing != missing and get_font(path).scalable:
                fontManager.addfont(path)  # its list may be older than the font
                families.append(get_font(path).family_name)
                missing = still_missing
        if not missing:
            break
    return families, missing
