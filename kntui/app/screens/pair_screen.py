"""The screen that shows one running pair, with its panels and its connection to the background threads."""

from dataclasses import replace
from functools import partial

from textual.app import ComposeResult
from textual.css.query import QueryType
from textual.widget import Widget

from kntui.app import keys
from kntui.app.inspector import Inspector
from kntui.app.messages import FrameReady, OutlookReady
from kntui.app.options import Options, Origin
from kntui.app.screens.panel_screen import PanelScreen
from kntui.app.threads.outlook import OutlookClient
from kntui.app.threads.pace import DEFAULT_PACE
from kntui.app.threads.simulation import Presentation, Simulation
from kntui.app.widgets.canvas import Canvas, Row
from kntui.app.widgets.form import Form
from kntui.app.widgets.live_panels import LivePanels
from kntui.app.widgets.site_panels import MAP_NAMES
from kntui.charts.scale import Scale
from kntui.scenarios.parameters import control_values
from kntui.scenarios.scenario import Scenario
from kntui.studies.result import Result
from kntui.text.lines import Lines, wrapped
from kntui.text.terms import Section
from kntui.views.bars import Hint, pair_status
from kntui.views.frame import MOST_SITES_WIRED, Frame, Phase, ViewRequest
from kntui.views.reveal import Reveal
from kntui.views.story import description_lines, story
from kntui_engine.watching.heatmaps.registry import FORECAST_VIEW, NAMED_VIEW

FEWEST_ROWS = 6
BORDER = 2
LINES_PER_ROW = 3
TOP_BESIDE_ROWS = {"short": (6, 9), "tall": (11, 12)}
"""The least and the greatest useful height of the upper panels, while labelled rows are shown below them."""


