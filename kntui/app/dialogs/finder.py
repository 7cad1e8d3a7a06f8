"""The dialog that finds a site by its name."""

from collections.abc import Sequence
from itertools import islice

from textual.content import Content

from kntui.app.dialogs.listing import Listing

MOST_SHOWN = 300


class Finder(Listing[int]):
    def __init__(self, names: Sequence[str]) -> None:
        super().__init__("Find a site", "type a part of its name")
        self._names = names

    def matching(self, text: str) -> list[int]:
        """Return the sites whose names contain the text: exact matches first, then names that start with it."""
        wanted = text.lower()
        found = islice((site for site, name in enumerate(self._names) if wanted in name.lower()), 10 * MOST_SHOWN)

        def rank(site: int) -> tuple[bool, bool, bool]:
            name = self._names[site]
            return name != text, name.lower() != wanted, not name.lower().startswith(wanted)

        return sorted(found, key=rank)[:MOST_SHOWN]

    def row(self, item: int) -> Content:
        return Content(self._names[item])
