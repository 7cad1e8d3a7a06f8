"""The screen on which one pair is watched. It turns keys and edits into commands for the simulation."""

import math
from dataclasses import replace
from functools import partial
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widget import Widget

from kntui.app import keys
from kntui.app.follow_ups import study_of
from kntui.app.options import Options, Origin, check_watchable
from kntui.app.screens.panel_screen import FrameReady, PanelScreen
from kntui.app.threads.simulation import DEFAULT_PACE, PACES, Simulation
from kntui.app.widgets.canvas import Canvas, Row
from kntui.app.widgets.form import Edited, Form
from kntui.app.widgets.live_panels import NAMES, LivePanels
from kntui.errors import InputError
from kntui.scenarios.parameters import PARAMETERS
from kntui.scenarios.scenario import Scenario
from kntui.studies.table import Table
from kntui.text.lines import shortened
from kntui.views.bars import pair_status
from kntui.views.frame import Frame

KICK = 5


class LiveScreen(PanelScreen):
    KEYS: ClassVar[list[keys.Key]] = keys.SHARED + keys.LIVE
    BINDINGS: ClassVar[list[BindingType]] = [
        *keys.bindings(KEYS),
        Binding("escape", "restore"),
        Binding("tab", "app.focus_next", priority=True),
        Binding("shift+tab", "app.focus_previous", priority=True),
    ]

    def __init__(self, scenario: Scenario, origin: Origin, options: Options) -> None:
        super().__init__(scenario, origin)
        self.pace: float = DEFAULT_PACE
        self.started_from, self.frame = scenario, Frame(0, scenario.spec())
        self.simulation = Simulation(lambda: self.post_message(FrameReady()), options.fps)
        self.form, self.drawings = Form(self._edited), LivePanels()
        self._story, self._look, self._run, self._hidden = Canvas(classes="line"), options.look, 0, False
        self._viewport: tuple[str, int, int, int] | None = None

    def compose_panels(self) -> ComposeResult:
        yield Row(self.form, self.drawings.plot, self.drawings.model, id="top")
        yield self._story
        yield Row(*self.drawings.maps, id="bottom")

    def panels(self) -> dict[str, Widget]:
        maps = dict(zip(NAMES, self.drawings.maps, strict=True))
        return {"D(t)": self.drawings.plot, **maps, "Annealed model": self.drawings.model, "Parameters": self.form}

    def on_mount(self) -> None:
        self.draw()
        self.call_after_refresh(self._after_first_frame)

    async def _after_first_frame(self) -> None:
        await self.form.populate()
        self.simulation.start()

    def on_unmount(self) -> None:
        self.simulation.stop()

    @property
    def under_way(self) -> bool:
        return self.frame.run == self._run and self.frame.phase in ("ready", "failed")

    def begin(self, scenario: Scenario) -> None:
        self.scenario = self.started_from = scenario = scenario.seeded()
        self._run += 1
        self.simulation.begin(self._run, scenario.spec(), scenario.seed or 0, scenario.changes)
        self.draw()

    def set_pace(self, pace: float | None = None, paused: bool | None = None, hidden: bool | None = None) -> None:
        """A hidden pair stands still, and leaves the cores to the study in front of it."""
        self.pace = pace or self.pace
        self.paused = self.paused if paused is None else paused
        self._hidden = self._hidden if hidden is None else hidden
        self.simulation.set_pace(self.pace, self.paused or self._hidden)
        self.draw()

    @property
    def started(self) -> bool:
        return self._run > 0

    def on_frame_ready(self) -> None:
        frame, before = self.simulation.take(), self.frame
        if frame is None or frame.run != self._run:
            return
        self.frame = frame
        changed = frame.changes[-1:] != before.changes[-1:]
        if changed and frame.changes and (change := frame.changes[-1]) in self.scenario.changes:
            coupling = "drive" if change.drive else "symmetric"  # the scenario's script made it; the form follows
            self.scenario = self.scenario.replace(q=change.q, eta=change.eta, coupling=coupling)
        if self.is_active:
            locked_or_parted = (frame.equal_since is None) != (before.equal_since is None)
            self.draw(
                hurried=not (self.paused or changed or (locked_or_parted and not self.scenario.eta))
                and frame.t > before.t > 0
                and frame.steps_per_second > 5
            )

    def draw(self, hurried: bool = False) -> None:
        """`hurried` is for one frame of many: only what moves is drawn."""
        if not self.is_attached:
            return
        self._report_viewport()
        frame, spec = self.frame, self.scenario.spec()
        story, q_c = ("", "text"), None
        if frame.phase != "ready":
            self.drawings.show_waiting(frame)
        elif frame.run == self._run:
            from kntui.views import live

            story, q_c = live.sentence(frame, spec), live.best_critical_coupling(spec)
            self.drawings.show(frame, spec, self.scenario.scale, self._look, hurried)
        if field := self.form.focused_field:
            story = (f"{field.parameter.name}: {field.parameter.meaning} ({field.parameter.allowed})", "dim")
        self._story.show(lambda width, _: [[(" " + shortened(story[0], width - 1), story[1])]])
        title = self.title_for(self.started_from if self.scenario.changes else self.scenario)
        current = frame if frame.run == self._run else replace(frame, t=0)
        self.status.show(partial(pair_status, title, current, self.pace, self.paused, self.scenario.seed))
        if not hurried:
            self.form.show(self.scenario, q_c)
            usual = [("esc", "all panels")] * bool(self.enlarged) + keys.LIVE_HINTS
            hints = keys.EDITING_HINTS if field else self.kntui.tour_hints or usual
            self.footer.show(lambda width, _: [keys.footer(hints, width)])

    def _report_viewport(self) -> None:
        viewport = (self.scenario.view, *self.drawings.map_size(), 1 if self._look.ascii else 2)
        if viewport != self._viewport:
            self._viewport = viewport
            self.simulation.look_through(*viewport)

    def on_descendant_focus(self) -> None:
        self.draw()

    def on_descendant_blur(self) -> None:
        self.draw()

    def result(self) -> Table | None:
        if self.frame.trace is None or self.frame.run != self._run:
            return None
        from kntui.studies.replay import history_table

        return history_table(self.started_from, self.frame.trace, self.frame.changes)

    def to_start_again(self) -> Scenario:
        if self.scenario.changes:
            return self.started_from.replace(view=self.scenario.view, scale=self.scenario.scale)
        return self.scenario

    def _edited(self, name: str, text: str) -> Scenario:
        scenario = self.scenario.replace(**{name: text}, changes=None)
        if scenario.varying or name in ("model", "n", "k"):
            check_watchable(scenario)
        return scenario

    def on_edited(self, edit: Edited) -> None:
        try:
            scenario = self._edited(edit.name, edit.text)
        except InputError as error:
            self.notify(str(error), severity="error", markup=False)
            return
        if not PARAMETERS[edit.name].live:
            self.begin(scenario)
        elif scenario.spec() != self.scenario.spec():
            self.scenario = scenario
            self.simulation.edit(scenario.spec())
            self.draw()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """Textual leaves a field its printable keys, but does not know the one named minus for one."""
        return action != "nudge_pace" or self.focused is None

    def action_pause(self) -> None:
        self.set_pace(paused=not self.paused)

    def action_step(self) -> None:
        if not self.paused:
            self.set_pace(paused=True)
        self.simulation.step()

    def action_nudge_coupling(self, direction: int) -> None:
        hundredths = round(self.scenario.spec().q * 100, 6) * direction
        self.on_edited(Edited("q", f"{min(max((math.floor(hundredths) + 1) * direction, 0), 100)}/100"))

    def action_nudge_pace(self, direction: int) -> None:
        self.set_pace(PACES[min(max(PACES.index(self.pace) + direction, 0), len(PACES) - 1)])

    def action_restart(self) -> None:
        self.begin(self.to_start_again())

    def action_reseed(self) -> None:
        self.begin(self.to_start_again().replace(seed=None))

    def action_kick(self) -> None:
        spec = self.scenario.spec()
        self.simulation.edit(spec, min(KICK, -(-spec.n // 10)))

    def action_next_view(self) -> None:
        self._cycle("view")

    def action_next_scale(self) -> None:
        self._cycle("scale")

    def _cycle(self, name: str) -> None:
        choices = PARAMETERS[name].choices
        following = choices[(choices.index(getattr(self.scenario, name)) + 1) % len(choices)]
        self.scenario = self.scenario.replace(**{name: following})
        self.draw()

    def action_restore(self) -> None:
        self.enlarge(None)

    def action_study(self, kind: str) -> None:
        self.kntui.open(study_of(self.scenario, kind), self.origin)
