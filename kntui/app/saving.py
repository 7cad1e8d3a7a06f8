"""Saving the scenario, the numbers or a picture of the screen from the app.

The prompt and the writers of results are imported on first use, to keep start-up fast.
"""

import os
import threading
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from pathlib import Path

from textual.app import App

from kntui.app.background import reason_for
from kntui.app.options import Origin
from kntui.errors import InputError, printable
from kntui.files.atomic import check_writable, user_path, write_text
from kntui.files.sources import check_not_among, files_read
from kntui.results.result import Result
from kntui.scenarios.library import user_folder
from kntui.scenarios.scenario import Scenario
from kntui.scenarios.writing import as_toml

Writer = Callable[[Path], list[str] | None]
"""A function that writes a file to a path. The function may return notes about what it wrote."""


def _unused_name(stem: str, suffix: str, folder: Path = Path()) -> str:
    name = stem + suffix
    numbers = count(2)
    while os.path.lexists(folder / name):
        name = f"{stem}-{next(numbers)}{suffix}"
    return name


def _scenario_path(text: str) -> Path:
    """Return a writable path for the typed name. A name without a folder goes among the user's presets."""
    path = user_path(text if text.lower().endswith(".toml") else f"{text}.toml")
    if "/" not in text and os.sep not in text:
        # If the folder cannot be made, check_writable reports the cause below.
        with suppress(OSError):
            user_folder().mkdir(parents=True, exist_ok=True)
        path = user_folder() / path
    check_writable(path)
    return path


def _result_path(text: str) -> Path:
    from kntui.output.saving import checked_format

    path = user_path(text)
    checked_format(path)
    check_not_among(files_read(), path)  # An export of this same run is worth keeping too, once it has been opened.
    if os.path.exists(path) and not os.path.isfile(path):
        raise InputError(f"{path} is not a regular file; choose another name")
    return path


class Saver:
    def __init__(self, app: App[None]) -> None:
        self._app = app
        self._threads: list[threading.Thread] = []

    @property
    def busy(self) -> bool:
        return any(thread.is_alive() for thread in self._threads)

    async def save_scenario(self, scenario: Scenario, origin: Origin) -> None:
        def write(path: Path) -> None:
            described = origin.still_describes(scenario)
            write_text(path, as_toml(scenario if described else scenario.replace(title=path.stem, description=None)))

        folder = user_folder()
        advice = f"A plain name goes to {folder} and shows up among the presets. A path, like ./mine.toml, goes there."
        suggestion = _unused_name(f"my-{origin.name.removeprefix('my-')}", ".toml", folder)
        await self._ask("Save the scenario", advice, suggestion, _scenario_path, write)

    async def export(self, result: Result, origin: Origin) -> None:
        from kntui.output.saving import save_result

        advice = "End the name in .csv or .json for the numbers, or in .png, .svg or .pdf for a figure."
        suggestion = _unused_name(origin.name, ".csv")
        await self._ask("Export", advice, suggestion, _result_path, lambda path: save_result(result, path))

    def grab_screen(self) -> None:
        picture = self._app.export_screenshot(title="kntui", simplify=True)
        self._write(Path(_unused_name("kntui", ".svg")), lambda path: write_text(path, picture))

    async def _ask(
        self, title: str, advice: str, suggestion: str, resolve: Callable[[str], Path], write: Writer
    ) -> None:
        from kntui.app.dialogs.prompt import Prompt

        def answered(path: Path | None) -> None:
            if path:
                self._write(path, write)

        await self._app.push_screen(Prompt(title, advice, suggestion, resolve), answered)

    def _write(self, path: Path, write: Writer) -> None:
        """Write the file on a separate thread, so that a long export does not freeze the screen."""

        def work() -> None:
            try:
                notes = write(path) or []
                self._app.notify(printable(" ".join([f"Saved {path}", *notes])), markup=False)
            except Exception as error:
                self._app.notify(reason_for(error), severity="error", markup=False, timeout=10)

        thread = threading.Thread(target=work, daemon=True)
        self._threads.append(thread)
        thread.start()
