"""The app: it holds the screens together and binds the keys that work everywhere."""

import os
import threading
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ClassVar

from textual._compositor import ChopsUpdate, LayoutUpdate
from textual.app import App
from textual.binding import Binding, BindingType
from textual.driver import Driver
from textual.screen import Screen

from kntui.app import keys, saving
from kntui.app.follow_ups import pair_of
from kntui.app.options import Options, Origin, check_watchable, remember_theme, remembered_theme
from kntui.app.screens.live import LiveScreen
from kntui.app.screens.panel_screen import PanelScreen
from kntui.app.themes import textual_theme
from kntui.errors import InputError
from kntui.scenarios.files import command_line
from kntui.scenarios.library import FIRST, Preset, load, presets
from kntui.scenarios.scenario import Scenario
from kntui.text.colours import THEMES

if TYPE_CHECKING:
    from kntui.app.tour import Tour


class Kntui(App[None], inherit_bindings=False):
    TITLE = "kntui"
    CSS_PATH = "kntui.tcss"
    ALLOW_SELECT = False
    BINDINGS: ClassVar[list[BindingType]] = [
        *keys.bindings(keys.APP),
        *(Binding(str(number), f"numbered_preset({number})", priority=True) for number in range(1, 10)),
        Binding("ctrl+c,ctrl+q", "quit", priority=True),
        Binding("ctrl+z", "suspend_process", priority=True),
        Binding("ctrl+l", "repaint", priority=True),
        Binding("left", "skip_scene(-1)", priority=True),
        Binding("right", "skip_scene(1)", priority=True),
        Binding("escape", "leave_tour", priority=True),
    ]

    def __init__(
        self,
        scenario: Scenario,
        origin: Origin,
        options: Options,
        tour: str | None = None,
        on_quit: Callable[[], None] = lambda: None,
    ) -> None:
        """`tour` is "once" or "loop", to play the tour instead of the scenario."""
        super().__init__()
        self.options, self.look, self._on_quit = options, options.look, on_quit
        self._first = (scenario, origin, tour)
        self.live = LiveScreen(pair_of(scenario, {}).seeded(), origin, options)
        self.stage: PanelScreen = self.live
        """The live screen, or the study in front of it."""
        self.tour: Tour | None = None
        self.writers: list[threading.Thread] = []
        self.animation_level = "none"
        for name in THEMES:
            self.register_theme(textual_theme(name))
        self.theme = f"kntui-{remembered_theme()}"

    def get_driver_class(self) -> type[Driver]:
        if os.name != "posix":
            return super().get_driver_class()
        from kntui.terminal.driver import ThriftyDriver

        return ThriftyDriver

    def _display(self, screen: Screen[Any], renderable: Any) -> None:
        present = getattr(self._driver, "present", None)
        if present is None or not isinstance(renderable, LayoutUpdate | ChopsUpdate):
            super()._display(screen, renderable)
        elif self._running and not (self._batch_count or self._closed):
            present(renderable)

    def get_default_screen(self) -> Screen[None]:
        return self.live

    def on_mount(self) -> None:
        scenario, origin, tour = self._first
        if tour:
            self.start_tour(loop=tour == "loop")
        else:
            self.open(scenario, origin)

    def on_resize(self) -> None:
        self.action_repaint()

    def action_repaint(self) -> None:
        if repaint := getattr(self._driver, "repaint", None):
            self.call_after_refresh(repaint)

    def open(self, scenario: Scenario, origin: Origin, in_tour: bool = False) -> None:
        try:
            if scenario.shown_as == "pair":
                check_watchable(scenario)
        except InputError as error:
            self.notify(str(error), severity="error", markup=False)
            return
        if not in_tour:
            self.action_leave_tour()
        self.back_to_pair()
        if scenario.shown_as == "pair":
            self.live.origin = origin
            self.live.set_pace(paused=False)
            self.live.begin(scenario)
        else:
            from kntui.app.screens.study import StudyScreen

            self.live.set_pace(hidden=True)
            self.stage = StudyScreen(scenario, origin, self.options)
            self.push_screen(self.stage)

    def back_to_pair(self) -> None:
        while len(self.screen_stack) > 1:
            self.pop_screen()
        self.stage = self.live
        self.live.set_pace(hidden=False)

    def open_preset(self, preset: Preset | None) -> None:
        if preset and preset.scenario:
            self.open(preset.scenario, Origin(preset.name, preset.scenario))

    def command_line(self) -> str:
        return command_line(self.stage.to_start_again(), self.stage.origin.source, self.stage.origin.base)

    def action_numbered_preset(self, number: int) -> None:
        scenario = load(FIRST[number - 1])
        self.open(scenario, Origin(FIRST[number - 1], scenario))

    async def action_pick_preset(self) -> None:
        from kntui.app.screens.dialog import Picker

        await self.push_screen(Picker(presets()), self.open_preset)

    def action_command_palette(self) -> None:
        from kntui.app.screens.palette import Palette

        self.push_screen(Palette())

    def action_help(self) -> None:
        from kntui.app.screens.help import Help

        self.push_screen(Help())

    def action_next_theme(self) -> None:
        name = "light" if self.theme == "kntui-dark" else "dark"
        self.theme = f"kntui-{name}"
        if not remember_theme(name):
            self.notify("The theme cannot be remembered: the config folder is not writable.", severity="warning")

    def action_grab_screen(self) -> None:
        saving.grab_screen(self)

    def start_tour(self, loop: bool = False) -> None:
        from kntui.app.tour import Tour

        self.action_leave_tour()
        self.tour = Tour(self, loop)
        self.tour.go_to(0)

    @property
    def tour_hints(self) -> list[tuple[str, str]]:
        return keys.TOUR_HINTS if self.tour else []

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action in ("skip_scene", "leave_tour"):
            return self.tour is not None and self.screen is self.stage and self.focused is None
        return action not in ("command_palette", "pick_preset", "numbered_preset", "help") or self.screen is self.stage

    def action_skip_scene(self, direction: int) -> None:
        if self.tour:
            self.tour.go_to(self.tour.number + direction)

    def action_leave_tour(self) -> None:
        if self.tour:
            self.tour.end()
            self.tour = None
            self.stage.draw()

    async def action_quit(self) -> None:
        if any(writer.is_alive() for writer in self.writers):
            self.set_timer(0.05, self.action_quit)
        else:
            self._on_quit()
            self.exit()

    def leave_from_signal(self) -> None:
        if self._loop and not self._loop.is_closed():
            self._loop.call_soon_threadsafe(self.exit)
