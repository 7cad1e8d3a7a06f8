"""The app, which holds the screens together, answers their messages and binds the keys that work everywhere.

Every screen except the first is imported when it is opened, to keep start-up fast.
"""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

from textual import events
from textual.binding import BindingType
from textual.screen import Screen
from textual.widget import AwaitMount

from kntui.app import keys
from kntui.app.messages import Ask, LeavePair, LeaveStudy, Open, WatchPoint
from kntui.app.options import Options, Origin, read_origin
from kntui.app.pair.screen import PairScreen
from kntui.app.pair.simulation import Presentation
from kntui.app.panel_screen import PanelScreen
from kntui.app.reporting import reporting, warn
from kntui.app.saving import Saver
from kntui.app.themes import remember_theme, remembered_theme, textual_theme
from kntui.app.tour.player import TICK, TOUR_ENTRY, TourPlayer
from kntui.app.tour.script import Script
from kntui.errors import InputError, collected_notes, printable
from kntui.files.atomic import user_path
from kntui.files.sources import only_browsing, record_reading
from kntui.scenarios.derived import check_watchable, pair_of
from kntui.scenarios.library import Preset, load, preset_name, preset_paths, presets, presets_after
from kntui.scenarios.scenario import Scenario
from kntui.scenarios.writing import command_line
from kntui.terminal.app import LowBandwidthApp
from kntui.text.colours import ThemeName

if TYPE_CHECKING:
    from kntui.app.study.screen import StudyScreen

OPEN_A_SCREEN = ("command_palette", "pick_preset", "preset", "other_preset", "help", "start_tour")
"""The actions that are disabled while a dialog is open."""


def _listed_presets() -> list[Preset]:
    with only_browsing():
        return presets()


