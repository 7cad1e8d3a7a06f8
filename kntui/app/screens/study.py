"""The screen on which a study sharpens as its realizations arrive."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.widget import Widget

from kntui.app import keys
from kntui.app.follow_ups import pair_of
from kntui.app.options import Options, Origin
from kntui.app.screens.panel_screen import LOADING, FrameReady, PanelScreen, notice
from kntui.app.threads.study import StudyFrame, StudyThread
from kntui.app.widgets.canvas import Canvas, Column, Row, set_titles
from kntui.app.widgets.live_panels import SCALES
from kntui.scenarios.scenario import Scenario
from kntui.studies.table import Table
from kntui.text.lines import Line, bar, length
from kntui.text.numbers import duration
from kntui.views.bars import status_line

if TYPE_CHECKING:
    from kntui.views.study import Point

KINDS = {
    "run": "Average",
    "sweep": "Sweep",
    "theory": "Theory",
    "sites": "Site statistics",
    "critical": "Critical point",
}


class StudyScreen(PanelScreen):
    KEYS: ClassVar[list[keys.Key]] = keys.SHARED + keys.STUDY
    BINDINGS: ClassVar[list[BindingType]] = [
        *keys.bindings(KEYS),
        Binding("pagedown", "scroll_notes(1)"),
        Binding("pageup", "scroll_notes(-1)"),
    ]

    def __init__(self, scenario: Scenario, origin: Origin, options: Options) -> None:
        scenario = scenario.replace(study=scenario.shown_as)
        super().__init__(scenario if scenario.study == "theory" else scenario.seeded(), origin)
        self.frame, self._look = StudyFrame(), options.look
        self._thread = StudyThread(lambda: self.post_message(FrameReady()), self.scenario, options)
        self._steady = self.scenario.study in ("sweep", "theory")
        insets = {"critical": 2, "sites": 1}.get(self.scenario.study, int(self._steady and bool(scenario.inset)))
        self._plots = [Canvas(classes="panel") for _ in range(1 + insets)]
        self._text, self._progress = Canvas(), Canvas(classes="line")
        self._notes = VerticalScroll(self._text, id="notes", classes="panel", can_focus=False)
        self._scale: str | None = None
        self._series, self._index = 0, len(scenario.values(scenario.x or "q")) // 2

    def compose_panels(self) -> ComposeResult:
        main, *insets = self._plots
        if self._steady or not insets:
            yield Row(main, Column(*insets, self._notes, id="side"))
        else:  # these studies have much to say, so their notes get the whole height
            yield Row(Column(main, Row(*insets, id="insets")), Column(self._notes, id="side"))
        yield self._progress

    def panels(self) -> dict[str, Widget]:
        insets = {f"Inset {number}": plot for number, plot in enumerate(self._plots[1:], 1)}
        return {"Plot": self._plots[0], **insets, "Notes": self._notes}

    def on_mount(self) -> None:
        self.draw()
        self.call_after_refresh(self._thread.start)

    def on_unmount(self) -> None:
        self._thread.stop()

    @property
    def under_way(self) -> bool:
        return self.frame.fraction > 0 or bool(self.frame.problem)

    def on_frame_ready(self) -> None:
        self.frame = self._thread.take() or self.frame
        if self.is_active:
            self.draw()

    def _point(self) -> "Point | None":
        if not (self.frame.table is not None and self.frame.table.scenario):
            return None
        from kntui.views.study import chosen_point

        return chosen_point(self.frame.table.scenario, self._series, self._index)

    def draw(self) -> None:
        frame, point = self.frame, self._point()
        if frame.table is not None:
            self._draw_results(frame.table, point)
        if frame.problem or frame.table is None:
            text = (
                f"The study failed: {frame.problem.rstrip('.')}. Press p for a preset, or esc."
                if frame.problem
                else LOADING
            )
            self._plots[0].show(partial(notice, text, "bad" if frame.problem else "text"))
        running = ("paused", "key") if self.paused else ("running", "good")
        state = ("failed", "bad") if frame.problem else ("done", "good") if frame.done else running
        described = self.origin.still_describes(self.scenario)
        title = self.title_for(self.scenario) if described else KINDS[self.scenario.study]
        seed = [] if self.scenario.seed is None else [f"seed {self.scenario.seed}"]
        self.status.show(lambda width, _: [status_line(title, [state], seed, width)])
        self._progress.show(lambda width, _: [self._progress_line(point, width)])
        hints = keys.study_hints(self._steady, len(self.scenario.varying) > self._steady, frame.done)
        self.footer.show(lambda width, _: [keys.footer(self.kntui.tour_hints or hints, width)])

    def _draw_results(self, table: Table, point: "Point | None") -> None:
        from kntui.views.study import side_notes, study_plot

        for number, plot in enumerate(self._plots):
            if number < len(self.frame.charts):
                chart, scale = self.frame.charts[number], None if number else self._scale
                cursor = point if self._steady and not number else None
                drawing = partial(study_plot, chart, scale, cursor, look=self._look, inset=number > 0)
                plot.show(drawing, chart.title, SCALES[scale] if scale else "")
            else:
                plot.show(partial(notice, "no fit" if self.frame.done else "beta comes last", "dim"))
        description = self.scenario.description if self.origin.still_describes(self.scenario) else ""
        self._text.show(lambda width, _: side_notes(table, description, width))
        self.call_after_refresh(lambda: set_titles(self._notes, "Notes", "pgdn: more" * bool(self._notes.max_scroll_y)))

    def _progress_line(self, point: "Point | None", width: int) -> Line:
        frame, line = self.frame, [(" ", "text")]
        if frame.table is not None and point and point.values:
            from kntui.views.study import point_line

            line += [*point_line(frame.table, point), ("  ", "text")]
        if frame.done or frame.problem:
            return line
        left = f", {duration(frame.seconds_left)} left" if frame.seconds_left else ""
        text = f" {frame.fraction:.0%}{left} " if frame.fraction else " starting "
        line = line if length(line) + len(text) + 6 <= width else line[:2] + line[-1:]
        line += [(frame.stage + "  ", "dim")] * bool(frame.stage)
        return [*line, *bar(frame.fraction, width - length(line) - len(text)), (text, "dim")]

    def result(self) -> Table | None:
        table = self.frame.table
        if table is None or self.frame.done:
            return table
        return replace(table, notes=[f"Partial: exported at {self.frame.fraction:.0%} of the work.", *table.notes])

    def to_start_again(self) -> Scenario:
        return self.scenario.replace(scale=self._scale) if self._scale else self.scenario

    def action_pause(self) -> None:
        self.paused = not self.paused
        self._thread.pause(self.paused)
        self.draw()

    def action_restart(self) -> None:
        self.kntui.open(self.to_start_again(), self.origin)

    def action_reseed(self) -> None:
        self.kntui.open(self.to_start_again().replace(seed=None), self.origin)

    def action_next_scale(self) -> None:
        order = [*SCALES, "linear"]
        self._scale = order[order.index(self._scale or self.scenario.scale) + 1]
        self.draw()

    def action_move(self, series: int, index: int) -> None:
        self._series, self._index = self._series + series, self._index + index
        self.draw()

    def action_scroll_notes(self, direction: int) -> None:
        self._notes.scroll_relative(y=direction * (self._notes.size.height - 1), animate=False)

    def action_watch(self) -> None:
        point, table = self._point(), self.frame.table
        values = dict(point.values) if point else {}
        if point and table is not None and self.scenario.study == "critical" and table["q_c"][point.series] > 0:
            values["q"] = round(float(table["q_c"][point.series]), 4)
        self.kntui.open(
            pair_of(table.scenario if table is not None and table.scenario else self.scenario, values), self.origin
        )

    def action_back(self) -> None:
        if self.enlarged:
            self.enlarge(None)
        elif self.kntui.live.started:
            self.kntui.back_to_pair()
        else:
            self.action_watch()
