"""Reads a tour's script, and checks all of it before the first scene is shown. docs/tours.md describes the format."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from kntui.app.options import Origin
from kntui.app.pair.frame import MOST_SITES_WIRED
from kntui.app.pair.reveal import Reveal
from kntui.errors import InputError, did_you_mean, note, printable, quoted
from kntui.files.atomic import user_path
from kntui.files.decoding import bundled_folder, read_text
from kntui.registry import NAMED_VIEW
from kntui.scenarios import limits
from kntui.scenarios.derived import check_watchable
from kntui.scenarios.files import check_format, scenario_values
from kntui.scenarios.kinds import Choice, Number, Parameter
from kntui.scenarios.library import load, preset_paths
from kntui.scenarios.parameters import ALIASES, CHANGE_KEYS, PARAMETERS
from kntui.scenarios.scenario import Scenario
from kntui.scenarios.syntax import Document, check_nesting, line_of, parse_toml

BUILT_IN = bundled_folder() / "tour" / "script.toml"
FORMAT = 1
MOST_SCENES = 200
LONGEST_TEXT = {"caption": 300, "title": 50}
CHARACTERS_PER_SECOND = 14
"""A scene with no `seconds` lasts as long as its caption takes to read at this speed."""
FEWEST_SECONDS = 5

_SCENE_HEADING = re.compile(r"""(?im)^[ \t]*\[\[?[ \t]*["']?scenes?["']?[ \t]*\]\]?(?=[ \t]*(#|$))""")
_OTHER_WORDS = {"preset": "scenario", "file": "scenario", "text": "caption"}
FOR_PAIRS_ONLY = ("show", "panel", "until", "kick")
SCENE_KEYS = ("scenario", "caption", "title", "seconds", *FOR_PAIRS_ONLY)
CHANGE_WHILE_RUNNING = (*CHANGE_KEYS, "pace")
FIRST_STAGES = {"rule": Reveal.RULE, "step": Reveal.RULE, "distance": Reveal.CURVE, "theory": Reveal.THEORY}
"""The stage at which each panel first appears, unless it is there from the start."""


class _Readers:
    """The scene's own keys are read as a scenario's parameters are, with the same spellings and messages."""

    seconds = Number[float]("", 0, 1, 3600)
    until = Number[int]("", 0, 0, 10**9, whole=True)
    show = Choice("", "all", [stage.name.lower() for stage in Reveal])
    panel = Choice("", "maps", ("wiring", "rule", "step", "distance", "theory", "maps"))
    kick = Choice("", "false", ("true", "false"))


@dataclass(frozen=True)
class Scene:
    title: str
    caption: str
    seconds: float
    origin: Origin
    scenario: Scenario
    """The scenario with the changes of this scene and of those that it continues."""
    changes: dict[str, object] | None
    """The parameters to change on the previous scene's pair. This is None if the scene opens its scenario afresh."""
    show: Reveal
    panel: str
    """The name of the panel that fills the screen, or "" for all panels."""
    until: int | None
    kick: bool

    @property
    def reveal(self) -> Reveal:
        """The stage on screen, which is `show` unless that would hide the panel."""
        if self.panel == "wiring" and self.inspected is None:  # The plots would take the place of the wiring.
            return min(self.show, Reveal.COUPLING)
        if self.panel == "maps" and self.view != NAMED_VIEW and self.scenario.spec().n <= MOST_SITES_WIRED:
            return max(self.show, Reveal.COPY)  # Until then the wiring stands in for the map of A.
        return max(self.show, FIRST_STAGES.get(self.panel, Reveal.NETWORK))

    @property
    def inspected(self) -> int | None:
        """The inspected site. The inspector's panels need one, and the plots appear only without one."""
        if self.panel in ("rule", "step"):
            return self.scenario.inspect or 0
        return None if self.panel in ("distance", "theory") else self.scenario.inspect

    @property
    def view(self) -> str:
        """The view of the maps. Labelled rows would take the place of the wiring."""
        return "grid" if self.panel == "wiring" else self.scenario.shown_view


@dataclass(frozen=True)
class Script:
    title: str
    scenes: list[Scene]
    path: Path | None = None
    """The user's file, or None for the built-in script."""


@dataclass
class _Passage:
    """The lines of one scene, or those before the first scene."""

    first_line: int
    text: str

    @contextmanager
    def checking(self) -> Iterator[None]:
        """Begin the message of any InputError with the line of its key, or else with the passage's first line."""
        try:
            yield
        except InputError as error:
            found = line_of(error.key.strip(), self.text) if error.key else None
            raise InputError(f"line {self.first_line + (found or 1) - 1}: {error}") from None


def _text(name: str, raw: object) -> str:
    if not isinstance(raw, str | int) or isinstance(raw, bool):
        raise InputError(f'{name} must be text; write it in quotes, like {name} = "..."', name)
    text = printable(" ".join(str(raw).split()))
    if len(text) > LONGEST_TEXT[name]:
        remedy = "shorten it, or go on in another scene" if name == "caption" else "shorten it"
        raise InputError(
            f"the {name} has {len(text):,} characters, and the limit is {LONGEST_TEXT[name]}; {remedy}", name
        )
    return text


def _open(raw: object, folder: Path) -> Origin:
    """Load a preset, or a file whose path is relative to the script."""
    if not isinstance(raw, str) or not raw.strip():
        raise InputError('scenario must name a preset or a file, like scenario = "sync"')
    name = raw.strip()
    path = folder / user_path(name)
    # A Windows author's backslashes are separators, unless a file really has that name.
    if not os.path.exists(path) and "\\" in name:
        path = folder / user_path(name.replace("\\", "/"))
    is_file = name not in preset_paths() and (os.path.exists(path) or path.suffix or os.sep in name)
    return Origin(str(path), load(path)) if is_file else Origin(name, load(name))


def _name_of(key: str) -> str:
    word = key.strip().lower()
    word = _OTHER_WORDS.get(word, ALIASES.get(word, word))
    if word not in SCENE_KEYS and word not in PARAMETERS:
        hint = did_you_mean(word, [*SCENE_KEYS, *PARAMETERS]).strip()
        keys = f"A scene takes {', '.join(SCENE_KEYS)} and the parameters of a scenario."
        raise InputError(f"unknown key {quoted(key)}. {hint or keys}")
    return word


def _read_value(name: str, raw: object, folder: Path) -> object:
    if name in LONGEST_TEXT:
        return _text(name, raw)
    if name == "scenario":
        return _open(raw, folder)
    reader: Parameter[object] = vars(_Readers).get(name) or PARAMETERS[name]
    return reader.parse(scenario_values({name: raw}, folder)[name])


def _read_values(table: Document, folder: Path) -> dict[str, object]:
    values: dict[str, object] = {}
    for key, raw in table.items():
        try:
            name = _name_of(key)
            if name in values:
                raise InputError(f"{name} is given twice in this scene; keep one")
            values[name] = _read_value(name, raw, folder)
        except InputError as error:
            raise InputError(str(error), key) from None
    if not values.get("caption"):
        raise InputError('this scene has no caption; add one, like caption = "Watch D fall."')
    return values


def _check_continuation(changes: dict[str, object], previous: Scene) -> None:
    is_pair = previous.scenario.shown_as == "pair"
    for name, value in changes.items():
        if not is_pair or name not in CHANGE_WHILE_RUNNING or isinstance(value, tuple):
            remedy = f'add scenario = "{previous.origin.name}" to start afresh, and repeat what earlier scenes set'
            raise InputError(f"{name} cannot take this value while the previous scene runs on; {remedy}", name)


def _scene(values: dict[str, object], previous: Scene | None, passage: _Passage) -> Scene:
    changes = {name: value for name, value in values.items() if name not in SCENE_KEYS}
    origin = values.get("scenario")
    if isinstance(origin, Origin):
        scenario, title, show = origin.base, "", Reveal.ALL
    elif previous:
        _check_continuation(changes, previous)
        origin, scenario, title, show = previous.origin, previous.scenario, previous.title, previous.show
    else:
        raise InputError('the first scene must name a preset or a file, like scenario = "sync"')
    scenario = scenario.replace(**changes)
    for name in FOR_PAIRS_ONLY:
        if name in values and scenario.shown_as != "pair":
            raise InputError(f"{name} applies to one pair, and this scene shows a study; remove it", name)
    if values.get("panel") == "wiring" and scenario.spec().n > MOST_SITES_WIRED:  # Releases have played such tours.
        note(f"line {passage.first_line}: the wiring is drawn for at most {MOST_SITES_WIRED} sites; lower n to see it")

    caption = str(values["caption"])
    seconds, until = values.get("seconds"), values.get("until")
    return Scene(
        title=str(values.get("title", title)),
        caption=caption,
        seconds=seconds if isinstance(seconds, float) else max(len(caption) / CHARACTERS_PER_SECOND, FEWEST_SECONDS),
        origin=origin,
        scenario=scenario,
        changes=None if "scenario" in values else changes,
        show=Reveal[str(values["show"]).upper()] if "show" in values else show,
        panel=str(values.get("panel", "")),
        until=until if isinstance(until, int) else None,
        kick=values.get("kick") == "true",
    )


def check_runs(scenario: Scenario) -> None:
    """Raise the InputError that opening this scenario would raise, without running it."""
    if scenario.shown_as == "pair":
        check_watchable(scenario)
    else:
        from kntui.studies.study import start_study  # This import is late because the studies load numpy.

        start_study(scenario.shown_as, scenario)


def _passages(text: str) -> list[_Passage]:
    """Split the text at the scenes' headings. The first passage holds what stands before the first scene."""
    starts = [0, *(heading.start() for heading in _SCENE_HEADING.finditer(text))]
    ends = [*starts[1:], len(text)]
    return [_Passage(text.count("\n", 0, start) + 1, text[start:end]) for start, end in zip(starts, ends, strict=True)]


def _title(document: Document) -> str:
    title = ""
    check_format(document, FORMAT)
    for key, raw in document.items():
        if key.strip().lower() != "title":
            raise InputError(
                f"{quoted(key)} stands outside any scene; put a line [[scene]] above it, or remove it", key
            )
        title = _text("title", raw)
    return title


def read_script(path: Path | None = None) -> Script:
    """Read a user's script, or else the built-in one. A mistake raises an InputError that names its line."""
    file, text, is_whole = read_text(path or BUILT_IN, limits.FILE_BYTES)
    try:
        if not is_whole:
            raise InputError(f"a script may have at most {limits.FILE_BYTES // 2**20} MiB; is this really one?")
        check_nesting(text)
        document = parse_toml(_SCENE_HEADING.sub("[[scene]]", text))
        tables = document.pop("scene", None)
        head, *passages = _passages(text)
        if not isinstance(tables, list) or not tables or len(tables) != len(passages):
            raise InputError("each scene must begin with a line [[scene]]; `kntui presets tour` prints an example")
        if len(tables) > MOST_SCENES:
            raise InputError(f"a script may have at most {MOST_SCENES} scenes, not {len(tables):,}; split it")
        with head.checking():
            script = Script(_title(document), [], path)
        for table, passage in zip(tables, passages, strict=True):
            with passage.checking():
                previous = script.scenes[-1] if script.scenes else None
                script.scenes.append(_scene(_read_values(table, file.parent), previous, passage))
                if path:  # The tests check the built-in script, which spares loading the studies.
                    check_runs(script.scenes[-1].scenario)
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    return script
