"""The command palette, with every key, every panel, every preset."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any, cast

from textual.await_complete import AwaitComplete
from textual.command import CommandList, CommandPalette, DiscoveryHit, Hit, Hits, Provider
from textual.content import Content
from textual.fuzzy import FuzzySearch

from kntui.app import keys
from kntui.app.screens.dialog import move_cursor
from kntui.errors import printable
from kntui.scenarios.library import presets

if TYPE_CHECKING:
    from kntui.app.app import Kntui


class Commands(Provider):
    async def startup(self) -> None:
        self._entries = list(self._all())

    def _all(self) -> Iterator[tuple[str, str, Callable[[], Any]]]:
        app = cast("Kntui", self.app)
        for key in (*app.stage.KEYS, *keys.APP):
            yield key.meaning, key.shown, partial(app.run_action, key.action, app.stage)
        yield "Take the tour", "", app.start_tour
        for name, panel in app.stage.panels().items():
            yield f"Maximize {name}", "", partial(app.stage.enlarge, panel)
        for preset in presets():
            if preset.scenario:
                yield printable(f"Preset {preset.name}: {preset.scenario.title}"), "", partial(app.open_preset, preset)

    @staticmethod
    def _label(text: str, key: str) -> Content:
        return Content.assemble((f"{key:8}", "bold"), text)

    async def discover(self) -> Hits:
        for text, key, command in self._entries:
            yield DiscoveryHit(self._label(text, key), command, text)

    async def search(self, query: str) -> Hits:
        """Not through Textual's highlighter, which would read a title's brackets as markup."""
        fuzzy = FuzzySearch()
        for text, key, command in self._entries:
            if score := fuzzy.match(query, text[:80])[0]:
                yield Hit(score, self._label(text, key), command, text)


class Palette(CommandPalette):
    def __init__(self) -> None:
        super().__init__([Commands], id="--command-palette")

    def _action_command_list(self, action: str) -> None:
        move_cursor(self.query_one(CommandList), action)

    def dismiss(self, result: None = None) -> AwaitComplete:
        """A double click or a second enter would otherwise close the screen below as well."""
        return super().dismiss(result) if self.is_active else AwaitComplete.nothing()
