"""Finding scenarios by name, first among the bundled presets and then among the user's own presets."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from kntui.errors import InputError, collected_notes, did_you_mean, quoted
from kntui.files.decoding import bundled_folder
from kntui.scenarios.files import read_scenario
from kntui.scenarios.scenario import Scenario

DEFAULT = "sync"
GROUPS = {
    "First steps": (DEFAULT, "tiny", "cycles"),
    "The transition": (
        "critical",
        "below",
        "chaos",
        "frozen",
        "threshold",
        "phases",
        "spurious",
        "noise",
        "million",
        "drive",
        "forecast",
        "alpha",
        "enough",
    ),
    "Damage and families": ("butterfly", "damage", "hubs", "canalizing"),
    "Automata": ("eca", "poca", "dca"),
    "Genes": ("cellcycle", "myeloid", "yeast"),
    "The paper's figures": ("fig2", "fig3", "fig4", "fig5", "fig6", "fig7", "fig8", "fig9", "table1", "conjecture"),
}
"""The bundled presets under their headings, in the order of the picker, the keys < and >, and `kntui presets`."""
USERS_GROUP = "Your presets"
"""The heading of the presets in the user's folder, which follow the bundled presets in order of name."""
NUMBERED = (DEFAULT, "critical", "below", "chaos", "frozen", "spurious", "noise", "million", "drive")
"""The presets on the keys 1 to 9."""
TOO_LONG_TO_BROWSE = "many minutes"
DURATIONS = {
    "enough": "some seconds",
    "fig2": "some seconds",
    "fig3": "some seconds",
    "fig7": "about a minute",
    "fig8": "about a minute",
    "fig9": "some seconds",
    "conjecture": TOO_LONG_TO_BROWSE,
}
"""The rough running time of each preset that needs more than a few seconds on two cores (see docs/speed.md)."""


@dataclass(frozen=True)
class Preset:
    name: str
    scenario: Scenario | None
    problem: str = ""
    """The reason that the file cannot be used, or any notes about a file that can be used."""


def user_folder() -> Path:
    from platformdirs import user_config_path  # This import is late to save start-up time.

    # Every platform heeds this variable, so that the folder can be moved.
    if os.path.isabs(folder := os.environ.get("XDG_CONFIG_HOME", "")):
        return Path(folder, "kntui")
    return user_config_path("kntui", appauthor=False)


def group_of(name: str) -> str:
    """Return the heading under which a preset is listed."""
    return next((heading for heading, names in GROUPS.items() if name in names), USERS_GROUP)


def _listing_order(path: Path) -> tuple[int, str]:
    ordered = [name for names in GROUPS.values() for name in names]
    return ordered.index(path.stem) if path.stem in ordered else len(ordered), path.stem


def _files(folder: Path) -> list[Path]:
    try:
        paths = [path for path in folder.iterdir() if path.suffix.lower() == ".toml"]
    except OSError:
        return []
    return sorted(paths, key=_listing_order)


def preset_paths() -> dict[str, Path]:
    """Return the path of each preset by name.

    A user's file that has the name of a bundled preset is listed as my-NAME, so that neither hides the other.
    """
    paths = {path.stem: path for path in _files(bundled_folder())}
    for path in _files(user_folder()):
        name = path.stem
        while name in paths:
            name = f"my-{name}"
        paths[name] = path
    return paths


def read_preset(name: str, path: Path) -> Preset:
    try:
        if not os.path.isfile(path):
            raise InputError(f"{path} is not a file; remove or rename it")
        with collected_notes() as notes:
            scenario = read_scenario(path)
    except InputError as error:
        return Preset(name, scenario=None, problem=str(error))
    return Preset(name, scenario, problem=" ".join(notes))


def presets() -> list[Preset]:
    return [read_preset(name, path) for name, path in preset_paths().items()]


def preset_name(source: str) -> str | None:
    """Return the name of the preset that `locate` finds for `source`, or None if `source` stands for a file."""
    paths = preset_paths()
    if source in paths:
        return source
    if source.lower() in paths and not os.path.exists(source):
        return source.lower()
    return None


def presets_after(source: str, direction: int) -> Iterator[Preset]:
    """Yield each preset that is quick enough to browse, going forwards (1) or backwards (-1) from `source`.

    The list wraps around, and starts at its head if `source` is a file. A preset is read only when it is asked for.
    """
    paths = preset_paths()
    names = list(paths)
    if current := preset_name(source):
        start = names.index(current)
        names = [names[(start + direction * distance) % len(names)] for distance in range(1, len(names) + 1)]
    for name in names:
        if DURATIONS.get(name) != TOO_LONG_TO_BROWSE:
            yield read_preset(name, paths[name])


def locate(source: str | os.PathLike[str], commands: Iterable[str] = ()) -> Path:
    """Return the path of the preset or the file that `source` names. An error may suggest one of `commands`."""
    name = os.fspath(source)
    paths = preset_paths()
    if isinstance(source, str) and (preset := preset_name(name)):
        return paths[preset]
    path = Path(os.path.expanduser(name))
    if name and os.path.exists(path):
        return path
    if path.suffix or os.sep in name:
        raise InputError(f"{name}: no such file; check the path")
    hint = did_you_mean(name, [*paths, *commands])
    raise InputError(f"no preset or file is named {quoted(name)}. {hint}`kntui presets` lists them.")


def load(source: str | os.PathLike[str] = DEFAULT, /, **overrides: object) -> Scenario:
    """Read a scenario from a preset or a file.

    Args:
        source: A preset's name, or the path of a TOML scenario, a JSON result or a network file.
        **overrides: Parameters that override the values that were read; see `Scenario`.

    Raises:
        InputError: There is no such preset or file, or it cannot be used. The message gives the line at fault.

    Example:
        >>> load("fig7", n=128).n
        128
    """
    return read_scenario(locate(source)).replace(**overrides)