class PairScreen(PanelScreen):
    def __init__(self, scenario: Scenario, origin: Origin, options: Options, form: Form) -> None:
        super().__init__(scenario, origin)
        self.pace: float = DEFAULT_PACE
        self.started_from = scenario
        """The scenario as it was when the run began, before any change of the controls."""
        self.came_from_study = False
        self.reveal = Reveal.ALL
        """A tour shows only the part of the screen that its captions have introduced."""
        self.frame = Frame(0, scenario.spec())
        self.simulation = Simulation(lambda: self.post_message(FrameReady()), options.fps)
        self.outlook = OutlookClient(lambda: self.post_message(OutlookReady()))
        self.inspector = Inspector()
        self.form = form
        self.drawings = LivePanels(options.look)
        self.maps_row = Row(self.drawings.sites.wiring, *self.drawings.sites.maps, id="bottom")
        drawings = self.drawings
        self._top = Row(form, drawings.plot, drawings.model, drawings.sites.rule, drawings.sites.step, id="top")
        self._story = Canvas(id="story")
        self._run = 0
        """The number of the current run. A frame with another number belongs to an earlier pair."""
        self._hidden = False
        self._request: ViewRequest | None = None

    def compose_panels(self) -> ComposeResult:
        yield self._top
        yield self._story
        yield self.maps_row
        yield self.drawings.sites.strip

    def panels(self) -> dict[str, Widget]:
        drawings, sites = self.drawings, self.drawings.sites
        is_small = self.scenario.spec().n <= MOST_SITES_WIRED
        has_wiring = is_small and self.scenario.shown_view not in (NAMED_VIEW, FORECAST_VIEW)
        map_a, map_b, difference = zip(MAP_NAMES, sites.maps, strict=True)
        below: list[tuple[Reveal, str, Widget]] = [
            (Reveal.NETWORK, "A, B and Difference", self.maps_row),
            (Reveal.COPY if has_wiring else Reveal.NETWORK, *map_a),
            (Reveal.COPY, *map_b),
            (Reveal.DIFFERENCE, *difference),
        ]
        if has_wiring:
            below.append((Reveal.NETWORK, "Wiring", sites.wiring))
        if self.inspector.is_open:
            panels = [(Reveal.RULE, "Rule", sites.rule), (Reveal.RULE, "Last step", sites.step), *below]
        else:
            panels = [(Reveal.CURVE, "D(t)", drawings.plot), *below, (Reveal.THEORY, "Theory", drawings.model)]
            panels.append((Reveal.ALL, "Parameters", self.form))
        return {name: panel for first_stage, name, panel in panels if first_stage <= self.reveal}

    def on_mount(self) -> None:
        self.choose_panels()
        self.call_after_refresh(self._after_first_frame)

    async def _after_first_frame(self) -> None:
        await self.form.populate()
        self.simulation.start()
        self.outlook.thread.start()

    def on_unmount(self) -> None:
        self.simulation.stop()
        self.outlook.thread.stop()

    # The methods that the app calls

    @property
    def started(self) -> bool:
        return self._run > 0

    @property
    def under_way(self) -> bool:
        return self.frame.run == self._run and self.frame.phase in (Phase.READY, Phase.FAILED)

    @property
    def has_pair(self) -> bool:
        return self.frame.run == self._run and self.frame.phase is Phase.READY

    def open(self, scenario: Scenario, paused: bool, presentation: Presentation | None = None) -> None:
        """Start another scenario, with its own pace and inspected site.

        If the scenario sets no pace, the current pace is kept, unless the previous scenario set it.
        """
        if scenario.pace or self.scenario.pace:
            self.pace = scenario.pace or DEFAULT_PACE
        self.inspector = Inspector(scenario.inspect)
        self.set_paused(paused)
        self.begin(scenario, presentation)

    def begin(self, scenario: Scenario, presentation: Presentation | None = None) -> None:
        self.scenario = self.started_from = scenario.seeded()
        self.inspector.t = None
        if self.inspector.site is not None:
            self.inspector.site = min(self.inspector.site, scenario.spec().n - 1)
        self._run += 1
        blank = Frame(self._run, self.scenario.spec())
        self.simulation.begin(blank, self.scenario.seed or 0, self.scenario.changes, presentation or Presentation())
        self.choose_panels()

    def carry_on(self, changes: dict[str, object], presentation: Presentation) -> None:
        """Let the pair run on into a tour's next scene, with new controls or a new pace."""
        before, self.scenario = self.scenario, self.scenario.replace(**changes)
        if self.scenario.spec().controls != before.spec().controls:
            self.simulation.change(self.scenario.spec().controls)
        self.simulation.present(presentation)
        self.set_pace(self.scenario.pace or self.pace)
        self.choose_panels()

    def end_tour(self) -> None:
        self.reveal = Reveal.ALL
        self.simulation.present(Presentation())
        super().end_tour()
        self.choose_panels()

    def set_pace(self, pace: float) -> None:
        self.pace = pace
        self._send_pace()

    def set_paused(self, paused: bool) -> None:
        self.paused = paused
        if not paused:
            self.inspector.t = None
        self._send_pace()

    def set_hidden(self, hidden: bool) -> None:
        """Pause the pair while it is hidden, to leave the processor cores to the study in front of it."""
        self._hidden = hidden
        self._send_pace()

    def _send_pace(self) -> None:
        self.simulation.set_pace(self.pace, self.paused or self._hidden)
        self.draw()

    def result(self) -> Result | None:
        if self.frame.trace is None or self.frame.run != self._run:
            return None
        # The import is late because the studies load numpy.
        from kntui.studies.replay import history_result

        return history_result(self.started_from, self.frame.trace, self.frame.changes)

    def to_start_again(self) -> Scenario:
        if self.scenario.changes:
            return self.started_from.replace(view=self.scenario.given.get("view"), scale=self.scenario.scale)
        return self.scenario

    # Drawing

    def choose_panels(self) -> None:
        """Show the panels that suit the network's size, and the inspector if it is open."""
        # The app opens its first scenario before this screen is composed.
        if not self.maps_row.is_mounted:
            return
        self.set_class(self.inspector.is_open, "-inspecting")
        self.set_class(self._shows_rows, "-rows")
        self.set_class(self.scenario.network is not None, "-named")
        for panel in (self._top, *self._top.children, *self.maps_row.children):
            panel.display = False
        self.enlarge(self.enlarged if self.enlarged in self.panels().values() else None)
        self.draw()

    @property
    def _shows_rows(self) -> bool:
        view = self.scenario.shown_view
        return view == NAMED_VIEW or (view == FORECAST_VIEW and self.scenario.network is not None)

    def _fit_story(self) -> None:
        """Reserve lines for the description even after a change of q has hidden it, so that the panels do not jump."""
        is_tall = self.has_class("-tall")
        described = len(description_lines(self._description_of(self.started_from), self.size.width - 2))
        if self.in_tour:
            height = int(self.reveal is Reveal.ALL and (is_tall or not self.inspector.is_open))
        elif self.inspector.is_open:
            height = max(described + is_tall, 1)
        else:
            height = max(described + 1 + is_tall, 2)
        self._story.styles.height = height

    def _fit_rows(self) -> None:
        """Give labelled rows the height that they can fill, as far as the panels above can spare it."""
        rows = top = None
        if self.enlarged is None and self._shows_rows and self._top.display:
            shared = self.query_one("#body").size.height - int(self._story.styles.height.value)  # type: ignore[union-attr]
            shared -= self.drawings.sites.strip.display
            least_top, most_top = TOP_BESIDE_ROWS["tall" if self.has_class("-tall") else "short"]
            most_top = max(most_top, shared // 3)
            least_top += 2 * self.inspector.is_open
            useful = BORDER + max(LINES_PER_ROW * self.scenario.spec().n, FEWEST_ROWS)
            needed = BORDER + max(self.scenario.spec().n, FEWEST_ROWS)
            rows = max(min(max(needed, min(useful, shared - most_top)), shared - least_top), BORDER + 1)
            top = shared - rows
        self.maps_row.styles.height = rows
        self._top.styles.height = top

    def on_frame_ready(self) -> None:
        frame = self.simulation.take()
        if frame is None or frame.run != self._run:
            return
        before, self.frame = self.frame, frame
        has_new_change = frame.changes[-1:] != before.changes[-1:]
        if has_new_change and frame.changes and frame.changes[-1] in self.scenario.changes:
            # The scenario's script made this change, so the form must be updated to match.
            change = frame.changes[-1]
            self.scenario = self.scenario.replace(**control_values(change.controls))
        if not self.is_active:
            return
        locked_or_parted = (frame.equal_since is None) != (before.equal_since is None)
        eventful = has_new_change or (locked_or_parted and not self.scenario.eta)
        one_of_many = not self.paused and frame.t > before.t > 0 and frame.pace > 5
        if one_of_many and not eventful:
            is_due = self.drawings.curve_is_due(frame, self.scenario.spec(), Scale(self.scenario.scale))
            self._draw_what_moves(with_curve=is_due)
        else:
            self.draw()

    def on_outlook_ready(self) -> None:
        self.outlook.take()
        self.draw()

    def draw(self) -> None:
        if not self.is_attached:
            return
        self.outlook.want(self.scenario.spec(), self.scenario.seed or 0, ask=self.has_pair)
        if self.maps_row.is_mounted:
            self._fit_story()
            self._fit_rows()
        self._draw_what_moves(with_curve=True)
        self.form.show(self.scenario, self.scenario.spec().quoted_theory if self.has_pair else None)
        self.show_hints(self._hints())

    def _draw_what_moves(self, with_curve: bool) -> None:
        self._send_view_request()
        self.drawings.sites.arrows_are_free = not self.in_tour
        self.drawings.sites.reveal = self.reveal
        frame = self.frame
        if frame.phase is not Phase.READY:
            self.drawings.show_waiting(frame)
        elif self.has_pair:
            self.drawings.show(
                frame, self.scenario.spec(), self.outlook.current, Scale(self.scenario.scale), with_curve
            )
        self._story.show(self._story_lines)
        title = self.title_for(self._described)
        current = frame if frame.run == self._run else replace(frame, t=0)
        details = (self.pace, self.scenario.seed) if self.reveal is Reveal.ALL else None
        self.status.show(partial(pair_status, title, current, self.paused, details))

    @property
    def _described(self) -> Scenario:
        """The scenario that the title and the description must fit. Its own scripted changes do not count as edits."""
        return self.started_from if self.scenario.changes else self.scenario

    def _description_of(self, scenario: Scenario) -> str:
        """The tour has captions of its own, and a maximized panel gets the description's lines."""
        return "" if self.in_tour or self.enlarged else self.origin.description_of(scenario)

    def _story_lines(self, width: int, height: int) -> Lines:
        """Return the lines between the panels: the meaning of the field being edited, or what is happening."""
        width -= 2
        if meaning := self.form.explanation():
            lines = wrapped(meaning, width)
        else:
            lines = description_lines(self._description_of(self._described), width)
            if self.has_pair and height > len(lines):
                outlook = self.outlook.current
                is_forecast = self.scenario.shown_view == FORECAST_VIEW and not outlook.why_unavailable
                lines += story(self.frame, self.scenario.spec(), outlook, is_forecast, width, height - len(lines))
        return [[(" ", "text"), *line] for line in lines]

    def help_sections(self) -> list[Section]:
        # The import is late to keep start-up fast.
        from kntui.views.pair_terms import pair_sections

        description = self.origin.description_of(self._described)
        return pair_sections(self.scenario, description, self.form.fields, self.inspector.is_open)

    def focus_next(self, selector: str | type[QueryType] = "*") -> Widget | None:
        """Enter the form at the field that was edited last. Textual would always choose the first field."""
        if self.focused is None and self.form.display and self.form.children:
            self.set_focus(self.form.first_to_edit)
            return self.focused
        return super().focus_next(selector)

    def _hints(self) -> list[Hint]:
        if self.form.focused_field:
            return self.form.hints()
        if self.caption:
            return self.caption.hints
        if self.inspector.is_open:
            return keys.NAMED_INSPECTOR_HINTS if self.scenario.network else keys.INSPECTOR_HINTS
        hints = keys.NAMED_HINTS if self.scenario.network else keys.LIVE_HINTS
        if self.enlarged:
            return [Hint("esc", "all panels"), *hints]
        if self.came_from_study:
            return [Hint("esc", "the study"), *hints]
        return hints

    def _send_view_request(self) -> None:
        inspector = self.inspector
        viewport = self.drawings.sites.viewport(inspector.first_site)
        request = ViewRequest(self.scenario.shown_view, viewport, inspector.site, inspector.t, self.outlook.current)
        if request != self._request:
            self._request = request
            self.simulation.request_view(request)

    def on_map_resized(self) -> None:
        self._send_view_request()

    def on_descendant_focus(self) -> None:
        self.draw()

    def on_descendant_blur(self) -> None:
        self.draw()
