"""The screen that shows a study and updates its plots as more realizations finish.

The views are imported inside the methods. The study's thread loads them, and plotext with them, after the screen has
appeared.
"""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, ClassVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.widget import Widget

from kntui.app import keys
from kntui.app.messages import Edited, FrameReady, LeaveStudy, Open, WatchPoint
from kntui.app.options import Options, Origin
from kntui.app.screens.panel_screen import PanelScreen
from kntui.app.threads.study import StudyThread
from kntui.app.widgets.canvas import Canvas, Column, Row, set_titles
from kntui.app.widgets.form import Form
from kntui.charts.scale import Scale
from kntui.errors import InputError
from kntui.presenters.presenter import Emphasis, presenter_of
from kntui.registry import STUDIES
from kntui.scenarios.parameters import PARAMETERS
from kntui.scenarios.scenario import Scenario
from kntui.studies.follow_ups import pair_of
from kntui.studies.result import Result
from kntui.studies.study import study_class
from kntui.text.lines import Line, Span, shortened
from kntui.views.bars import DONE, FAILED, Hint, progress_line, running_or_paused, status_line
from kntui.views.frame import StudyFrame
from kntui.views.notices import LOADING, notice

if TYPE_CHECKING:
    from kntui.charts.chart import Chart

LEAST_HEIGHT_FOR_AN_INSET = 24
PROGRESS_WIDTH = 28
KEYS_OF_THE_FORM = ("move", "watch", "back", "edit")
"""The actions that are disabled while a field has the focus, because the form needs their keys."""
PAUSED_AT_THE_START = "Paused, with no data yet. Space runs the study."


