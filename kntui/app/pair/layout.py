"""The layout of the pair's screen: which panels are shown, and how much room each of them gets."""

from functools import partial

from textual.app import ComposeResult
from textual.widget import Widget

from kntui.app.pair.frame import MOST_SITES_WIRED
from kntui.app.pair.live_panels import LivePanels
from kntui.app.pair.owner import SECONDS_OF_OLD_PICTURE, PairOwner
from kntui.app.pair.panels.labelled_rows import width_of_labels
from kntui.app.pair.panels.story import description_lines, story
from kntui.app.pair.reveal import Reveal
from kntui.app.pair.site_panels import MAP_NAMES
from kntui.app.pair.status import pair_status
from kntui.app.panel_screen import PanelScreen
from kntui.app.widgets.canvas import Canvas, Row
from kntui.charts.scale import Scale
from kntui.registry import FORECAST_VIEW, NAMED_VIEW
from kntui.scenarios.scenario import Scenario
from kntui.text.lines import BORDERS, Lines, wrapped
from kntui.text.look import Look

NARROWEST_NAMES = 11
"""The width of the panel of names that just holds its title."""
MOST_SHARE_OF_NAMES = 0.36
FEWEST_ROWS = 6
LINES_PER_ROW = 3
TOP_BESIDE_ROWS = {"short": (6, 9), "tall": (11, 12)}
"""The least and the greatest useful height of the upper panels, while labelled rows are shown below them."""


def shows_rows(scenario: Scenario) -> bool:
    """Return True if the maps give each site a labelled row."""
    view = scenario.shown_view
    return view == NAMED_VIEW or (view == FORECAST_VIEW and scenario.network is not None)


def shows_wiring(scenario: Scenario) -> bool:
    """Return True if a diagram of the wiring stands beside the maps."""
    return scenario.spec().n <= MOST_SITES_WIRED and scenario.shown_view not in (NAMED_VIEW, FORECAST_VIEW)


