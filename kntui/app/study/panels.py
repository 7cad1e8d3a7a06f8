"""The panels of the screen that shows a study: how much room each of them gets, and what each of them draws."""

from functools import partial
from itertools import zip_longest

from textual import events
from textual.containers import VerticalScroll
from textual.widget import Widget

from kntui.app.panel_screen import TALL, PanelScreen
from kntui.app.study.drawings import clicked_point, rescaled, study_notes
from kntui.app.study.thread import StudyFrame
from kntui.app.widgets.canvas import LOADING, Canvas, Column, Drawing, Row, set_titles
from kntui.charts.chart import Chart
from kntui.charts.drawing import draw
from kntui.charts.scale import Scale
from kntui.results.cursors import TableCursor
from kntui.results.presenter import presenter_of
from kntui.results.result import Result
from kntui.results.summary import findings
from kntui.scenarios.scenario import Scenario
from kntui.text.lines import BORDERS, notice
from kntui.text.look import Look

PADDING = 2
LEAST_PLOT_HEIGHT = 10
LEAST_NOTES_HEIGHT = 4
MORE_PLOTS = "m: more plots"
LEAST_INSET_HEIGHT = 11
WIDTH_FOR_INSETS = 108
PAUSED_AT_THE_START = "Paused, with no data yet. Space runs the study."