class Kntui(LowBandwidthApp, inherit_bindings=False):
    TITLE = "kntui"
    CSS_PATH = "kntui.tcss"
    ALLOW_SELECT = False
    ENABLE_COMMAND_PALETTE = False
    BINDINGS: ClassVar[list[BindingType]] = keys.bindings([*keys.APP, *keys.TOUR, keys.RESUME_TOUR, *keys.TERMINAL])

    def __init__(
        self,
        scenario: Scenario,
        origin: Origin,
        options: Options,
        on_quit: Callable[[], None] = lambda: None,
        script: Script | None = None,
    ) -> None:
        """With a script, the app opens on that tour and not on the scenario."""
        super().__init__(options.look)
        self.options = options
        self.notes: list[str] = []
        """The warnings from before the start, which the app shows because it hides what has been printed."""
        self.live = PairScreen(pair_of(scenario, {}).seeded(), origin, options)
        self.stage: PanelScreen = self.live
        """The screen that shows the current scenario: the pair's screen, or the study's screen in front of it."""
        self.tour = TourPlayer(self, self.live.owner, options, script)
        self._first = Open(scenario, origin, options.paused, saved=origin.saved)
        self._studies: list[StudyScreen] = []
        """The present study, which is last, and the study from which it was started."""
        self._preset_to_open: Preset | None = None
        self._on_quit = on_quit
        self._saver = Saver(self)
        self.animation_level = "none"
        self._use_theme(remembered_theme())

    def get_default_screen(self) -> Screen[None]:
        return self.live

    def on_mount(self) -> None:
        for note in self.notes:
            warn(self, note)
        self.set_interval(TICK, self.tour.tick)
        if self.tour.script:
            self.tour.start(self.options.paused)
        else:
            self.on_open(self._first)

    def command_line(self) -> str:
        """Return the shell command that starts the scenario on screen again, or "" if no command can."""
        origin = self.stage.origin
        scenario = self.stage.to_start_again()
        # A drawn network that was turned into a given one has no file that a flag could name.
        if scenario.network and not scenario.network.path and scenario.network != origin.base.network:
            return ""
        return command_line(scenario, origin.source, origin.base)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action in ("skip_scene", "leave_tour", "toggle_tour_clock"):
            return self.tour.is_playing and self.screen is self.stage and self.focused is None
        if action == "resume_tour":
            # A study that was opened after leaving the tour may need the page keys to scroll.
            is_scrolling = self.stage.can_scroll and self.stage is not self.tour.left_on
            return self.tour.left_on is not None and self.screen is self.stage and not is_scrolling
        return action not in OPEN_A_SCREEN or self.screen is self.stage

    # Scenarios

    def _can_show(self, scenario: Scenario) -> bool:
        """Return True if the scenario can be shown. Otherwise tell the user why not, and return False."""
        with reporting(self):
            if scenario.shown_as == "pair":
                check_watchable(scenario)
            return True
        return False

    def on_open(self, message: Open) -> None:
        if self._can_show(message.scenario):
            self.tour.leave()
            self.present(message, Presentation())

    def on_watch_point(self, message: WatchPoint) -> None:
        if self._studies and self._can_show(message.pair):
            self.tour.leave()
            self._back_to_pair(kept=self._studies)
            self.live.owner.open(message.pair, message.origin, from_study=True)

    def on_leave_pair(self, _: LeavePair) -> None:
        if self._studies and self.screen is self.live:
            self._bring_to_front(self._studies[-1])

    def on_leave_study(self, message: LeaveStudy) -> None:
        if len(self._studies) > 1:
            self._back_to_pair(kept=self._studies[:-1])
            self._bring_to_front(self._studies[-1])
        elif self.live.owner.was_opened:
            self._back_to_pair(kept=[])
            self.live.owner.show_again()
        else:
            self.on_open(Open(message.pair, message.origin))

    def present(self, wanted: Open, presentation: Presentation) -> None:
        """Show a scenario in place of whatever is on screen."""
        # Escape leads from driver sets back to the table of fates from which they were asked for.
        keeps_fates = wanted.from_study and wanted.scenario.study == "drivers"
        self._back_to_pair(kept=[each for each in self._studies if keeps_fates and each.scenario.study == "attractors"])
        if wanted.scenario.shown_as == "pair":
            self.live.enlarge(None)
            self.live.owner.open(wanted.scenario, wanted.origin, wanted.paused, presentation)
        else:
            from kntui.app.study.screen import StudyScreen
            from kntui.app.study.thread import computed_frames, saved_frames
            from kntui.app.tour.kept_study import KeptStudy

            scenario, frames_of = wanted.scenario, partial(computed_frames, self.options)
            if wanted.saved is not None:
                frames_of = partial(saved_frames, wanted.saved)
            elif self.tour.is_playing:
                kept = self.tour.studies.setdefault(scenario, KeptStudy(self.options, scenario))
                scenario, frames_of = kept.scenario, partial(kept.frames_of)
            study = StudyScreen(scenario, wanted.origin, self.options.look, wanted.paused, frames_of)
            if wanted.about:
                study.cursor.start_at(study.scenario, wanted.about)
            # An installed screen survives being popped, so the user can return to the study.
            self.install_screen(study, f"study-{id(study)}")
            self._studies.append(study)
            self._bring_to_front(study)

    def _bring_to_front(self, study: "StudyScreen") -> None:
        self.live.owner.hide()
        study.set_hidden(False)
        self.stage = study
        self.push_screen(study)

    def _back_to_pair(self, kept: list["StudyScreen"]) -> None:
        """Uncover the pair's screen. The `kept` studies wait in hiding, and the others end."""
        while len(self.screen_stack) > 1:
            self.pop_screen()
        self.stage = self.live
        for study in self._studies:
            study.set_hidden(True)
            if study not in kept:
                self.uninstall_screen(study)
                self.call_later(study.remove)
        self._studies = kept

    def _open_preset(self, name: str, scenario: Scenario) -> None:
        for path in (preset_paths().get(name), scenario.network and scenario.network.path):
            if path:
                record_reading(Path(path))
        self.on_open(Open(scenario, Origin(name, scenario), self.stage.paused_by_user))

    def _picked(self, choice: Preset | Path | None) -> None:
        if choice is TOUR_ENTRY:
            self.action_start_tour()
        elif isinstance(choice, Path):
            self.run_worker(partial(self._read_file, choice), thread=True)
        elif choice and choice.scenario:
            self._open_preset(choice.name, choice.scenario)

    def _read_file(self, path: Path) -> None:
        """Read a scenario, a result or a network, and open it. This runs on a thread, since it can take seconds."""
        with reporting(self):
            if not os.path.isfile(user_path(path)):  # A pipe would keep the thread waiting.
                raise InputError(f"{path} is not a file; check the path")
            with collected_notes() as notes:
                origin = read_origin(str(path), user_path(path))
            if notes:
                warn(self, " ".join(notes))
            self.post_message(Open(origin.base, origin, self.stage.paused_by_user, saved=origin.saved))

    def action_preset(self, name: str) -> None:
        self._open_preset(name, load(name))

    def action_other_preset(self, direction: int) -> None:
        """Go to the next preset (1) or the previous preset (-1), passing over any that cannot be read or shown.

        The preset opens after the key presses that are already waiting, so a burst opens only the last of its presets.
        """
        current = self._preset_to_open.name if self._preset_to_open else self.stage.origin.source
        with only_browsing():
            for preset in presets_after(current, direction):
                if preset.scenario and self._can_show(preset.scenario):
                    self._preset_to_open = preset
                    self.call_later(self._open_waiting_preset)
                    return

    def _open_waiting_preset(self) -> None:
        preset, self._preset_to_open = self._preset_to_open, None
        self._picked(preset)

    async def on_event(self, event: events.Event) -> None:
        # Any other key ends a burst of < and >, because that key is meant for the preset that the burst led to.
        burst_keys = (key.names for key in keys.OTHER_PRESET.keys)
        if self._preset_to_open and isinstance(event, events.Key) and event.key not in burst_keys:
            self._open_waiting_preset()
            await AwaitMount(self.stage, [self.stage])  # A study's keys need its panels to exist.
        await super().on_event(event)

    # Dialogs

    def on_ask(self, message: Ask) -> None:
        if self.screen is self.stage:
            self.push_screen(message.dialog, message.answered)

    async def action_pick_preset(self) -> None:
        from kntui.app.dialogs.picker import Picker

        playing = preset_name(self.stage.origin.source)
        await self.push_screen(Picker(TOUR_ENTRY, _listed_presets(), playing), self._picked)

    def action_help(self) -> None:
        from kntui.app.dialogs.help import Help, help_text

        in_front = [keys.PAUSE, *keys.TOUR] if self.tour.is_playing else self.stage.own_shortcuts()

        def closed(wants_tour: bool | None) -> None:
            if wants_tour:
                self.action_start_tour()

        scenario = self.stage.to_start_again()
        description = "\n".join([self.stage.origin.description_of(scenario), *self.stage.remarks()]).strip()
        text = help_text(self.stage.help_pages(), self.stage.form.meanings(scenario))
        self.push_screen(Help(description, [*in_front, *keys.APP], text), closed)

    def action_command_palette(self) -> None:
        from kntui.app.dialogs.palette import Palette, PaletteEntry

        commands = []
        for shortcut in self.stage.shortcuts() + keys.APP:
            for key in shortcut.keys:
                if key.meaning:
                    commands.append(
                        PaletteEntry(key.meaning, partial(self.run_action, key.action, self.stage), key.shown)
                    )
        for name, panel in self.stage.panels().items():
            commands.append(PaletteEntry(f"Maximize the {name}", partial(self.stage.enlarge, panel)))
        for preset in _listed_presets():
            if preset.scenario:
                text = printable(f"Preset {preset.name}: {preset.scenario.title}")
                commands.append(PaletteEntry(text, partial(self._open_preset, preset.name, preset.scenario)))

        def closed(chosen: PaletteEntry | None) -> None:
            if chosen:
                self.call_later(chosen.run)

        self.push_screen(Palette(commands), closed)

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
            self.notify("The theme cannot be remembered: saving it in the config folder failed.", severity="warning")

    async def action_quit(self) -> None:
        if self._saver.busy:
            self.set_timer(0.05, self.action_quit)
        else:
            self._on_quit()
            self.exit()

    # The tour

    def action_start_tour(self) -> None:
        with reporting(self):
            self.tour.read_again()
            self.tour.start()
        if not self.tour.is_playing:  # The script has a new mistake, so the tour plays as it was last read.
            self.tour.start()

    def action_resume_tour(self) -> None:
        self.tour.start()

    def action_skip_scene(self, scenes: int) -> None:
        self.tour.skip(scenes)

    def action_toggle_tour_clock(self) -> None:
        self.tour.toggle_clock()

    def action_leave_tour(self) -> None:
        self.tour.leave()
