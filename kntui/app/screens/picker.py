"""The dialog in which the user picks a preset or a file."""

import os
from itertools import islice
from pathlib import Path

from textual.content import Content

from kntui.app.screens.listing import Listing
from kntui.errors import printable
from kntui.files.atomic import user_path
from kntui.scenarios.files import NETWORK_SUFFIXES, SCENARIO_SUFFIXES
from kntui.scenarios.library import Preset
from kntui.text.lines import Lines, wrapped

MOST_ENTRIES_READ = 5000
MOST_FILES = 200


def _is_folder(path: Path) -> bool:
    return os.path.isdir(user_path(path))


def files_for(typed: str) -> list[Path]:
    """Return the files and folders that could complete a partly typed path.

    If nothing is typed, return the network files in the current folder.
    """
    folder, start = os.path.split(typed)
    try:
        with os.scandir(user_path(folder or ".")) as entries:
            names = sorted(entry.name for entry in islice(entries, MOST_ENTRIES_READ))
    except (OSError, ValueError):
        return []
    suffixes = NETWORK_SUFFIXES + SCENARIO_SUFFIXES + (".txt",) if typed else NETWORK_SUFFIXES
    found = []
    for name in names:
        if name.lower().startswith(start.lower()) and (start or not name.startswith(".")):
            path = Path(folder, name)
            if name == start or name.lower().endswith(suffixes) or (typed and _is_folder(path)):
                found.append(path)
    return found[:MOST_FILES]


def matching(presets: list[Preset], typed: str) -> list[Preset]:
    """Return the presets that match the typed text: first by name, then by title, then by description."""
    typed = typed.strip().lower()

    def holds_every_word(text: str) -> bool:
        return all(word in text.lower() for word in typed.split())

    def matches(preset: Preset) -> list[bool]:
        title = preset.scenario.title if preset.scenario else ""
        description = preset.scenario.description if preset.scenario else ""
        return [
            preset.name.lower() == typed,
            preset.name.lower().startswith(typed),
            holds_every_word(preset.name),
            holds_every_word(f"{preset.name} {title}"),
            holds_every_word(f"{preset.name} {title} {description}"),
        ]

    found = [preset for preset in presets if any(matches(preset))]
    return sorted(found, key=lambda preset: matches(preset).index(True))


class Picker(Listing[Preset | Path]):
    def __init__(self, tour: Preset, presets: list[Preset]) -> None:
        super().__init__("Presets and files", "type to filter, or the path of a network file", first=1)
        self._presets = [tour, *presets]

    def matching(self, text: str) -> list[Preset | Path]:
        return [*matching(self._presets, text), *files_for(text)]

    def row(self, item: Preset | Path) -> Content:
        if isinstance(item, Path):
            return Content.assemble("  ", (printable(item.name) + (os.sep if _is_folder(item) else ""), "bold"))
        number = self._presets.index(item)
        key = "T123456789"[number : number + 1].ljust(2)
        title = printable(item.scenario.title) if item.scenario else "cannot be read"
        return Content.assemble(key, (f"{printable(item.name):10} ", "bold"), title)

    def description(self, item: Preset | Path | None, width: int) -> Lines:
        if item is None:
            return wrapped("No preset or file matches.", width, "bad")
        if isinstance(item, Path):
            return wrapped("Enter looks into this folder." if _is_folder(item) else "Enter opens this file.", width)
        text = printable(item.scenario.description) if item.scenario else ""
        return wrapped(item.problem, width, "bad") + wrapped(text, width)

    def choose(self, item: Preset | Path) -> None:
        if isinstance(item, Path) and _is_folder(item):
            self.typed.value = f"{item}{os.sep}"
            self.typed.cursor_position = len(self.typed.value)
        elif isinstance(item, Path) or item.scenario:
            self.answer(item)
