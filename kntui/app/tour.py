"""The tour: a script of captioned scenes, and the current position in that script."""

import tomllib
from dataclasses import dataclass

from kntui.app.options import Origin
from kntui.app.threads.pace import DEFAULT_PACE
from kntui.app.threads.simulation import Presentation
from kntui.scenarios.library import Preset, bundled_folder, load
from kntui.scenarios.scenario import Scenario

SCRIPT = bundled_folder() / "tour" / "script.toml"
TOUR_ENTRY = Preset(
    "tour",
    SCRIPT,
    Scenario(
        title="New here? Take the tour",
        description="Captioned scenes, from one site and one step to the paper's results. Escape leaves it.",
    ),
)
"""The tour's entry in the list of presets that the picker shows."""


@dataclass(frozen=True)
class Scene:
    title: str
    seconds: float
    origin: Origin
    scenario: Scenario
    presentation: Presentation
    big_maps: bool
    captions: list[tuple[float, str]]
    """The captions as (time, text), where the time is in seconds from the start of the scene."""


def read_script() -> list[Scene]:
    script = tomllib.loads(SCRIPT.read_text("utf-8"))
    scenes = []
    for entry in script["scene"]:
        base = load(entry["preset"])
        scene = Scene(
            title=entry["title"],
            seconds=entry["seconds"],
            origin=Origin(entry["preset"], base),
            scenario=base.replace(**entry.get("set", {}), pace=entry.get("pace", DEFAULT_PACE)),
            presentation=Presentation(entry.get("slow_motion", False), entry.get("last_step")),
            big_maps=entry.get("big_maps", False),
            captions=[(caption["at"], caption["text"]) for caption in entry["captions"]],
        )
        scenes.append(scene)
    return scenes


class Tour:
    def __init__(self, loop: bool) -> None:
        self._loop = loop
        self._scenes = read_script()
        self.number = 0
        self.seconds_in_scene = 0.0

    def skip(self, scenes: int) -> bool:
        """Move forwards by a number of scenes, or backwards if it is negative. Return False if the tour has ended."""
        number = max(self.number + scenes, 0)
        if number >= len(self._scenes) and not self._loop:
            return False
        self.number = number % len(self._scenes)
        self.seconds_in_scene = 0.0
        return True

    @property
    def scene(self) -> Scene:
        return self._scenes[self.number]

    @property
    def heading(self) -> str:
        return f"{self.number + 1}/{len(self._scenes)}  {self.scene.title}"

    @property
    def caption(self) -> str:
        due = [text for second, text in self.scene.captions if second <= self.seconds_in_scene]
        return due[-1]
