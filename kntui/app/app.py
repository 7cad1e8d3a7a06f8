"""The app: it holds the screens together, answers their messages, and binds the keys that work everywhere.

Screens other than the first are imported when they are opened, to keep them out of start-up.
"""

from collections.abc import Callable
from functools import partial
from typing import ClassVar

from textual.binding import BindingType
from textual.screen import Screen
from textual.timer import Timer

from kntui.app import keys
from kntui.app.follow_ups import check_watchable, pair_of
from kntui.app.messages import LeaveStudy, Open, WatchPoint
from kntui.app.options import Options
from kntui.app.origin import Origin
from kntui.app.saving import Saver
from kntui.app.screens.live import LiveScreen
from kntui.app.screens.panel_screen import PanelScreen
from kntui.app.themes import remember_theme, remembered_theme, textual_theme
from kntui.app.tour import Tour
from kntui.errors import InputError, printable
from kntui.scenarios.files import command_line
from kntui.scenarios.library import FIRST, Preset, load, presets
from kntui.scenarios.scenario import Scenario
from kntui.terminal.app import ThriftyApp
from kntui.text.colours import ThemeName

TOUR_TICK = 0.25
OPEN_A_SCREEN = ("command_palette", "pick_preset", "numbered_preset", "help")
"""Actions that wait while a dialog is open."""


class Kntui(ThriftyApp, inherit_bindings=False):
    TITLE = "kntui"
    CSS_PATH = "kntui.tcss"
    ALLOW_SELECT = False
    BINDINGS: ClassVar[list[BindingType]] = keys.bindings(keys.APP + keys.TOUR + keys.TERMINAL)

    def __init__(
        self, scenario: Scenario, origin: Origin, options: Options, on_quit: Callable[[], None] = lambda: None
    ) -> None:
        super().__init__(options.look)
        self.options = options
        self.live = LiveScreen(pair_of(scenario, {}).seeded(), origin, options)
        self.stage: PanelScreen = self.live
        """The live screen, or the study in front of it."""
        self.tour: Tour | None = None
        self._tour_timer: Timer | None = None
        self._first = Open(scenario, origin)
        self._on_quit = on_quit
        self._saver = Saver(self)
        self.animation_level = "none"
        self._use_theme(remembered_theme())

    def get_default_screen(self) -> Screen[None]:
        return self.live

    def on_mount(self) -> None:
        if self.options.tour:
            self.start_tour()
        else:
            self.on_open(self._first)

    def command_line(self) -> str:
        origin = self.stage.origin
        return command_line(self.stage.to_start_again(), origin.source, origin.base)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action in ("skip_scene", "leave_tour"):
            return self.tour is not None and self.screen is self.stage and self.focused is None
        return action not in OPEN_A_SCREEN or self.screen is self.stage

    # Scenarios

    def on_open(self, message: Open) -> None:
        try:
            if message.scenario.shown_as == "pair":
                check_watchable(message.scenario)
        except InputError as error:
            self.notify(str(error), severity="error", markup=False)
            return
        self.action_leave_tour()
        self._show(message.scenario, message.origin)

    def on_watch_point(self, message: WatchPoint) -> None:
        self.on_open(Open(message.pair, message.origin))

    def on_leave_study(self, message: LeaveStudy) -> None:
        if self.live.started:
            self._back_to_pair()
        else:
            self.on_open(Open(message.pair, message.origin))

    def _show(self, scenario: Scenario, origin: Origin) -> None:
        self._back_to_pair()
        if scenario.shown_as == "pair":
            self.live.origin = origin
            self.live.set_paused(False)
            self.live.begin(scenario)
        else:
            from kntui.app.screens.study import StudyScreen

            self.live.set_hidden(True)
            self.stage = StudyScreen(scenario, origin, self.options)
            self.push_screen(self.stage)

    def _back_to_pair(self) -> None:
        while len(self.screen_stack) > 1:
            self.pop_screen()
        self.stage = self.live
        self.live.set_hidden(False)

    def _open_preset(self, preset: Preset | None) -> None:
        if preset and preset.scenario:
            self.on_open(Open(preset.scenario, Origin(preset.name, preset.scenario)))

    def action_numbered_preset(self, number: int) -> None:
        name = FIRST[number - 1]
        scenario = load(name)
        self.on_open(Open(scenario, Origin(name, scenario)))

    # Dialogs

    async def action_pick_preset(self) -> None:
        from kntui.app.screens.picker import Picker

        await self.push_screen(Picker(presets()), self._open_preset)

    def action_help(self) -> None:
        from kntui.app.screens.help import Help

        self.push_screen(Help(keys.hints(*self.stage.SHORTCUTS, *keys.APP)))

    def action_command_palette(self) -> None:
        from kntui.app.screens.palette import Command, Palette

        commands = []
        for shortcut in self.stage.SHORTCUTS + keys.APP:
            for key in shortcut.keys:
                if key.meaning:
                    commands.append(Command(key.meaning, partial(self.run_action, key.action, self.stage), key.shown))
        commands.append(Command("Take the tour", self.start_tour))
        for name, panel in self.stage.panels().items():
            commands.append(Command(f"Maximize {name}", partial(self.stage.enlarge, panel)))
        for preset in presets():
            if preset.scenario:
                text = printable(f"Preset {preset.name}: {preset.scenario.title}")
                commands.append(Command(text, partial(self._open_preset, preset)))
        self.push_screen(Palette(commands))

    # Saving, the theme, and quitting

    async def action_save_scenario(self) -> None:
        await self._saver.save_scenario(self.stage.to_start_again(), self.stage.origin)

    async def action_export(self) -> None:
        result = self.stage.result()
        if result is None:
            self.notify("There is nothing to export yet.", severity="warning")
        else:
            await self._saver.export(result, self.stage.origin)

    def action_grab_screen(self) -> None:
        self._saver.grab_screen()

    def _use_theme(self, name: ThemeName) -> None:
        theme = textual_theme(name)
        self.register_theme(theme)
        self.theme = theme.name

    def action_next_theme(self) -> None:
        name: ThemeName = "light" if self.current_theme.dark else "dark"
        self._use_theme(name)
        if not remember_theme(name):
            self.notify("The theme cannot be remembered: the config folder is not writable.", severity="warning")

    async def action_quit(self) -> None:
        if self._saver.busy:
            self.set_timer(0.05, self.action_quit)
        else:
            self._on_quit()
            self.exit()

    # The tour

    def start_tour(self) -> None:
        self.action_leave_tour()
        self.tour = Tour(self.options.loop_tour)
        self._tour_timer = self.set_interval(TOUR_TICK, self.tick_tour)
        self.action_skip_scene(0)

    def action_skip_scene(self, scenes: int) -> None:
        if self.tour and self.tour.skip(scenes):
            self.live.set_pace(self.tour.scene.pace)
            self._show(self.tour.scene.scenario, self.tour.scene.origin)
            self.stage.show_caption(self.tour.heading, self.tour.caption)
        else:
            self.action_leave_tour()

    def tick_tour(self) -> None:
        """The clock stands still while the scene is paused, loading, or behind a dialog."""
        stage = self.stage
        if self.tour and stage.is_active and stage.under_way and not stage.paused:
            self.tour.seconds_in_scene += TOUR_TICK
            if self.tour.seconds_in_scene >= self.tour.scene.seconds:
                self.action_skip_scene(1)
            else:
                stage.show_caption(self.tour.heading, self.tour.caption)

    def action_leave_tour(self) -> None:
        if self.tour and self._tour_timer:
            self._tour_timer.stop()
            self.tour = None
            self.stage.end_tour()
            self.live.end_tour()
