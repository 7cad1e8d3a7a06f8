"""The position in a tour, and its clock."""

from kntui.app.script import BUILT_IN, Scene, Script
from kntui.scenarios.library import Preset
from kntui.scenarios.scenario import Scenario

TOUR_ENTRY = Preset(
    "tour",
    BUILT_IN,
    Scenario(
        title="New here? Take the tour",
        description="Captioned scenes lead from one site and one step to the paper's results. Escape leaves the tour.",
    ),
)
"""The tour's entry in the picker."""


class Tour:
    def __init__(self, script: Script, loop: bool, by_hand: bool) -> None:
        self.script = script
        self.by_hand = by_hand
        """True if the scenes wait for a key, and the clock is off."""
        self.number = 0
        self.seconds_in_scene = 0.0
        self._loop = loop

    def skip(self, scenes: int) -> bool:
        """Move forward or back by this many scenes. Return False if that ends the tour."""
        number = max(self.number + scenes, 0)
        if number >= len(self.script.scenes) and not self._loop:
            return False
        self.number = number % len(self.script.scenes)
        self.seconds_in_scene = 0.0
        return True

    def is_due_after(self, seconds: float) -> bool:
        """Let the clock run for this long, and return True if it is then time for the next scene."""
        if self.by_hand:
            return False
        self.seconds_in_scene += seconds
        return self.seconds_in_scene >= self.scene.seconds

    @property
    def scene(self) -> Scene:
        return self.script.scenes[self.number]

    @property
    def heading(self) -> str:
        return f"{self.number + 1}/{len(self.script.scenes)}  {self.scene.title}".rstrip()
