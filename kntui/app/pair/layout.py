"""The layout of the pair's screen: which panels are shown, and how much room each of them gets."""

import time
from functools import lru_cache, partial

from rich.cells import cell_len
from textual import events
from textual.app import ComposeResult
from textual.widget import Widget

from kntui.app.messages import CouplingClicked, MapClicked, MapResized
from kntui.app.pair.frame import MOST_SITES_WIRED, Phase
from kntui.app.pair.maps.picture import MAP_NAMES, MOST_LINES_PER_ROW, Viewport
from kntui.app.pair.owner import SECONDS_OF_OLD_PICTURE, PairOwner
from kntui.app.pair.panels.story import story
from kntui.app.pair.reveal import Reveal
from kntui.app.pair.status import pair_status
from kntui.app.panel_screen import TALL, PanelScreen
from kntui.app.widgets.canvas import LOADING, Canvas, Row, blank
from kntui.registry import FORECAST_VIEW, NAMED_VIEW
from kntui.text.lines import BORDERS, Lines, notice, shortened, wrapped
from kntui.text.look import Look
from kntui_engine.models.model import Model

MOST_NAMES_MEASURED = 10_000
WIDTH_FOR_THE_DERRIDA_PLOT = 160
LEAST_GROWTH = 1 / 16
PLOT_SECONDS = 0.5
"""The plots are drawn again once the run has grown by LEAST_GROWTH, or else after this time."""
LEAST_TOP = 12
"""The height of the upper panels at which the whole form is in sight, and D(t) has nine rows."""


@lru_cache(maxsize=1)
def _width_of_names(model: Model) -> int:
    """Return the width of the panel of names. It holds its own titles, and the longest name with its tags."""
    longest = max(map(cell_len, (model.names or [str(model.n)])[:MOST_NAMES_MEASURED]))
    return max(BORDERS + longest + len("* KO"), 15 if model.coupled_sites else 11)


class Map(Canvas):
    """A map, or the column of names. A click on a name acts as a click on the start of its row."""

    def on_resize(self) -> None:
        self.post_message(MapResized())

    async def on_mouse_scroll_down(self) -> None:
        await self.run_action("screen.move(0, 1)")

    async def on_mouse_scroll_up(self) -> None:
        await self.run_action("screen.move(0, -1)")

    def on_click(self, event: events.Click) -> None:
        place = event.get_content_offset(self)
        if place and event.chain == 1:
            self.post_message(MapClicked(0 if self.id == "names" else place.x, place.y))


class TransitionPanel(Canvas):
    def on_mouse_down(self, event: events.MouseEvent) -> None:
        if place := event.get_content_offset(self):
            self.post_message(CouplingClicked(place.x))

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if event.button:
            self.on_mouse_down(event)


