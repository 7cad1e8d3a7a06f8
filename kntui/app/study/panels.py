"""The panels of the screen that shows a study: how much room each of them gets, and what each of them draws."""

from functools import partial

from textual import events
from textual.containers import VerticalScroll
from textual.widget import Widget

from kntui.app.panel_screen import PanelScreen
from kntui.app.study.thread import StudyFrame
from kntui.app.widgets.canvas import LOADING, Canvas, Drawing, Row, Stack, set_titles
from kntui.charts.chart import Chart, Curves, PhaseMap
from kntui.charts.drawing import clicked, draw
from kntui.charts.scale import Scale
from kntui.results.cursors import TableCursor
from kntui.results.presenter import presenter_of, with_scale
from kntui.results.result import Result
from kntui.results.summary import question, remarks_on
from kntui.scenarios.scenario import Scenario
from kntui.text.lines import BORDERS, Line, notice, spaced
from kntui.text.look import Look
from kntui.text.numbers import counted

PADDING = 2
LEAST_PLOT_HEIGHT = 9
MOST_INSETS = 2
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
        self._has_findings = self._table_is_cut = self._findings_are_cut = False
        self._charts: list[Chart] = []

        self._plot = Canvas(classes="panel")
        self._insets = [Canvas(classes="panel") for _ in range(MOST_INSETS)]
        self._text = Canvas()
        self._findings = VerticalScroll(self._text, id="findings", classes="panel", can_focus=False)
        self._side = Stack(*self._insets, id="side")
        self._plots = Row(self._plot, self._side, id="plots")
        self.column = Stack(self._findings, self._plots)

    def by_name(self) -> dict[str, Widget]:
        insets = {f"inset {number}": plot for number, plot in enumerate(self._insets, 1) if number < len(self._charts)}
        findings = {"results": self._findings} if self._has_findings else {}
        return {"table" if self.table else "plot": self._plot, **insets, **findings}

    @property
    def has_axes(self) -> bool:
        return not self.table and all(isinstance(chart, Curves | PhaseMap) for chart in self._charts[:1])

    @property
    def shown_scale(self) -> Scale:
        main = next(iter(self._charts), None)
        if not isinstance(main, Curves | PhaseMap) or not main.log_y:
            return Scale.LINEAR
        return Scale.LOGLOG if main.log_x else Scale.SEMILOG

    def draw(self, frame: StudyFrame, hints: Line, lines_below: int) -> None:
        """Draw all panels. `hints` names the keys that act on the main panel."""
        result = frame.result
        width = self._screen.size.width - BORDERS - PADDING
        room = self._screen.room - lines_below
        findings = [] if result is None else self.presenter.findings(result, width)
        self._has_findings = bool(findings)
        self._text.show(lambda width, height: findings)
        self._charts = [] if result is None or self.table else self.cursor.marked(frame.charts, result)
        height_of_plots = self._arrange(room, len(findings) * (not frame.problem))

        if frame.problem:
            text = f"The study failed: {frame.problem.rstrip('.')}. Press tab to edit it, p for a preset, or esc."
            self._plot.show(partial(notice, text, "bad"))
        elif result is None:
            self._plot.show(partial(notice, PAUSED_AT_THE_START if self._screen.paused else LOADING, "text"))
        elif self.table:
            self._draw_table(self.table, result, hints, width, height_of_plots - BORDERS)
        else:
            self._draw_charts(result, hints)

        height_of_findings = room if self._screen.enlarged is self._findings else room - height_of_plots
        self._findings_are_cut = bool(findings) and len(findings) + BORDERS > height_of_findings
        remark = ("m: more" if self._scrolls_the_table else "pgdn: more") if self._findings_are_cut else ""
        self._screen.call_after_refresh(set_titles, self._findings, "Results", [(remark, "dim")])

    @property
    def can_scroll(self) -> bool:
        return self._table_is_cut or self._findings_are_cut

    @property
    def _scrolls_the_table(self) -> bool:
        return self._table_is_cut and self._screen.enlarged is not self._findings

    def _arrange(self, room: int, lines_of_findings: int) -> int:
        """Give the findings their height, show the plots that fit in the rest, and return the height of those plots."""
        screen = self._screen
        height = min(lines_of_findings + BORDERS, max(room - LEAST_PLOT_HEIGHT, room // 2))
        height = height if lines_of_findings and not (screen.form.display or screen.enlarged) else 0
        has_insets = screen.size.width >= WIDTH_FOR_INSETS and not screen.form.display
        insets = min((room - height) // LEAST_INSET_HEIGHT, len(self._charts[1:])) if has_insets else 0
        wanted = [*self.by_name().values()] if screen.enlarged else [self._plot, *self._insets[:insets]]
        panels = [self._findings, self._plots, self._plot, self._side, *self._insets]
        screen.show_panels(wanted + [self._findings] * (height > 0), panels)
        self._findings.styles.height = height or "1fr"
        return room - height

    def _show_main(self, drawing: Drawing, title: str, result: Result, hints: Line, remarks: list[str]) -> None:
        """Show the main panel, with the study's question beside its title, and its keys on the lower border."""
        asked: Line = [(f" {word}", "dim") for word in question(result.scenario)]
        if notes := len(remarks_on(result)):
            remarks = [*remarks, f"? {counted(notes, 'note')}"]
        others = spaced(*([(remark, "dim")] for remark in remarks if not self._screen.in_tour))
        self._plot.show(drawing, [(f"{title} ", "strong"), *asked], spaced(others, hints), others)

    def _draw_charts(self, result: Result, hints: Line) -> None:
        if self.scale:
            self._charts[0] = with_scale(self._charts[0], self.scale)
        main, *insets = self._charts
        remarks = ["m more plots"] * any(not panel.display for panel in self._insets[: len(insets)])
        if isinstance(main, PhaseMap) and main.setting:
            remarks.append("pgdn other maps")
        self._show_main(partial(draw, main, by_glyph=self._look.by_glyph), main.title, result, hints, remarks)
        for panel, chart in zip(self._insets, insets, strict=False):
            panel.show(partial(draw, chart, by_glyph=self._look.by_glyph), chart.title)

    def _draw_table(self, table: TableCursor, result: Result, hints: Line, width: int, height: int) -> None:
        sheet = table.sheet(result, self._plot.size.width or width, height)
        self._table_is_cut = sheet.has_more_rows
        empty = partial(notice, sheet.if_empty, "text")
        remark = f"{sheet.part}, pgdn: more" if self._table_is_cut else sheet.part
        self._show_main((lambda *_: sheet.lines) if sheet.lines else empty, sheet.title, result, hints, [remark])

    def click(self, result: Result, event: events.Click) -> None:
        """Choose the point that is nearest to a click on the main plot."""
        if event.widget is self._plot and self._charts:
            column, row = event.screen_offset - self._plot.content_region.offset
            if point := clicked(self._charts[0], *self._plot.size, column, row):
                self.cursor.click(result, *point)

    def scroll(self, result: Result, pages: int) -> None:
        """Scroll the findings if they are cut and no table is. Otherwise let the cursor turn the page."""
        if self._findings_are_cut and not self._scrolls_the_table:
            self._findings.scroll_relative(y=pages * (self._findings.size.height - 1), animate=False)
        else:
            self.cursor.scroll(result, pages)
