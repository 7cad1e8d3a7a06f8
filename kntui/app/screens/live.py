"""The screen on which one pair is watched. It turns keys and edits into commands for the simulation."""

import math
import time
from dataclasses import replace
from functools import partial
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widget import Widget

from kntui.app import keys
from kntui.app.follow_ups import check_watchable, study_of
from kntui.app.messages import Edited, FrameReady, Open
from kntui.app.options import Options
from kntui.app.origin import Origin
from kntui.app.screens.panel_screen import PanelScreen
from kntui.app.threads.pace import DEFAULT_PACE, next_pace
from kntui.app.threads.simulation import Simulation
from kntui.app.widgets.canvas import Canvas, Row
from kntui.app.widgets.form import EDITING_HINTS, Form
from kntui.app.widgets.live_panels import MAP_NAMES, LivePanels
from kntui.charts.scale import Scale
from kntui.errors import InputError
from kntui.scenarios.parameters import FOR_STUDIES_ONLY, PARAMETERS, Parameters
from kntui.scenarios.scenario import Scenario
from kntui.studies.result import Result
from kntui.text.lines import Span, shortened
from kntui.views.bars import pair_status
from kntui.views.frame import Frame, Phase
from kntui.views.hints import Hint
from kntui.views.story import sentence
from kntui_engine.watching.heatmaps.picture import Viewport

KICK = 5
CURVES_INTERVAL = 0.19
"""The plot and the readouts cost most and change least, so they skip frames."""


