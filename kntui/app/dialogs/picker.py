"""The dialog in which the user picks a preset or a file."""

import os
from itertools import islice
from pathlib import Path

from textual.content import Content

from kntui.app.dialogs.listing import Listing
from kntui.errors import printable
from kntui.files.atomic import user_path
from kntui.scenarios.files import NETWORK_SUFFIXES, SCENARIO_SUFFIXES
from kntui.scenarios.library import DEFAULT, DURATIONS, GROUPS, NUMBERED, Preset, group_of
from kntui.text.lines import Lines, wrapped

MOST_ENTRIES_READ = 5000
MOST_FILES = 200
FILES_GROUP = "Files"
NAME_WIDTH = 10
TITLE_WIDTH = 46
ROWS_AROUND_THE_LIST = 9
"""The rows that the border, the text box, the description and their margins take."""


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
    """Return the presets that match the typed text: by name first, then by title, description and group."""
    typed = typed.strip().lower()

    def holds_every_word(text: str) -> bool:
        return all(word in text.lower() for word in typed.split())

    def matches(preset: Preset) -> list[bool]:
        title = preset.scenario.title if preset.scenario else ""
        description = preset.scenario.description if preset.scenario else ""
        return [
            preset.name.lower() == typed,
            preset.name.lower().startswith(typed),
            holds_every_word(f"{preset.name} {title}"),
            holds_every_word(f"{preset.name} {title} {description}"),
            any(holds_every_word(heading) and preset.name in names for heading, names in GROUPS.items()),
        ]

    found = [preset for preset in presets if any(matches(preset))]
    return sorted(found, key=lambda preset: matches(preset).index(True))


class Picker(Listing[Preset | Path]):
    def __init__(self, tour: Preset, presets: list[Preset], playing: str | None) -> None:
        """Create the dialog. `playing` names the preset on screen, or is None if a file is on screen."""
        opens_on = next((preset for preset in presets if preset.name == playing), presets[0])
        super().__init__("Presets and files", "type to filter, or the path of a network file", opens_on)
        self._tour = tour
        self._presets = [tour, *presets]

    def on_mount(self) -> None:
        # The dialog is as tall as the unfiltered list needs, and keeps that height while the user types.
        self.query_one(".panel").styles.max_height = len(self.matching("")) + ROWS_AROUND_THE_LIST

    def matching(self, text: str) -> list[Preset | Path | str]:
        """Return the matching presets and files under their headings. The group with the best match comes first."""
        groups: dict[str, list[Preset | Path]] = {}
        for preset in matching(self._presets, text):
            heading = group_of(DEFAULT if preset is self._tour else preset.name)
            groups.setdefault(heading, []).append(preset)
        if files := files_for(text):
            groups[FILES_GROUP] = [*files]
        return [row for heading, items in groups.items() for row in (heading, *items)]

    def _key_of(self, preset: Preset) -> str:
        """Return the key that opens a preset from the main screen, or a space if it has no key."""
        if preset is self._tour:
            return "T"
        return str(NUMBERED.index(preset.name) + 1) if preset.name in NUMBERED else " "

    def row(self, item: Preset | Path) -> Content:
        if isinstance(item, Path):
            return Content.assemble("  ", (printable(item.name) + (os.sep if _is_folder(item) else ""), "bold"))
        name = printable(item.name).ljust(NAME_WIDTH)
        title = printable(item.scenario.title) if item.scenario else "cannot be read"
        row = Content.assemble(f"{self._key_of(item)} ", (name, "bold"), f" {title}")
        if item.name in DURATIONS:
            gap = " " * (TITLE_WIDTH - len(title) + 2)
            return Content.assemble(row, gap, (DURATIONS[item.name], "italic"))
        return row

    def description(self, item: Preset | Path, width: int) -> Lines:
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
