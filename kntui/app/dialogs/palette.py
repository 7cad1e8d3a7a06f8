"""The command palette, which finds any action by its name."""

from collections.abc import Callable
from dataclasses import dataclass

from textual.content import Content

from kntui.app.dialogs.listing import Listing


@dataclass(frozen=True)
class PaletteEntry:
    text: str
    run: Callable[[], object]
    key: str = ""


class Palette(Listing[PaletteEntry]):
    def __init__(self, entries: list[PaletteEntry]) -> None:
        super().__init__("Commands", "type a part of a command")
        self._entries = entries

    def matching(self, text: str) -> list[PaletteEntry]:
        words = text.lower().split()
        return [entry for entry in self._entries if all(word in entry.text.lower() for word in words)]

    def row(self, item: PaletteEntry) -> Content:
        return Content.assemble((f"{item.key:8}", "bold"), item.text)
