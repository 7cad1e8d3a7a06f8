"""Saving from the app: the scenario, the numbers, the screen."""

import os
import threading
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from kntui.app.options import Origin
from kntui.app.threads.background import reason
from kntui.errors import InputError, printable
from kntui.output.atomic import check_writable, write_text
from kntui.scenarios.files import as_toml
from kntui.scenarios.library import user_folder
from kntui.scenarios.scenario import Scenario
from kntui.studies.table import Table

if TYPE_CHECKING:
    from kntui.app.app import Kntui


def _unused(stem: str, suffix: str, folder: Path = Path()) -> str:
    names = (f"{stem}-{number}{suffix}" if number > 1 else stem + suffix for number in count(1))
    return next(name for name in names if not os.path.lexists(folder / name))


def _write(app: "Kntui", path: Path, write: Callable[[], None]) -> None:
    """On a thread of its own, so that a long export does not freeze the screen. Quitting waits for it."""

    def work() -> None:
        try:
            write()
            app.notify(printable(f"Saved {path}"), markup=False)
        except Exception as error:
            app.notify(reason(error), severity="error", markup=False, timeout=10)

    app.writers.append(threading.Thread(target=work, daemon=True))
    app.writers[-1].start()


async def _ask(
    app: "Kntui", prompt: tuple[str, str, str], resolve: Callable[[str], Path], write: Callable[[Path], None]
) -> None:
    from kntui.app.screens.dialog import Prompt

    await app.push_screen(
        Prompt(*prompt, resolve), lambda path: _write(app, path, lambda: write(path)) if path else None
    )


async def save_scenario(app: "Kntui", scenario: Scenario, origin: Origin) -> None:
    def resolve(text: str) -> Path:
        path = Path(os.path.expanduser(text if text.lower().endswith(".toml") else f"{text}.toml"))
        if "/" not in text and os.sep not in text:
            with suppress(OSError):  # the check below names the trouble
                user_folder().mkdir(parents=True, exist_ok=True)
            path = user_folder() / path
        check_writable(path)
        return path

    def write(path: Path) -> None:
        described = origin.still_describes(scenario)
        write_text(path, as_toml(scenario if described else scenario.replace(title=path.stem, description=None)))

    advice = (
        f"A plain name goes to {user_folder()} and shows up among the presets. A path, like ./mine.toml, goes there."
    )
    suggestion = _unused(f"my-{origin.name.removeprefix('my-')}", ".toml", user_folder())
    await _ask(app, ("Save the scenario", advice, suggestion), resolve, write)


async def export_table(app: "Kntui", table: Table, origin: Origin) -> None:
    from kntui.output.saving import checked_format

    def resolve(text: str) -> Path:
        checked_format(path := Path(os.path.expanduser(text)))
        if os.path.exists(path) and not os.path.isfile(path):
            raise InputError(f"{path} is not a regular file; choose another name")
        return path

    advice = "End the name in .csv or .json for the numbers, or in .png, .svg or .pdf for a figure."
    await _ask(app, ("Export", advice, _unused(origin.name, ".csv")), resolve, table.save)


def grab_screen(app: "Kntui") -> None:
    path, picture = Path(_unused("kntui", ".svg")), app.export_screenshot(title="kntui", simplify=True)
    _write(app, path, lambda: write_text(path, picture))