class PairPanels:
    def __init__(self, screen: PanelScreen, owner: PairOwner, look: Look) -> None:
        self._screen = screen
        self._owner = owner
        self._look = look
        self._arrangement: tuple[object, ...] = ()
        self._plotted: tuple[object, int, float] = (None, 0, 0.0)
        """What the plots showed when they were last drawn, and the step and the time at which that was."""
        self._description = ""
        self.distance = Canvas(id="distance", classes="panel")
        self.transition = TransitionPanel(id="transition", classes="panel")
        self.wiring = Canvas(id="wiring", classes="panel")
        self.rule = Canvas(id="rule", classes="panel")
        self.step = Canvas(id="step", classes="panel")
        self.names = Map(id="names", classes="panel")
        self.maps: list[Canvas] = [Map(classes="panel") for _ in MAP_NAMES]
        self._top = Row(screen.form, self.wiring, self.rule, self.step, self.distance, self.transition, id="top")
        self._story = Canvas(id="story")
        self.maps_row = Row(self.names, *self.maps, id="bottom")

    def compose(self) -> ComposeResult:
        yield self._top
        yield self._story
        yield self.maps_row

    # Which panels are shown

    @property
    def _has_rows(self) -> bool:
        """True if the maps give each site a labelled row."""
        scenario = self._owner.scenario
        view = scenario.shown_view
        return view == NAMED_VIEW or (view == FORECAST_VIEW and scenario.network is not None)

    def _wanted(self) -> list[Widget]:
        """Return the panels that suit the pair, as far as a tour has introduced them."""
        owner = self._owner
        reveal, is_inspecting = owner.presentation.reveal, owner.selection.is_open
        is_small = owner.scenario.spec().n <= MOST_SITES_WIRED and not self._has_rows
        has_wiring = is_small and (is_inspecting or reveal < Reveal.CURVE)
        table: list[tuple[Widget, Reveal, bool]] = [
            (self._screen.form, Reveal.ALL, not is_inspecting),
            (self.distance, Reveal.CURVE, not is_inspecting),
            (self.transition, Reveal.THEORY, not is_inspecting),
            (self.wiring, Reveal.NETWORK, has_wiring),
            (self.rule, Reveal.RULE, is_inspecting),
            (self.step, Reveal.RULE, is_inspecting),
            (self.names, Reveal.NETWORK, self._has_rows),
            (self.maps[0], Reveal.COPY if has_wiring else Reveal.NETWORK, True),
            (self.maps[1], Reveal.COPY, True),
            (self.maps[2], Reveal.DIFFERENCE, True),
        ]
        return [panel for panel, first_stage, applies in table if applies and first_stage <= reveal]

    def by_name(self) -> dict[str, Widget]:
        """Return the panels that can be maximized."""
        panels: dict[str, Widget] = {
            "distance": self.distance,
            "theory": self.transition,
            "step": self.step,
            "rule": self.rule,
            "wiring": self.wiring,
            "maps": self.maps_row,
        }
        shown = {widget for panel in self._wanted() for widget in (panel, panel.parent)}
        return {name: panel for name, panel in panels.items() if panel in shown}

    def _arrange(self) -> None:
        screen, owner = self._screen, self._owner
        screen.show_panels(self._wanted(), [self._top, *self._top.children, self.maps_row, *self.maps_row.children])
        has_room_to_spare = screen.size.width >= WIDTH_FOR_THE_DERRIDA_PLOT and screen.size.height >= TALL
        self.transition.set_class(has_room_to_spare, "-two-plots")
        self.rule.set_class(owner.scenario.network is not None, "-expression")
        self.rule.styles.min_width = 0 if owner.scenario.network else owner.scenario.spec().model.most_inputs + 13
        if self._has_rows:
            self.names.styles.width = min(_width_of_names(owner.scenario.spec().model), screen.size.width // 4)
        self._top.styles.height = self._height_of_top() if self.maps_row.display else "1fr"
        self._description = owner.origin.description_of(owner.to_start_again)

    @property
    def _lines_of_story(self) -> int:
        return 0 if self._screen.in_tour else 1 + (self._screen.size.height >= TALL)

    def _height_of_top(self) -> int:
        """Share the lines about evenly. Labelled rows get a whole number of lines each, and no more than they fill."""
        room = self._screen.room - self._lines_of_story
        least = min(LEAST_TOP, room * 4 // 7)
        if not self._has_rows:
            return max(room // 2, least)
        n = self._owner.scenario.spec().n
        # The rows take three lines from the plots if they need them, since they are a gene network's picture.
        lowest = least - 3 * (least == LEAST_TOP)
        spare = room - BORDERS - (lowest if self._owner.selection.is_open else least)
        pitch = min(max(spare // n, 1), MOST_LINES_PER_ROW)
        return max(room - BORDERS - n * pitch, lowest)

    @property
    def viewport(self) -> Viewport:
        """One size for all three maps, so that equal networks give equal pictures."""
        columns, rows = min((panel.size for panel in self.maps if panel.display and panel.size.area), default=(1, 1))
        return Viewport(columns, rows, self._look)

    # What they show

    def draw(self) -> None:
        owner, screen = self._owner, self._screen
        scenario, reveal = owner.scenario, owner.presentation.reveal
        arrangement = (
            scenario,
            owner.origin,
            owner.selection.is_open,
            reveal,
            screen.size,
            screen.enlarged,
            screen.room,
        )
        if arrangement != self._arrangement:
            self._arrangement = arrangement
            self._arrange()
        owner.set_viewport(self.viewport)
        if owner.has_pair:
            self._show_pair()
        elif owner.keeps_old_picture:
            screen.set_timer(SECONDS_OF_OLD_PICTURE, screen.draw)
        else:
            self._show_waiting()
        screen.form.show(scenario)
        self._story.show(self._story_lines)
        title = screen.caption.tour if screen.caption else owner.origin.title_of(owner.to_start_again)
        screen.status.show(partial(pair_status, title, owner))

    def _show_pair(self) -> None:
        """Show one frame in all the panels, so that their numbers agree."""
        # These modules need numpy and plotext. The simulation's thread has loaded them after the screen appeared.
        from kntui.app.pair.panels import distance, maps, rule, step, transition, wiring

        owner = self._owner
        if self._plots_are_due():
            distance.show(self.distance, owner, self._look)
            transition.show(self.transition, owner)
        else:
            self.distance.retitle(distance.title(owner, self.distance.size.width))
        if self.wiring.display and owner.frame.wiring:
            wiring.show(self.wiring, owner, self._look)
        if owner.frame.inspection:
            rule.show(self.rule, owner)
            step.show(self.step, owner, self._look)
        maps.show(self.maps, self.names, owner)

    def _plots_are_due(self) -> bool:
        """Return True unless the pair has merely taken a few steps since the plots were drawn, and will take more.

        The plots are the most expensive drawings, and in a long run they hardly change from one frame to the next.
        """
        owner, frame = self._owner, self._owner.frame
        subject = (self._arrangement, frame.run, frame.changes, owner.forecast.current, owner.presentation)
        old_subject, old_t, old_time = self._plotted
        stands_still = owner.paused or frame.t == owner.presentation.last_step
        has_grown = frame.t - old_t >= (frame.t - frame.last_change) * LEAST_GROWTH
        if subject == old_subject and not (stands_still or has_grown or time.monotonic() - old_time > PLOT_SECONDS):
            return False
        self._plotted = subject, frame.t, time.monotonic()
        return True

    def _show_waiting(self) -> None:
        frame = self._owner.frame
        text = {
            Phase.LOADING: LOADING,
            Phase.BUILDING: "The networks are being drawn.",
            Phase.TRANSIENT: f"The transient is {frame.progress:.0%} done.",
            Phase.FAILED: f"The simulation failed: {frame.problem}. Press p to pick another preset.",
        }[frame.phase]
        drawing = partial(notice, text, "bad" if frame.problem else "dim")
        self.distance.show(drawing, "D(t)")
        self.step.show(drawing)
        for panel in (self.transition, self.wiring, self.rule, self.names):
            panel.show(blank)
        for panel, name in zip(self.maps, MAP_NAMES, strict=True):
            panel.show(blank, name)

    def _story_lines(self, width: int, _: int) -> Lines:
        """Return the lines between the panels: the meaning of the field being edited, or else the story."""
        count = self._lines_of_story
        lines = wrapped(self._screen.form.explanation(), width - 2)
        if not lines:
            sentences = story(self._owner, self._description, count)
            lines = [[(shortened(text, width - 2), role)] for text, role in sentences]
        return [[(" ", "text"), *line] for line in lines] + [[]] * (count - len(lines))
