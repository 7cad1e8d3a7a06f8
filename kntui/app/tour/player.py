"""The player of a tour, which keeps the place in the script and drives the screens from scene to scene."""

from typing import TYPE_CHECKING, Protocol

from kntui.app import keys
from kntui.app.ahead import compile_ahead
from kntui.app.messages import Open
from kntui.app.options import Options
from kntui.app.pair.owner import PairOwner
from kntui.app.pair.simulation import Presentation
from kntui.app.panel_screen import Caption, PanelScreen
from kntui.app.tour.script import Scene, Script, read_script
from kntui.errors import collected_notes
from kntui.scenarios.library import Preset
from kntui.scenarios.scenario import Scenario

if TYPE_CHECKING:
    from kntui.app.tour.kept_study import KeptStudy

TICK = 0.25
"""The seconds between two updates of the tour's clock."""
TOUR_ENTRY = Preset(
    "tour",
    Scenario(
        title="New here? Take the tour",
        description="Two chaotic networks fall into step, and captioned scenes explain why. Escape leaves the tour.",
    ),
)
"""The tour's entry in the picker."""


class Theatre(Protocol):
    """What the player needs of the app."""

    stage: PanelScreen

    def present(self, wanted: Open, presentation: Presentation) -> None: ...


class TourPlayer:
    def __init__(self, theatre: Theatre, owner: PairOwner, options: Options, script: Script | None) -> None:
        """Create a player that is not playing yet. Without a script, it plays the built-in tour."""
        self.script = script
        self.is_playing = False
        self.number = options.scene - 1
        self.left_on: PanelScreen | None = None
        """The screen on which the user left the tour before its end, or None."""
        self.studies: dict[Scenario, KeptStudy] = {}
        """The studies that the tour has shown, by the scenario of their scene."""
        self._theatre = theatre
        self._owner = owner
        self._loops = options.loop_tour
        self._by_hand = options.tour_by_hand
        self._seconds_in_scene = 0.0

    @property
    def scenes(self) -> list[Scene]:
        return self.script.scenes if self.script else []

    @property
    def scene(self) -> Scene:
        return self.scenes[self.number]

    def start(self, paused: bool = False) -> None:
        """Show the scene at which the tour stands, which is the first unless the user has left the tour halfway."""
        self.script = self.script or read_script()
        compile_ahead([scene.scenario for scene in self.scenes])
        self.is_playing = True
        self.left_on = None
        self._show(min(self.number, len(self.scenes) - 1), paused)

    def read_again(self) -> None:
        """Take up the edits to the user's script. If it has a mistake, keep the old script and raise `InputError`."""
        if self.script and self.script.path:
            with collected_notes():
                self.script = read_script(self.script.path)

    def skip(self, scenes: int) -> None:
        """Move forward or back by this many scenes. Only a tour with a timer ends after its last scene."""
        number = max(self.number + scenes, 0)
        if number < len(self.scenes) or self._loops:
            self._show(number % len(self.scenes), self._theatre.stage.paused_by_user, runs_on=scenes == 1)
        elif not self._by_hand:
            self.leave()
            self.number, self.left_on = 0, None

    def leave(self) -> None:
        if self.is_playing:
            self.is_playing = False
            self.left_on = self._theatre.stage
            self.left_on.enlarge(None)
            self.left_on.show_caption(None)
            self._owner.present(Presentation())

    def toggle_clock(self) -> None:
        self._by_hand = not self._by_hand
        self._show_caption()

    def tick(self) -> None:
        """Advance the clock, unless the scenes wait for a key, or this one is paused, loading or behind a dialog."""
        stage = self._theatre.stage
        if self.is_playing and not self._by_hand and stage.is_active and stage.under_way and not stage.paused:
            self._seconds_in_scene += TICK
            if self._seconds_in_scene >= self.scene.seconds:
                self.skip(1)

    def _show(self, number: int, paused: bool, runs_on: bool = False) -> None:
        """Show a scene. `runs_on` says that the scene before it is on screen, so that it can be continued."""
        self.number = number
        self._seconds_in_scene = 0.0
        scene, owner = self.scene, self._owner
        presentation = Presentation(scene.until is None, scene.until, scene.reveal, offers_keys=False)
        if not runs_on or scene.changes is None:
            self._theatre.stage.show_caption(None)
            self._theatre.present(Open(scene.scenario, scene.origin, paused), presentation)
        elif scene.scenario.shown_as == "pair":
            continued = owner.scenario.replace(**scene.changes)
            owner.set_controls(continued.spec().controls)
            owner.set_pace(scene.scenario.pace or owner.pace)
            owner.present(presentation)
        if scene.panel or (runs_on and scene.changes is not None and self.scenes[number - 1].panel):
            self._make_way_for_panel(scene)
        if scene.kick:
            owner.kick()
        stage = self._theatre.stage
        stage.enlarge(stage.panels().get(scene.panel))
        self._show_caption()

    def _make_way_for_panel(self, scene: Scene) -> None:
        """Set the inspector and the view as the scene's panel needs them, or as they were before the last one did."""
        selection = self._owner.selection
        if selection.is_open != (scene.inspected is not None):
            selection.close()
            selection.site = scene.inspected
        self._owner.look(view=scene.view)

    def _show_caption(self) -> None:
        assert self.script is not None
        heading = f"{self.number + 1}/{len(self.scenes)}  {self.scene.title}".rstrip()
        caption = Caption(self.script.title or "Tour", heading, self.scene.caption, keys.tour_hints(self._by_hand))
        self._theatre.stage.show_caption(caption)