class StudyPanels:
    def __init__(self, screen: PanelScreen, scenario: Scenario, look: Look) -> None:
        self.presenter = presenter_of(scenario)
        self.cursor = self.presenter.cursor(scenario)
        self.table = self.cursor if isinstance(self.cursor, TableCursor) else None
        """The cursor again, if the main panel shows a table in place of a plot."""
        self.scale: Scale | None = None
        """The scale that the user chose in place of the study's own, or None."""
        self._screen = screen
        self._look = look
        self._leads_with_numbers = self.presenter.leads_with_numbers(scenario)
        self._notes_title = "Results" if self._leads_with_numbers else "Notes"
        self._table_is_cut = self._notes_are_cut = False
        self._plot = Canvas(classes="panel")
        self._insets = [Canvas(classes="panel") for _ in range(self.presenter.inset_count(scenario))]
        self._text = Canvas()
        self._notes = VerticalScroll(self._text, id="notes", classes="panel", can_focus=False)
        self._side = Column(*self._insets, id="side")
        self._plots = Row(self._plot, self._side, id="plots")
        self.column = Column(*((self._notes, self._plots) if self._leads_with_numbers else (self._plots, self._notes)))

    def by_name(self) -> dict[str, Widget]:
        insets = {f"inset {number}": plot for number, plot in enumerate(self._insets, 1)}
        return {"table" if self.table else "plot": self._plot, **insets, self._notes_title.lower(): self._notes}

    def draw(self, frame: StudyFrame, description: str) -> None:
        result = frame.result
        width = self._screen.size.width - BORDERS - PADDING
        if result is None:
            notes = []
        elif self._screen.in_tour:  # The caption takes the place of every explanation.
            notes = findings(result, width) if self._leads_with_numbers else []
        else:
            notes = study_notes(result, description, width, self._screen.size.height >= TALL)
        self._text.show(lambda width, height: notes)
        height_of_plots = self._arrange(frame, len(notes))
        if frame.problem:
            text = f"The study failed: {frame.problem.rstrip('.')}. Press tab to edit it, p for a preset, or esc."
            self._plot.show(partial(notice, text, "bad"))
        elif result is None:
            self._plot.show(partial(notice, PAUSED_AT_THE_START if self._screen.paused else LOADING, "text"))
        elif self.table:
            self._draw_table(self.table, result, width, height_of_plots - BORDERS)
        else:
            self._draw_charts(frame, result)
        height_of_notes = self._room if self._screen.enlarged is self._notes else self._room - height_of_plots
        self._notes_are_cut = bool(notes) and len(notes) + BORDERS > height_of_notes
        remark = ("m: more" if self._scrolls_the_table else "pgdn: more") if self._notes_are_cut else ""
        self._screen.call_after_refresh(set_titles, self._notes, self._notes_title, [(remark, "dim")])

    @property
    def can_scroll(self) -> bool:
        return self._table_is_cut or self._notes_are_cut

    @property
    def _scrolls_the_table(self) -> bool:
        return self._table_is_cut and self._screen.enlarged is not self._notes

    @property
    def _room(self) -> int:
        """The number of lines that the panels share, above the line of progress."""
        return self._screen.room - 1

    def _arrange(self, frame: StudyFrame, lines_of_notes: int) -> int:
        """Give the notes their height, show the plots that fit in the rest, and return the height of those plots."""
        screen, room = self._screen, self._room
        if screen.enlarged:
            panels = [self._notes, self._plot, *self._insets]
            screen.show_panels(panels, [self._plots, self._side, *panels])
            self._notes.styles.height = "1fr"
            return room
        needed = lines_of_notes + BORDERS
        if not lines_of_notes or screen.form.display or frame.problem:
            height = 0
        elif self._leads_with_numbers:
            height = min(needed, max(room - LEAST_PLOT_HEIGHT, room // 2))
        else:
            height = min(needed, max(room // 5, LEAST_NOTES_HEIGHT) if self.table else room // 3)
        screen.remove_class("-maximized")
        self._notes.display = height > 0
        self._notes.styles.height = height
        self._plots.display = self._plot.display = True
        has_insets = (
            screen.size.width >= WIDTH_FOR_INSETS
            and not screen.form.display
            and frame.charts
            and frame.charts[0].series
        )
        insets = min((room - height) // LEAST_INSET_HEIGHT, len(frame.charts) - 1) if has_insets else 0
        for number, inset in enumerate(self._insets):
            inset.display = number < insets
        self._side.display = insets > 0
        return room - height

    def _main_chart(self, frame: StudyFrame) -> Chart:
        chart = rescaled(frame.charts[0], self.scale) if self.scale else frame.charts[0]
        return chart if frame.result is None else self.cursor.marked(chart, frame.result)

    def _draw_charts(self, frame: StudyFrame, result: Result) -> None:
        main, *insets = self._main_chart(frame), *frame.charts[1:]
        remarks = [self.scale.label] if self.scale else []
        if main.series and not self._screen.in_tour and not all(panel.display for panel in self._insets[: len(insets)]):
            remarks.append(MORE_PLOTS)
        drawing = self._drawing_of(main) if main.series else self._why_empty(main.if_empty, result)
        self._plot.show(drawing, main.title, ", ".join(remarks))
        for panel, chart in zip_longest(self._insets, insets[: len(self._insets)]):
            if chart:
                panel.show(self._drawing_of(chart), chart.title)
            else:
                panel.show(partial(notice, "The study has no data for this plot.", "dim"))

    def _drawing_of(self, chart: Chart) -> Drawing:
        return partial(draw, chart, by_glyph=self._look.by_glyph)

    def _draw_table(self, table: TableCursor, result: Result, width: int, height: int) -> None:
        sheet = table.sheet(result, self._plot.size.width or width, height)
        self._table_is_cut = sheet.has_more_rows
        remarks = [f"{sheet.part}, pgdn: more", sheet.part] if self._table_is_cut else [sheet.part]
        drawing = (lambda width, height: sheet.lines) if sheet.lines else self._why_empty(sheet.if_empty, result)
        self._plot.show(drawing, sheet.title, *remarks)

    def _why_empty(self, reason: str, result: Result) -> Drawing:
        return partial(notice, f"{reason} {self.presenter.advice(result)}", "text")

    def click(self, frame: StudyFrame, event: events.Click) -> None:
        """Choose the point that is nearest to a click on the main plot."""
        if event.widget is self._plot and frame.charts and not self.table:
            column, row = event.screen_offset - self._plot.content_region.offset
            if point := clicked_point(self._main_chart(frame), self._look, self._plot.size, column, row):
                self.cursor.series, self.cursor.index = point

    def scroll(self, pages: int) -> None:
        """Scroll the table if it is cut, and otherwise the notes."""
        if self.table and self._scrolls_the_table:
            self.table.scroll(pages)
        else:
            self._notes.scroll_relative(y=pages * (self._notes.size.height - 1), animate=False)
