"""What the screens ask of the app, and what they are told by their threads and widgets."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from textual.message import Message
from textual.screen import Screen

from kntui.app.options import Origin
from kntui.scenarios.scenario import Scenario


@dataclass
class Open(Message):
    """Show this scenario, as a pair or as a study."""

    scenario: Scenario
    origin: Origin
    paused: bool = False


@dataclass
class WatchPoint(Message):
    """Show this pair, and keep the study that it came from for escape to return to."""

    pair: Scenario
    origin: Origin


class LeavePair(Message):
    """Go back to the study that the pair came from."""


@dataclass
class LeaveStudy(Message):
    """Go back to the pair behind the study. If there is none, open `pair`."""

    pair: Scenario
    origin: Origin


@dataclass
class Ask(Message):
    """Show this dialog, and pass on its answer."""

    dialog: Screen[Any]
    answered: Callable[[Any], None]


@dataclass
class Edited(Message):
    """The user has given a parameter this text as its value."""

    name: str
    text: str


@dataclass
class MapClicked(Message):
    panel: int
    """A, B or DIFFERENCE."""
    column: int
    row: int


@dataclass
class MapScrolled(Message):
    direction: int


class MapResized(Message):
    """The pictures are now to be made for another size."""


class FrameReady(Message):
    """Posted from a background thread."""


class PredictionReady(Message):
    """Posted from the forecaster's thread."""