class StudyScreen(PanelScreen):
    CSS_PATH = "study.tcss"
    SHORTCUTS = keys.STUDY
    BINDINGS: ClassVar[list[BindingType]] = [Binding("tab,shift+tab", "edit", priority=True), *keys.bindings(SHORTCUTS)]

    def __init__(self, scenario: Scenario, origin: Origin, options: Options, paused: bool = False) -> None:
        self._declaration = STUDIES[scenario.shown_as]
        scenario = scenario.replace(study=self._declaration.name)
        if self._declaration.simulated:
            scenario = scenario.seeded()
        super().__init__(scenario, origin)
        self.paused = paused
        self.frame = StudyFrame()
        self._look = options.look
        self._presenter = presenter_of(scenario)
        self._thread = StudyThread(lambda: self.post_message(FrameReady()), scenario, options)
        self._plot = Canvas(classes="panel")
        self._insets = [Canvas(classes="panel") for _ in range(self._presenter.inset_count(scenario))]
        self._text = Canvas()
        self._notes = VerticalScroll(self._text, id="notes", classes="panel", can_focus=False)
        self._side = Column(*self._insets, self._notes, id="side")
        self.form = Form(self._with_edit, set(PARAMETERS) - set(self._declaration.unused), with_slider=False)
        self.form.display = False
        self._progress = Canvas(classes="line")
        self._scale: Scale | None = None
        """The scale that the user chose in place of the study's own, or None."""
        self._cursor = self._presenter.cursor(scenario)

    def compose_panels(self) -> ComposeResult:
        yield Row(self.form, Column(self._plot, self._side, id="panels"), id="study")
        yield self._progress

    def panels(self) -> dict[str, Widget]:
        insets = {f"Inset {number}": plot for number, plot in enumerate(self._insets, 1)}
        return {"Plot": self._plot, **insets, "Notes": self._notes}

    def on_mount(self) -> None:
        self.draw()
        self._thread.pause(self.paused)
        self.call_after_refresh(self._thread.start)

    def on_unmount(self) -> None:
        self._thread.stop()

    # The methods that the app calls

    @property
    def under_way(self) -> bool:
        return self.frame.fraction > 0 or bool(self.frame.problem)

    def result(self) -> Result | None:
        result = self.frame.result
        if result is None or self.frame.done:
            return result
        return replace(result, notes=[f"Partial: exported at {self.frame.fraction:.0%} of the work.", *result.notes])

    def set_hidden(self, hidden: bool) -> None:
        """Pause the study while it is hidden, to leave the processor cores to the pair in front of it."""
        self._thread.pause(self.paused or hidden)

    def to_start_again(self) -> Scenario:
        return self.scenario.replace(scale=self._scale) if self._scale else self.scenario

    # Drawing

    def on_frame_ready(self) -> None:
        self.frame = self._thread.take() or self.frame
        if self.is_active:
            self.draw()

    def draw(self) -> None:
        frame = self.frame
        self._arrange()
        if frame.result is not None:
            self._draw_charts()
            self._draw_notes(frame.result)
        if frame.problem:
            text = f"The study failed: {frame.problem.rstrip('.')}. Press tab to edit it, p for a preset, or esc."
            self._plot.show(partial(notice, text, "bad"))
        elif frame.result is None:
            self._plot.show(partial(notice, PAUSED_AT_THE_START if self.paused else LOADING, "text"))

        described = self.origin.still_describes(self.scenario)
        title = self.title_for(self.scenario) if described else self._declaration.heading or self._declaration.name
        seed = [] if self.scenario.seed is None else [f"seed {self.scenario.seed}"]
        self.status.show_line(partial(status_line, title, [self._state()], seed))
        self._progress.show_line(self._line_below)
        self.show_hints(self._hints())

    def _arrange(self) -> None:
        """Show the insets and the notes for which there is room. A hidden panel can still be maximized."""
        if self.enlarged:
            return
        emphasis = self._presenter.emphasis
        wide = self.has_class("-wide")
        if wide and self.has_class("-tall"):
            room = len(self._insets)
        elif (wide or emphasis is Emphasis.PLOT_AND_INSET) and self.size.height >= LEAST_HEIGHT_FOR_AN_INSET:
            room = 1
        else:
            room = 0
        for number, inset in enumerate(self._insets):
            inset.display = number < room
        self._side.set_class(bool(self._insets[:room]), "-with-inset")
        self._side.set_class(emphasis is Emphasis.FINDINGS and not room, "-with-table")
        self._notes.set_class(emphasis is Emphasis.FINDINGS and room == 1, "-long")
        self._side.display = not self.form.display and (wide or not self.in_tour)

    def _state(self) -> Span:
        if self.frame.problem:
            return FAILED
        return DONE if self.frame.done else running_or_paused(self.paused)

    def _hints(self) -> list[Hint]:
        if self.form.focused_field:
            return self.form.hints(with_lists=True)
        if self.in_tour:
            return keys.TOUR_HINTS
        return keys.study_hints(self._cursor.across, self._cursor.up_and_down, self.frame.done)

    def _main_chart(self) -> "Chart":
        from kntui.views.study import rescaled

        chart = self.frame.charts[0]
        if self._scale:
            chart = rescaled(chart, self._scale)
        return chart if self.frame.result is None else self._cursor.marked(chart, self.frame.result)

    def _draw_charts(self) -> None:
        from kntui.views.study import inset_plot, main_plot

        main = self._main_chart()
        remarks = [self._scale.label] if self._scale else []
        if not self.in_tour and not all(inset.display for inset in self._insets):
            remarks.append("m: more plots")
        self._plot.show(partial(main_plot, main, self._look), main.title, ", ".join(remarks))
        insets = self.frame.charts[1:]
        for number, panel in enumerate(self._insets):
            if number < len(insets):
                panel.show(partial(inset_plot, insets[number], self._look), insets[number].title)
            else:
                title, text = self._presenter.missing_inset(self.frame.done)
                panel.show(partial(notice, text, "dim"), title)

    def _draw_notes(self, result: Result) -> None:
        from kntui.views.study import side_notes

        description = self.scenario.description if self.origin.still_describes(self.scenario) else ""
        self._text.show(lambda width, _: side_notes(result, description, width))
        self.call_after_refresh(self._title_notes)

    def _title_notes(self) -> None:
        set_titles(self._notes, "Notes", "pgdn: more" if self._notes.max_scroll_y else "")

    def _line_below(self, width: int) -> Line:
        if explanation := self.form.explanation():
            return [(" " + shortened(explanation, width - 1), "dim")]
        if self.paused and not self.under_way and not self.frame.done:
            return [(" " + PAUSED_AT_THE_START, "key")]
        if self.frame.result is None:
            return progress_line(self.frame, [], width)
        room = width - 1 if self.frame.done else width - PROGRESS_WIDTH
        line = self._cursor.line(self.frame.result, room)
        if self.frame.done and not line:
            line = [(shortened(self._presenter.gist, width - 1), "text")]
        return progress_line(self.frame, line, width)

    # Editing

    def _as_it_runs(self) -> Scenario:
        """Return the scenario, with the study's own defaults filled in once they are known."""
        result = self.frame.result
        return result.scenario if result and result.scenario else self.scenario

    def _with_edit(self, name: str, text: str) -> Scenario:
        return self._as_it_runs().replace(**{name: text}, changes=None, scale=self._scale or self.scenario.scale)

    async def action_edit(self) -> None:
        if not self.form.children:
            await self.form.populate()
        self.enlarge(None)
        self.form.show(study_class(self.scenario.study).with_own_sizes(self._as_it_runs()))
        self.form.display = True
        fields = self.form.fields
        first = next(name for name in ("q", "n", "hold") if name in fields and fields[name].display)
        self.set_focus(fields[first].editor)

    def on_edited(self, edit: Edited) -> None:
        try:
            self.post_message(Open(self._with_edit(edit.name, edit.text), self.origin, self.paused))
        except InputError as error:
            self.notify(str(error), severity="error", markup=False)

    def on_descendant_focus(self) -> None:
        self.draw()

    def on_descendant_blur(self) -> None:
        # The form stays open if the whole window loses the focus, since the user has not finished editing.
        if self.focused is None and self.app.app_focus:
            self.form.display = False
        self.draw()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action not in KEYS_OF_THE_FORM or self.focused is None

    # Keys and the mouse

    def on_click(self, event: events.Click) -> None:
        if event.widget is not self._plot or not self.frame.charts:
            return
        from kntui.views.study import clicked_point

        cell = event.screen_offset - self._plot.content_region.offset
        if point := clicked_point(self._main_chart(), self._look, self._plot.size, cell):
            self._cursor.series, self._cursor.index = point
            self.draw()

    def action_pause(self) -> None:
        self.paused = not self.paused
        self._thread.pause(self.paused)
        self.draw()

    def action_restart(self) -> None:
        self.post_message(Open(self.to_start_again(), self.origin, self.paused))

    def action_reseed(self) -> None:
        self.post_message(Open(self.to_start_again().replace(seed=None), self.origin, self.paused))

    def action_next_scale(self) -> None:
        self._scale = (self._scale or Scale(self.scenario.scale)).following
        self.draw()

    def action_move(self, series: int, index: int) -> None:
        self._cursor.move(series, index)
        self.draw()

    def action_scroll_notes(self, direction: int) -> None:
        self._notes.scroll_relative(y=direction * (self._notes.size.height - 1), animate=False)

    def _chosen_pair(self) -> Scenario:
        result = self.frame.result
        return pair_of(self.scenario, {}) if result is None else self._cursor.pair(result)

    def action_watch(self) -> None:
        self.post_message(WatchPoint(self._chosen_pair(), self.origin))

    def action_back(self) -> None:
        if self.enlarged:
            self.enlarge(None)
        else:
            self.post_message(LeaveStudy(self._chosen_pair(), self.origin))
