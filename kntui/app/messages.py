"""The messages that screens send to the app, and that widgets send to the screens."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from textual.message import Message
from textual.screen import Screen

from kntui.app.options import Origin
from kntui.results.result import Result
from kntui.scenarios.scenario import Scenario


@dataclass
class Open(Message):
    """A request to show a scenario, as a pair or as a study."""

    scenario: Scenario
    origin: Origin
    paused: bool = False
    from_study: bool = False
    """True if a study asks for this. A study that the new one follows is then kept, for escape to return to."""
    about: Scenario | None = None
    """The watched pair from which a study is started."""
    saved: Result | None = None
    """The result to show, in place of computing it."""


@dataclass
class WatchPoint(Message):
    """A request to show a pair from a study. The study is kept, so that escape can return to it."""

    pair: Scenario
    origin: Origin


class LeavePair(Message):
    """A request to go back to the study that the pair came from."""


@dataclass
class LeaveStudy(Message):
    """A request to go back to the pair behind the study. If no pair has been started, the app opens `pair`."""

    pair: Scenario
    origin: Origin


@dataclass
class Ask(Message):
    """A request to show a dialog and to call `answered` with the user's answer."""

    dialog: Screen[Any]
    answered: Callable[[Any], None]


@dataclass
class Edited(Message):
    """The user has given a parameter this text as its value."""

    name: str
    text: str


@dataclass
class MapClicked(Message):
    column: int
    row: int


@dataclass
class CouplingClicked(Message):
    """The user has clicked on this column of the diagram of the transition."""

    column: int


class MapResized(Message):
    """A map has changed size, so its pictures must be made for the new size."""
