"""The screen that runs a study: it follows the study's thread, and answers keys, clicks and edits."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import ClassVar

from textual import events
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.widget import Widget

from kntui.app import keys
from kntui.app.dialogs.finder import Finder
from kntui.app.messages import Ask, Edited, LeaveStudy, Open, WatchPoint
from kntui.app.options import Origin
from kntui.app.panel_screen import PanelScreen
from kntui.app.reporting import reporting
from kntui.app.study.panels import PAUSED_AT_THE_START, StudyPanels
from kntui.app.study.thread import Frames, StudyFrame, StudyThread
from kntui.app.widgets.bars import DONE, FAILED, hint_line, running_or_paused, status_line
from kntui.app.widgets.canvas import Canvas, Row
from kntui.app.widgets.form import Form
from kntui.charts.scale import Scale
from kntui.errors import printable
from kntui.registry import STUDIES
from kntui.results.result import PARTIAL, Result
from kntui.results.summary import remarks_on
from kntui.scenarios.derived import pair_of, with_next_hold
from kntui.scenarios.parameters import PARAMETERS, Parameters
from kntui.scenarios.scenario import Scenario
from kntui.studies.attractors.present import AttractorCursor
from kntui.studies.follow_ups import study_of
from kntui.studies.study import study_class
from kntui.text.lines import Line, Lines, Span, bar, length, shortened, wrapped
from kntui.text.look import Look
from kntui.text.numbers import duration

PROGRESS_WIDTH = 28
MOST_LINES = 3


def progress_line(frame: StudyFrame, point: Line, width: int) -> Line:
    """Return a line with the selected point of a study, followed by a progress bar while the study runs."""
    gap: Span = ("  ", "text")
    line: Line = [(" ", "text")]
    if frame.done or frame.problem:
        return line + point
    text = " starting "
    if frame.fraction:
        left = f", {duration(frame.seconds_left)} left" if frame.seconds_left else ""
        text = f" {frame.fraction:.0%}{left} "
    if point:
        room_for_its_values = length(point) + len(text) + 9 <= width
        line += [*point, gap] if room_for_its_values else [point[0], gap]
    if frame.stage:
        line += [(frame.stage, "dim"), gap]
    return [*line, *bar(frame.fraction, width - length(line) - len(text)), (text, "dim")]


class StudyScreen(PanelScreen):
    CSS_PATH = "study.tcss"
    paused = False
    BINDINGS: ClassVar[list[BindingType]] = keys.bindings(keys.STUDY)

    def __init__(
        self, scenario: Scenario, origin: Origin, look: Look, paused: bool, frames_of: Callable[[Scenario], Frames]
    ) -> None:
        self._declaration = STUDIES[scenario.shown_as]
        unused = {*self._declaration.unused, *["flip"] * bool(self._declaration.why_no_flip)}
        super().__init__(Form(self._with_edit, set(PARAMETERS) - unused))
        scenario = scenario.replace(study=self._declaration.name)
        self.scenario = scenario.seeded() if self._declaration.simulated else scenario
        self.frame = StudyFrame()
        self.form.display = False
        self._origin = origin
        self.paused = paused
        self._panels = StudyPanels(self, self.scenario, look)
        self.cursor = self._panels.cursor
        self._progress = Canvas(classes="line")
        self._thread = StudyThread(lambda: self.call_later(self._receive_frame), frames_of(self.scenario))

    def compose_panels(self) -> ComposeResult:
        yield Row(self.form, self._panels.column, id="study")
        yield self._progress

    def on_mount(self) -> None:
        self.draw()
        self._thread.pause(self.paused)
        self.call_after_refresh(self._thread.start)

    def on_unmount(self) -> None:
        self._thread.stop()

    # The methods that the app calls

    @property
    def origin(self) -> Origin:
        return self._origin

    def panels(self) -> dict[str, Widget]:
        return self._panels.by_name()

    @property
    def under_way(self) -> bool:
        return self.frame.fraction > 0 or bool(self.frame.problem)

    def result(self) -> Result | None:
        result = self.frame.result if self.frame.saved is None else self.frame.saved
        if result is None or self.frame.done:
            return result
        return replace(result, notes=[f"{PARTIAL}exported at {self.frame.fraction:.0%} of the work.", *result.notes])

    @property
    def can_scroll(self) -> bool:
        return self._panels.can_scroll

    def set_hidden(self, hidden: bool) -> None:
        """Pause the study while it is hidden, to leave the processor cores to the pair in front of it."""
        self._thread.pause(self.paused or hidden)

    def to_start_again(self) -> Scenario:
        return self.scenario.replace(scale=self._panels.scale) if self._panels.scale else self.scenario

    def _keys_of_the_plot(self) -> list[keys.Shortcut]:
        cursor = self.cursor
        is_on_map = cursor.other_view() == "curves"
        arrows = [(keys.ACROSS, cursor.across), (keys.UP_AND_DOWN, cursor.up_and_down)]
        words = [
            *([(keys.MOVE_CELL, "cell")] if is_on_map else arrows),
            (keys.SCALE, keys.SCALE.word * self._panels.has_axes),
            (keys.OTHER_VIEW, cursor.other_view()),
        ]
        return [replace(shortcut, word=word) for shortcut, word in words if word] + self._keys_of_the_genes()

    def _keys_of_the_genes(self) -> list[keys.Shortcut]:
        if not (isinstance(self.cursor, AttractorCursor) and (network := self.scenario.network)):
            return []
        name = "" if self.cursor.gene is None else network.rules.names[self.cursor.gene]
        word = keys.NEXT_HOLD[dict(self.scenario.hold).get(name)].word
        return [keys.FIND, replace(keys.HOLD, word=f"{word} {shortened(printable(name), 12)}".strip())]

    def own_shortcuts(self) -> list[keys.Shortcut]:
        table = [
            (keys.WATCH, True),
            (keys.RESTART.offered("compute"), self.frame.saved is not None),
            (keys.DRIVERS.offered(), isinstance(self.cursor, AttractorCursor)),
            (keys.PAUSE, not self.frame.done),
            (keys.BACK if self.frame.done else keys.BACK.offered("cancel"), not self.enlarged),
        ]
        others = [shortcut for shortcut, applies in table if applies]
        offered = [shortcut.keys for shortcut in others]
        return self._keys_of_the_plot() + others + [each for each in keys.ANY_STUDY if each.keys not in offered]

    def remarks(self) -> list[str]:
        return [] if self.frame.result is None else list(map(printable, remarks_on(self.frame.result)))

    def help_pages(self) -> list[str]:
        return [self._declaration.name] if self._panels.table else [self._declaration.name, "study"]

    # Drawing

    def _receive_frame(self) -> None:
        self.frame = self._thread.take() or self.frame
        if self.is_active:
            self.draw()

    def draw(self) -> None:
        if not self._progress.is_mounted:
            return
        lines_below = len(self._lines_below(self.size.width, 0))
        hints = [] if self.in_tour else hint_line(keys.hints(*self._keys_of_the_plot()))
        self._panels.draw(self.frame, hints, lines_below)

        title = self._declaration.heading or self._declaration.name
        if self.scenario.title.startswith(f"{title}: "):
            title = printable(self.scenario.title)
        elif self.origin.still_describes(self.scenario):
            title = self.caption.tour if self.caption else self.origin.title_of(self.scenario)
        seed = [] if self.scenario.seed is None else [f"seed {self.scenario.seed}"]
        self.status.show_line(partial(status_line, title, [self._state()], seed))
        self._progress.styles.height = lines_below
        self._progress.show(self._lines_below)
        self.show_footer()

    def _state(self) -> Span:
        if self.frame.problem:
            return FAILED
        if self.frame.saved is not None:
            return ("saved, unfinished", "strong") if self.frame.saved.unfinished else ("saved", "good")
        return DONE if self.frame.done else running_or_paused(self.paused)

    def _lines_below(self, width: int, _: int) -> Lines:
        if explanation := self.form.explanation():
            return [[(" ", "dim"), *line] for line in wrapped(explanation, width - 1, "dim")]
        sentence = "" if self.in_tour else self.frame.sentence or self._panels.presenter.gist
        return [
            *([(" ", "text"), *line] for line in wrapped(sentence, width - 1)[:MOST_LINES]),
            self._line_below(width),
        ]

    def _line_below(self, width: int) -> Line:
        if self.paused and not self.under_way and not self.frame.done:
            return [(" " + PAUSED_AT_THE_START, "key")]
        if self.frame.result is None or self.in_tour:
            return progress_line(self.frame, [], width)
        room = width - 1 if self.frame.done else width - PROGRESS_WIDTH
        return progress_line(self.frame, self.cursor.line(self.frame.result, room), width)

    # Editing

    def _as_it_runs(self) -> Scenario:
        """Return the scenario, with the study's own defaults filled in once they are known."""
        return self.scenario if self.frame.result is None else self.frame.result.scenario

    def _with_edit(self, name: str, text: str) -> Scenario:
        return self._as_it_runs().replace(
            **{name: text}, changes=None, scale=self._panels.scale or self.scenario.given.get("scale")
        )

    def _open(self, scenario: Scenario) -> None:
        self.post_message(Open(scenario, self.origin, self.paused, from_study=True))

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
        with reporting(self):
            self._open(self._with_edit(edit.name, edit.text))

    def on_descendant_blur(self) -> None:
        # The form stays open if the whole window loses the focus, since the user has not finished editing.
        if self.focused is None and self.app.app_focus:
            self.form.display = False

    # Keys and the mouse

    def on_click(self, event: events.Click) -> None:
        if self.frame.result is not None:
            self._panels.click(self.frame.result, event)
            self.draw()

    def action_pause(self) -> None:
        self.paused = not self.paused
        self._thread.pause(self.paused)
        self.draw()

    def action_restart(self) -> None:
        self._open(self.to_start_again())

    def action_reseed(self) -> None:
        self._open(self.to_start_again().replace(seed=None))

    def action_next_scale(self) -> None:
        self._panels.scale = Scale(Parameters.scale.after(self._panels.shown_scale))
        self.draw()

    def action_move(self, index: int, series: int) -> None:
        if self.frame.result is not None:
            self.cursor.move(self.frame.result, series, index)
            self.draw()

    def action_turn_page(self, direction: int) -> None:
        if self.frame.result is not None:
            self._panels.scroll(self.frame.result, direction)
            self.draw()

    def action_switch_view(self) -> None:
        self.cursor.switch_view()
        self.draw()

    def action_find(self, then_hold: bool = False) -> None:
        def found(site: int | None) -> None:
            if site is not None and isinstance(self.cursor, AttractorCursor):
                self.cursor.gene = site
                self.action_hold() if then_hold else self.draw()

        assert self.scenario.network
        self.post_message(Ask(Finder(self.scenario.network.rules.names), found))

    def action_hold(self) -> None:
        """List the fates again with the next hold of the gene that was found, or first ask for a gene."""
        assert isinstance(self.cursor, AttractorCursor) and self.scenario.network
        if (gene := self.cursor.gene) is None:
            self.action_find(then_hold=True)
            return
        held = with_next_hold(self.scenario, self.scenario.network.rules.names[gene])
        self.post_message(Open(held, self.origin, self.paused, from_study=True, about=held.replace(inspect=gene)))

    def _chosen_pair(self) -> Scenario:
        result = self.frame.result
        return pair_of(self.scenario, {}) if result is None else self.cursor.pair(result)

    def action_watch(self) -> None:
        result = self.frame.result
        if self._panels.table and not self.frame.done and (result is None or not len(result)):
            self.notify("The table has nothing to choose from yet.")
            return
        self.post_message(WatchPoint(self._chosen_pair(), self.origin))

    def action_study(self, name: str) -> None:
        """Open the driver sets for the two fates that are chosen in the table."""
        assert isinstance(self.cursor, AttractorCursor)
        if (result := self.frame.result) is not None:
            with reporting(self):
                title = f"{STUDIES[name].heading}: {self.cursor.two_fates(result)}"
                self._open(study_of(self.cursor.pair(result), name).replace(title=title))

    def action_back(self) -> None:
        if self.enlarged:
            self.enlarge(None)
        else:
            self.post_message(LeaveStudy(self._chosen_pair(), self.origin))
