"""Plays a script of captioned scenes on the real simulation."""

import tomllib
from dataclasses import dataclass
from typing import TYPE_CHECKING

from kntui.app.options import Origin
from kntui.app.threads.simulation import DEFAULT_PACE
from kntui.scenarios.library import bundled_folder, load
from kntui.scenarios.scenario import Scenario
from kntui.text.lines import wrapped

if TYPE_CHECKING:
    from kntui.app.app import Kntui

TICK = 0.25


@dataclass(frozen=True)
class Scene:
    title: str
    seconds: float
    origin: Origin
    scenario: Scenario
    pace: int
    captions: list[tuple[float, str]]
    """Each with the second at which it appears."""


def read_script() -> list[Scene]:
    script, scenes = tomllib.loads((bundled_folder() / "tour" / "script.toml").read_text("utf-8")), []
    for scene in script["scene"]:
        base = load(scene["preset"])
        captions = [(caption["at"], caption["text"]) for caption in scene["captions"]]
        scenario, pace = base.replace(**scene.get("set", {})), scene.get("pace", DEFAULT_PACE)
        origin = Origin(scene["preset"], base)
        scenes.append(Scene(scene["title"], scene["seconds"], origin, scenario, pace, captions))
    return scenes


class Tour:
    def __init__(self, app: "Kntui", loop: bool) -> None:
        self._app, self._loop, self.scenes = app, loop, read_script()
        self.number, self._elapsed = 0, 0.0
        self._timer = app.set_interval(TICK, self.tick)

    def go_to(self, number: int) -> None:
        if number >= len(self.scenes) and not self._loop:
            self._app.action_leave_tour()
            return
        self.number, self._elapsed = max(number, 0) % len(self.scenes), 0.0
        scene = self.scenes[self.number]
        self._app.live.set_pace(scene.pace)
        self._app.open(scene.scenario, scene.origin, in_tour=True)
        self._show_caption()

    def tick(self) -> None:
        """The clock stands still while the scene is paused, loading, or behind a dialog."""
        stage = self._app.stage
        if stage.is_active and stage.under_way and not stage.paused:
            self._elapsed += TICK
            if self._elapsed >= self.scenes[self.number].seconds:
                self.go_to(self.number + 1)
            else:
                self._show_caption()

    def _show_caption(self) -> None:
        scene, caption = self.scenes[self.number], self._app.stage.caption
        text = [text for at, text in scene.captions if at <= self._elapsed][-1]
        caption.display = True
        title = f"{self.number + 1}/{len(self.scenes)}  {scene.title}"
        caption.show(lambda width, _: wrapped(text, width, "strong"), title)

    def end(self) -> None:
        self._timer.stop()
        self._app.stage.caption.display = self._app.live.caption.display = False