class LiveScreen(PanelScreen):
    SHORTCUTS = keys.LIVE
    BINDINGS: ClassVar[list[BindingType]] = [*keys.bindings(SHORTCUTS), Binding("escape", "restore")]

    def __init__(self, scenario: Scenario, origin: Origin, options: Options) -> None:
        super().__init__(scenario, origin)
        self.pace: float = DEFAULT_PACE
        self.started_from = scenario
        self.frame = Frame(0, scenario.spec())
        self.simulation = Simulation(lambda: self.post_message(FrameReady()), options.fps)
        self.form = Form(self._with_edit, set(PARAMETERS) - set(FOR_STUDIES_ONLY), with_slider=True)
        self.drawings = LivePanels(options.look)
        self._story = Canvas(classes="line")
        self._run = 0
        self._hidden = False
        self._asked_for: tuple[str, Viewport] | None = None
        self._curves_drawn_at = 0.0

    def compose_panels(self) -> ComposeResult:
        yield Row(self.form, self.drawings.plot, self.drawings.model, id="top")
        yield self._story
        yield Row(*self.drawings.maps, id="bottom")

    def panels(self) -> dict[str, Widget]:
        maps = dict(zip(MAP_NAMES, self.drawings.maps, strict=True))
        return {"D(t)": self.drawings.plot, **maps, "Annealed model": self.drawings.model, "Parameters": self.form}

    def on_mount(self) -> None:
        self.draw()
        self.call_after_refresh(self._after_first_frame)

    async def _after_first_frame(self) -> None:
        await self.form.populate()
        self.simulation.start()

    def on_unmount(self) -> None:
        self.simulation.stop()

    # What the app asks of it

    @property
    def started(self) -> bool:
        return self._run > 0

    @property
    def under_way(self) -> bool:
        return self.frame.run == self._run and self.frame.phase in (Phase.READY, Phase.FAILED)

    def begin(self, scenario: Scenario) -> None:
        self.scenario = self.started_from = scenario.seeded()
        self._run += 1
        self.simulation.begin(self._run, self.scenario.spec(), self.scenario.seed or 0, self.scenario.changes)
        self.draw()

    def set_pace(self, pace: float) -> None:
        self.pace = pace
        self._send_pace()

    def set_paused(self, paused: bool) -> None:
        self.paused = paused
        self._send_pace()

    def set_hidden(self, hidden: bool) -> None:
        """A hidden pair stands still, and leaves the cores to the study in front of it."""
        self._hidden = hidden
        self._send_pace()

    def _send_pace(self) -> None:
        self.simulation.set_pace(self.pace, self.paused or self._hidden)
        self.draw()

    def result(self) -> Result | None:
        if self.frame.trace is None or self.frame.run != self._run:
            return None
        from kntui.studies.replay import history_result  # late, since the studies load numpy

        return history_result(self.started_from, self.frame.trace, self.frame.changes)

    def to_start_again(self) -> Scenario:
        if self.scenario.changes:
            return self.started_from.replace(view=self.scenario.view, scale=self.scenario.scale)
        return self.scenario

    # Drawing

    def on_frame_ready(self) -> None:
        frame = self.simulation.take()
        if frame is None or frame.run != self._run:
            return
        before, self.frame = self.frame, frame
        has_new_change = frame.changes[-1:] != before.changes[-1:]
        if has_new_change and frame.changes and frame.changes[-1] in self.scenario.changes:
            change = frame.changes[-1]  # the scenario's script made it, so the form must follow
            coupling = "drive" if change.drive else "symmetric"
            self.scenario = self.scenario.replace(q=change.q, eta=change.eta, coupling=coupling)
        if not self.is_active:
            return
        locked_or_parted = (frame.equal_since is None) != (before.equal_since is None)
        eventful = has_new_change or (locked_or_parted and not self.scenario.eta)
        one_of_many = not self.paused and frame.t > before.t > 0 and frame.steps_per_second > 5
        if one_of_many and not eventful:
            self._draw_what_moves(with_curves=time.monotonic() >= self._curves_drawn_at + CURVES_INTERVAL)
        else:
            self.draw()

    def draw(self) -> None:
        if not self.is_attached:
            return
        self._draw_what_moves(with_curves=True)
        self.form.show(self.scenario, self.scenario.spec().expectation if self._has_pair else None)
        self.show_hints(self._hints())

    @property
    def _has_pair(self) -> bool:
        return self.frame.run == self._run and self.frame.phase is Phase.READY

    def _draw_what_moves(self, with_curves: bool) -> None:
        self._ask_for_picture()
        frame = self.frame
        if frame.phase is not Phase.READY:
            self.drawings.show_waiting(frame)
        elif self._has_pair and frame.picture:
            self.drawings.show_maps(frame.picture, frame.differing)
            if with_curves:
                self._curves_drawn_at = time.monotonic()
                self.drawings.show_curves(frame, self.scenario.spec(), Scale(self.scenario.scale))
        text, role = self._sentence()
        self._story.show_line(lambda width: [(" " + shortened(text, width - 1), role)])
        title = self.title_for(self.started_from if self.scenario.changes else self.scenario)
        current = frame if frame.run == self._run else replace(frame, t=0)
        self.status.show(partial(pair_status, title, current, self.pace, self.paused, self.scenario.seed))

    def _sentence(self) -> Span:
        if field := self.form.focused_field:
            parameter = field.parameter
            return f"{parameter.name}: {parameter.meaning} ({parameter.allowed})", "dim"
        return sentence(self.frame, self.scenario.spec()) if self._has_pair else ("", "text")

    def _hints(self) -> list[Hint]:
        if self.form.focused_field:
            return EDITING_HINTS
        if self.in_tour:
            return keys.TOUR_HINTS
        if self.enlarged:
            return [Hint("esc", "all panels"), *keys.LIVE_HINTS]
        return keys.LIVE_HINTS

    def _ask_for_picture(self) -> None:
        wanted = (self.scenario.view, self.drawings.viewport())
        if wanted != self._asked_for:
            self._asked_for = wanted
            self.simulation.look_through(*wanted)

    def on_descendant_focus(self) -> None:
        self.draw()

    def on_descendant_blur(self) -> None:
        self.draw()

    # Edits and keys

    def _with_edit(self, name: str, text: str) -> Scenario:
        scenario = self.scenario.replace(**{name: text}, changes=None)
        if scenario.varying or not PARAMETERS[name].live:
            check_watchable(scenario)
        return scenario

    def on_edited(self, edit: Edited) -> None:
        try:
            scenario = self._with_edit(edit.name, edit.text)
        except InputError as error:
            self.notify(str(error), severity="error", markup=False)
            return
        if not PARAMETERS[edit.name].live:
            self.begin(scenario)
        elif scenario.spec() != self.scenario.spec():
            self.scenario = scenario
            self.simulation.change(scenario.spec().controls)
            self.draw()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """Textual leaves a field its printable keys, but does not know the one named minus for one."""
        return action != "nudge_pace" or self.focused is None

    def action_pause(self) -> None:
        self.set_paused(not self.paused)

    def action_step(self) -> None:
        if not self.paused:
            self.set_paused(True)
        self.simulation.step()

    def action_nudge_coupling(self, direction: int) -> None:
        """To the next whole hundredth."""
        hundredths = round(self.scenario.spec().q * 100, 6)
        hundredths = math.floor(hundredths) + 1 if direction > 0 else math.ceil(hundredths) - 1
        self.on_edited(Edited("q", f"{min(max(hundredths, 0), 100)}/100"))

    def action_nudge_pace(self, direction: int) -> None:
        self.set_pace(next_pace(self.pace, direction))

    def action_restart(self) -> None:
        self.begin(self.to_start_again())

    def action_reseed(self) -> None:
        self.begin(self.to_start_again().replace(seed=None))

    def action_kick(self) -> None:
        spec = self.scenario.spec()
        self.simulation.change(spec.controls, kick=min(KICK, math.ceil(spec.n / 10)))

    def action_next_view(self) -> None:
        self.scenario = self.scenario.replace(view=Parameters.view.after(self.scenario.view))
        self.draw()

    def action_next_scale(self) -> None:
        self.scenario = self.scenario.replace(scale=Scale(self.scenario.scale).following)
        self.draw()

    def action_restore(self) -> None:
        self.enlarge(None)

    def action_study(self, name: str) -> None:
        self.post_message(Open(study_of(self.scenario, name), self.origin))