class PairPanels:
    def __init__(self, screen: PanelScreen, owner: PairOwner, look: Look) -> None:
        self._screen = screen
        self._owner = owner
        self._arrangement: tuple[object, ...] = ()
        self.drawings = LivePanels(look)
        sites = self.drawings.sites
        self.maps_row = Row(sites.wiring, sites.names, *sites.maps, id="bottom")
        self._top = Row(screen.form, self.drawings.plot, self.drawings.model, sites.rule, sites.step, id="top")
        self._story = Canvas(id="story")

    def compose(self) -> ComposeResult:
        yield self._top
        yield self._story
        yield self.maps_row
        yield self.drawings.sites.strip

    def by_name(self) -> dict[str, Widget]:
        drawings, sites = self.drawings, self.drawings.sites
        has_wiring = shows_wiring(self._owner.scenario)
        map_a, map_b, difference = zip(MAP_NAMES, sites.maps, strict=True)
        below: list[tuple[Reveal, str, Widget]] = [
            (Reveal.NETWORK, "A, B and Difference", self.maps_row),
            (Reveal.COPY if has_wiring else Reveal.NETWORK, *map_a),
            (Reveal.COPY, *map_b),
            (Reveal.DIFFERENCE, *difference),
        ]
        if has_wiring:
            below.append((Reveal.NETWORK, "Wiring", sites.wiring))
        if self._owner.selection.is_open:
            panels = [(Reveal.RULE, "Rule", sites.rule), (Reveal.RULE, "Last step", sites.step), *below]
        else:
            panels = [(Reveal.CURVE, "D(t)", drawings.plot), *below, (Reveal.THEORY, "Theory", drawings.model)]
            panels.append((Reveal.ALL, "Parameters", self._screen.form))
        return {name: panel for first_stage, name, panel in panels if first_stage <= self._owner.presentation.reveal}

    def draw(self) -> None:
        owner, screen = self._owner, self._screen
        scenario, frame, reveal = owner.scenario, owner.frame, owner.presentation.reveal
        arrangement = (scenario, owner.selection.is_open, reveal, screen.size, screen.enlarged, screen.in_tour)
        is_new = arrangement != self._arrangement
        if is_new:
            self._arrangement = arrangement
            self._arrange()
        sites = self.drawings.sites
        sites.arrows_are_free = not screen.in_tour
        sites.reveal = reveal
        sites.shows_running_averages = scenario.shown_view == "activity" and not owner.paused
        owner.set_viewport(sites.viewport(None))
        if owner.has_pair:
            scale = Scale(scenario.scale)
            is_due = (
                is_new or owner.paused or frame.pace <= 5 or self.drawings.curve_is_due(frame, scenario.spec(), scale)
            )
            self.drawings.show(frame, scenario.spec(), owner.outlook.current, scale, is_due)
        elif owner.keeps_old_picture:
            screen.set_timer(SECONDS_OF_OLD_PICTURE, screen.draw)
        else:
            self.drawings.show_waiting(frame)
        screen.form.show(scenario, scenario.spec().quoted_theory if owner.has_pair else None)
        self._story.show(self._story_lines)
        title = screen.caption.tour if screen.caption else owner.origin.title_of(owner.to_start_again)
        details = (owner.pace, scenario.seed) if reveal is Reveal.ALL else None
        screen.status.show(partial(pair_status, title, frame, owner.paused, details))

    def _story_lines(self, width: int, height: int) -> Lines:
        """Return the lines between the panels: the meaning of the field being edited, or what is happening."""
        owner = self._owner
        width -= 2
        if meaning := self._screen.form.explanation():
            lines = wrapped(meaning, width)
        else:
            lines = description_lines(self._description_of(owner.to_start_again), width)
            if owner.has_pair and height > len(lines):
                outlook = owner.outlook.current
                is_forecast = owner.scenario.shown_view == FORECAST_VIEW and not outlook.why_unavailable
                lines += story(owner.frame, owner.scenario.spec(), outlook, is_forecast, width, height - len(lines))
        return [[(" ", "text"), *line] for line in lines]

    def _arrange(self) -> None:
        """Show the panels that suit the network's size, and the inspector if it is open."""
        screen = self._screen
        screen.set_class(self._owner.selection.is_open, "-inspecting")
        screen.set_class(self._shows_rows, "-rows")
        screen.set_class(self._owner.scenario.network is not None, "-named")
        screen.show_panels([self._top, *self._top.children, self.maps_row, *self.maps_row.children])
        self._fit_story()
        self._fit_names()
        self._fit_rows()

    @property
    def _shows_rows(self) -> bool:
        return shows_rows(self._owner.scenario)

    def _fit_story(self) -> None:
        """Reserve lines for the description even after a change of q has hidden it, so that the panels do not jump."""
        is_tall = self._screen.has_class("-tall")
        described = len(description_lines(self._description_of(self._owner.started_from), self._screen.size.width - 2))
        if self._screen.in_tour:
            height = int(
                self._owner.presentation.reveal is Reveal.ALL and (is_tall or not self._owner.selection.is_open)
            )
        elif self._owner.selection.is_open:
            height = max(described + is_tall, 1)
        else:
            height = max(described + 1 + is_tall, 2)
        self._story.styles.height = height

    def _fit_names(self) -> None:
        """Show the names beside labelled rows, in up to about a third of the screen's width."""
        names = self.drawings.sites.names
        names.display = self._shows_rows
        if self._shows_rows:
            wanted = BORDERS + width_of_labels(self._owner.scenario.spec().model)
            names.styles.width = max(min(wanted, int(MOST_SHARE_OF_NAMES * self._screen.size.width)), NARROWEST_NAMES)

    def _fit_rows(self) -> None:
        """Give labelled rows the height that they can fill, as far as the panels above can spare it."""
        rows = top = None
        if self._screen.enlarged is None and self._shows_rows and self._top.display:
            shared = self._screen.room - int(self._story.styles.height.value)  # type: ignore[union-attr]
            least_top, most_top = TOP_BESIDE_ROWS["tall" if self._screen.has_class("-tall") else "short"]
            most_top = max(most_top, shared // 3)
            least_top += 2 * self._owner.selection.is_open
            useful = BORDERS + max(LINES_PER_ROW * self._owner.scenario.spec().n, FEWEST_ROWS)
            needed = BORDERS + max(self._owner.scenario.spec().n, FEWEST_ROWS)
            if needed > shared - least_top:
                shared -= 1  # The strip takes a line, to count the rows that are not shown.
            rows = max(min(max(needed, min(useful, shared - most_top)), shared - least_top), BORDERS + 1)
            top = shared - rows
        self.maps_row.styles.height = rows
        self._top.styles.height = top

    def _description_of(self, scenario: Scenario) -> str:
        """Return the description, unless the tour has captions of its own or a panel needs the lines."""
        rows_need_the_lines = self._shows_rows and self._owner.selection.is_open and not self._screen.has_class("-tall")
        return (
            ""
            if self._screen.in_tour or self._screen.enlarged or rows_need_the_lines
            else self._owner.origin.description_of(scenario)
        )
