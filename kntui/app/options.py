"""What the app is started with."""

import tomllib
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from kntui.errors import InputError, RunError, printable
from kntui.output.atomic import write_text
from kntui.scenarios import limits
from kntui.scenarios.library import user_folder
from kntui.scenarios.parameters import PHYSICAL
from kntui.scenarios.scenario import Scenario
from kntui.text.look import Look


@dataclass(frozen=True)
class Options:
    look: Look = field(default_factory=Look)
    fps: int = 15
    threads: int | None = None
    scheduler: str | None = None


@dataclass(frozen=True)
class Origin:
    """The preset or file that the scenario on screen came from, before any edit."""

    source: str
    base: Scenario

    @property
    def name(self) -> str:
        return Path(self.source).stem

    def still_describes(self, scenario: Scenario) -> bool:
        names = [parameter.name for parameter in PHYSICAL if parameter.name != "seed"]
        return scenario.shown_as == self.base.shown_as and all(
            getattr(scenario, n) == getattr(self.base, n) for n in names
        )

    def title_of(self, scenario: Scenario) -> str:
        title = printable(self.base.title or self.name)
        return title if self.still_describes(scenario) else f"{printable(self.name)}, edited"


def check_watchable(scenario: Scenario) -> None:
    if scenario.varying:
        raise InputError(f"{scenario.varying[0]}: a watched pair takes one value; s sweeps q", scenario.varying[0])
    limits.require_memory_to_watch(scenario.spec())


def _settings_file() -> Path:
    return user_folder() / "settings"


def remembered_theme() -> str:
    with suppress(OSError, ValueError):
        if tomllib.loads(_settings_file().read_text("utf-8-sig")).get("theme") == "light":
            return "light"
    return "dark"


def remember_theme(name: str) -> bool:
    try:
        _settings_file().parent.mkdir(parents=True, exist_ok=True)
        write_text(_settings_file(), f'format = 1\ntheme = "{name}"\n')
    except (OSError, RunError):
        return False
    return True
