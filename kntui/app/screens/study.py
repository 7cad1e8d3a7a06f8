"""The screen on which a study sharpens as its realizations arrive.

It imports its views late: the study's thread loads them, and with them plotext, while the screen is up already.
"""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, ClassVar

from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import VerticalScroll
from textual.widget import Widget

from kntui.app import keys
from kntui.app.follow_ups import pair_of
from kntui.app.messages import FrameReady, LeaveStudy, Open, WatchPoint
from kntui.app.options import Options
from kntui.app.origin import Origin
from kntui.app.screens.panel_screen import PanelScreen
from kntui.app.threads.study import StudyThread
from kntui.app.widgets.canvas import Canvas, Column, Row, set_titles
from kntui.charts.scale import Scale
from kntui.scenarios.scenario import Scenario
from kntui.studies.registry import STUDIES
from kntui.studies.result import Result
from kntui.text.lines import Line, Span
from kntui.views.bars import DONE, FAILED, progress_line, running_or_paused, status_line
from kntui.views.frame import StudyFrame
from kntui.views.notices import LOADING, notice

if TYPE_CHECKING:
    from kntui.views.study import Point


class StudyScreen(PanelScreen):
    CSS_PATH = "study.tcss"
    SHORTCUTS = keys.STUDY
    BINDINGS: ClassVar[list[BindingType]] = keys.bindings(SHORTCUTS)

    def __init__(self, scenario: Scenario, origin: Origin, options: Options, paused: bool = False) -> None:
        self._study = STUDIES[scenario.shown_as]
        scenario = scenario.replace(study=self._study.name)
        if self._study.simulated:
            scenario = scenario.seeded()
        super().__init__(scenario, origin)
        self.paused = paused
        self.frame = StudyFrame()
        self._look = options.look
        self._thread = StudyThread(lambda: self.post_message(FrameReady()), self._study, scenario, options)
        self._plot = Canvas(classes="panel")
        self._insets = [Canvas(classes="panel") for _ in range(self._study.insets(scenario))]
        self._text = Canvas()
        self._notes = VerticalScroll(self._text, id="notes", classes="panel", can_focus=False)
        self._progress = Canvas(classes="line")
        self._scale: Scale | None = None
        """Overrides the study's own axes."""
        self._series = 0
        self._index = len(scenario.values(scenario.x or "q")) // 2

    def compose_panels(self) -> ComposeResult:
        if self._study.findings_say_all:  # these studies have much to say, so their notes get the whole height
            yield Row(Column(self._plot, Row(*self._insets, id="insets")), Column(self._notes, id="side"))
        else:
            yield Row(self._plot, Column(*self._insets, self._notes, id="side"))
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

    # What the app asks of it

    @property
    def under_way(self) -> bool:
        return self.frame.fraction > 0 or bool(self.frame.problem)

    def result(self) -> Result | None:
        result = self.frame.result
        if result is None or self.frame.done:
            return result
        return replace(result, notes=[f"Partial: exported at {self.frame.fraction:.0%} of the work.", *result.notes])

    def set_hidden(self, hidden: bool) -> None:
        """A hidden study stands still, and leaves the cores to the pair in front of it."""
        self._thread.pause(self.paused or hidden)

    def to_start_again(self) -> Scenario:
        return self.scenario.replace(scale=self._scale) if self._scale else self.scenario

    # Drawing

    def on_frame_ready(self) -> None:
        self.frame = self._thread.take() or self.frame
        if self.is_active:
            self.draw()

    def _point(self) -> "Point | None":
        result = self.frame.result
        if result is None or result.scenario is None:
            return None
        from kntui.views.study import chosen_point

        return chosen_point(result.scenario, self._series, self._index)

    def draw(self) -> None:
        frame = self.frame
        if frame.result is not None:
            self._draw_charts()
            self._draw_notes(frame.result)
        if frame.problem:
            text = f"The study failed: {frame.problem.rstrip('.')}. Press p for a preset, or esc."
            self._plot.show(partial(notice, text, "bad"))
        elif frame.result is None:
            self._plot.show(partial(notice, LOADING, "text"))

        described = self.origin.still_describes(self.scenario)
        title = self.title_for(self.scenario) if described else self._study.heading
        seed = [] if self.scenario.seed is None else [f"seed {self.scenario.seed}"]
        self.status.show_line(partial(status_line, title, [self._state()], seed))
        self._progress.show_line(partial(progress_line, frame, self._point_line()))

        lists_along_x = 1 if self._study.has_points else 0
        hints = keys.study_hints(self._study.has_points, len(self.scenario.varying) > lists_along_x, frame.done)
        self.show_hints(keys.TOUR_HINTS if self.in_tour else hints)

    def _state(self) -> Span:
        if self.frame.problem:
            return FAILED
        return DONE if self.frame.done else running_or_paused(self.paused)

    def _draw_charts(self) -> None:
        from kntui.views.study import inset_plot, main_plot, rescaled, with_cursor

        main, *insets = self.frame.charts
        if self._scale:
            main = rescaled(main, self._scale)
        if self._study.has_points and (point := self._point()):
            main = with_cursor(main, point)
        self._plot.show(partial(main_plot, main, self._look), main.title, self._scale.label if self._scale else "")
        for number, panel in enumerate(self._insets):
            if number < len(insets):
                panel.show(partial(inset_plot, insets[number], self._look), insets[number].title)
            else:
                panel.show(partial(notice, "no fit" if self.frame.done else "beta comes last", "dim"))

    def _draw_notes(self, result: Result) -> None:
        from kntui.views.study import side_notes

        description = self.scenario.description if self.origin.still_describes(self.scenario) else ""
        self._text.show(lambda width, _: side_notes(result, description, width))
        self.call_after_refresh(self._title_notes)

    def _title_notes(self) -> None:
        set_titles(self._notes, "Notes", "pgdn: more" if self._notes.max_scroll_y else "")

    def _point_line(self) -> Line:
        point = self._point()
        if self.frame.result is None or point is None or not point.setting:
            return []
        from kntui.views.study import point_line

        return point_line(self.frame.result, point)

    # Keys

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
        self._series += series
        self._index += index
        self.draw()

    def action_scroll_notes(self, direction: int) -> None:
        self._notes.scroll_relative(y=direction * (self._notes.size.height - 1), animate=False)

    def _pair_at_point(self) -> Scenario:
        result, point = self.frame.result, self._point()
        if result is None or result.scenario is None or point is None:
            return pair_of(self.scenario, {})
        return pair_of(result.scenario, point.setting | self._study.found_setting(result, point.series))

    def action_watch(self) -> None:
        self.post_message(WatchPoint(self._pair_at_point(), self.origin))

    def action_back(self) -> None:
        if self.enlarged:
            self.enlarge(None)
        else:
            self.post_message(LeaveStudy(self._pair_at_point(), self.origin))
