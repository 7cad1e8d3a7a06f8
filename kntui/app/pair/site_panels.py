"""The live screen's panels that show single sites: the maps, their names and strip, the wiring and the inspector."""

import time
from dataclasses import dataclass, replace
from functools import lru_cache, partial

from textual import events
from textual.message import Message

from kntui.app.messages import MapClicked, MapResized, MapScrolled
from kntui.app.pair.frame import Frame
from kntui.app.pair.maps.picture import DIFFERENCE, A, B, Picture, Viewport
from kntui.app.pair.panels.expression import rule_as_expression, standing
from kntui.app.pair.panels.inspector import SITE_MARK, eight_cases, last_step, truth_table
from kntui.app.pair.panels.labelled_rows import row_labels
from kntui.app.pair.panels.map_labels import MAP_NAMES, divider, map_captions, map_title
from kntui.app.pair.reveal import Reveal
from kntui.app.pair.selection import window_of
from kntui.app.pair.status import distance_text
from kntui.app.widgets.canvas import Canvas, Drawing, blank
from kntui.app.widgets.notices import in_step_notice, notice
from kntui.text.lines import Lines
from kntui.text.look import Look
from kntui.text.numbers import counted
from kntui_engine.simulate.pair.inspection import Inspection
from kntui_engine.spec import PairSpec

__all__ = ["MAP_NAMES", "SitePanels", "StripClicked"]

SECONDS_PER_AVERAGE = 0.7
"""The time for which a picture of running averages stays on screen. Such a picture changes little in one step."""


@dataclass
class StripClicked(Message):
    column: int


class NetworkStrip(Canvas):
    def on_click(self, event: events.Click) -> None:
        event.stop()
        self.post_message(StripClicked(event.x))


class Map(Canvas):
    def __init__(self, number: int) -> None:
        super().__init__(classes="panel map")
        self.number = number

    def on_resize(self) -> None:
        self.post_message(MapResized())

    def on_mouse_scroll_down(self) -> None:
        self.post_message(MapScrolled(1))

    def on_mouse_scroll_up(self) -> None:
        self.post_message(MapScrolled(-1))

    def on_click(self, event: events.Click) -> None:
        place = event.get_content_offset(self)
        if place and event.chain == 1:
            self.post_message(MapClicked(self.number, place.x, place.y))


class RowNames(Map):
    """The column of names that the rows of all three maps share. A click on a name acts as a click on its row in A."""

    def on_click(self, event: events.Click) -> None:
        event.prevent_default()
        place = event.get_content_offset(self)
        if place and event.chain == 1:
            self.post_message(MapClicked(self.number, 0, place.y))


class SitePanels:
    """The panels that show the sites of a watched pair.

    The views that need numpy are imported inside the methods. The simulation's thread loads them after the screen has
    appeared.
    """

    def __init__(self, look: Look) -> None:
        self.rule = Canvas(id="rule", classes="panel", border="accent")
        self.step = Canvas(id="step", classes="panel", border="accent")
        self.wiring = Canvas(id="wiring", classes="panel")
        self.names = RowNames(A)
        self.maps = [Map(number) for number in (A, B, DIFFERENCE)]
        self.strip = NetworkStrip(id="strip", classes="line")
        self._look = look
        self.arrows_are_free = True
        """False while the tour uses the arrow keys, so that the heatmaps' captions do not offer those keys."""
        self.shows_running_averages = False
        """True while the maps may skip frames, to save traffic."""
        self.reveal = Reveal.ALL
        self._drawn: Frame | None = None
        self._drawn_at = 0.0

    def viewport(self, first_site: int | None) -> Viewport:
        """Return one size for all three heatmaps, so that equal networks give equal pictures."""
        sizes = [panel.size for panel in self.maps if panel.display and panel.size.area]
        columns, rows = min(sizes, default=(1, 1))
        return Viewport(columns, rows, 1 if self._look.ascii else 2, first_site)

    def show_waiting(self, drawing: Drawing, word: str) -> None:
        """Show `drawing` in the largest panel of the inspector, and `word` in the other panels."""
        self.step.show(drawing)
        self.strip.show(blank)
        self.names.show(blank)
        self._drawn = None
        for panel, name in zip((self.rule, self.wiring, *self.maps), ("Rule", "Wiring", *MAP_NAMES), strict=True):
            panel.show(partial(notice, word, "dim"), name)

    def show(self, frame: Frame, spec: PairSpec) -> None:
        from kntui.app.pair.panels.drawings import wiring_diagram

        frame = self._with_picture_to_draw(frame)
        if frame.picture:
            for panel in self.maps:
                self._show_map(panel, frame.picture, frame, spec)
            self._show_strip(frame, frame.picture)
            rows = frame.picture.panels[A]
            drawing = partial(row_labels, rows, spec.model, frame.inspection)
            self.names.show(drawing if rows.labels else blank, "Genes" if spec.model.names else "Sites")
        if frame.wiring:
            title = "Wiring"
            legends = ["beside each site: its value in A, and in B", "each site, then A and B"]
            if self.reveal < Reveal.COPY:
                legends = [
                    "beside each site: █ is 1, · is 0" + (", → is its next value" if self.reveal is Reveal.RULE else "")
                ]
            elif frame.inspection and frame.wiring.t < frame.inspection.t:
                title = f"Wiring at t = {frame.wiring.t:,}"
                after = f"→ after, t = {frame.inspection.t:,}"
                legends = [f"{legend} · {after}" for legend in legends] + ["in A, in B → after the step", after]
            diagram = partial(wiring_diagram, frame.wiring, spec.model.names, frame.inspection, self._look, self.reveal)
            self.wiring.show(diagram, title, *legends)
        if frame.inspection:
            self._show_inspection(frame.inspection, frame, spec)

    def _with_picture_to_draw(self, frame: Frame) -> Frame:
        """Return the frame, but with the picture that is on screen if that is a recent one of the same averages."""
        drawn = self._drawn
        is_recent = time.monotonic() - self._drawn_at < SECONDS_PER_AVERAGE
        if self.shows_running_averages and is_recent and drawn and drawn.picture and frame.picture:
            old, new = drawn.picture, frame.picture
            if (old.title, old.viewport) == (new.title, new.viewport):
                return replace(frame, picture=old, differences=drawn.differences)
        self._drawn = frame
        self._drawn_at = time.monotonic()
        return frame

    def _show_strip(self, frame: Frame, picture: Picture) -> None:
        """Show the strip if the maps are on screen and show only a window of the sites.

        A picture that was made for another size does not decide this, or the strip would flicker as the layout settles.
        """
        from kntui.app.pair.panels.drawings import network_strip, rows_out_of_view

        window = window_of(frame)
        wanted = self.viewport(None)
        if wanted.cells == 1:
            self.strip.display = False
        elif (picture.viewport.columns, picture.viewport.rows) == (wanted.columns, wanted.rows):
            self.strip.display = window is not None
        if window is None or frame.differences is None:
            return
        if picture.panels[A].labels:
            noun = "gene" if frame.spec.model.names else "site"
            self.strip.show_line(partial(rows_out_of_view, frame.differences, frame.spec.n, window, noun))
        else:
            self.strip.show_line(partial(network_strip, frame.differences, frame.spec.n, window, self._look))

    def _show_inspection(self, inspection: Inspection, frame: Frame, spec: PairSpec) -> None:
        site = f"{SITE_MARK} Site {inspection.site:,}"
        if names := spec.model.names:
            is_held = inspection.site in spec.model.held_sites
            drawing = lru_cache(maxsize=1)(partial(rule_as_expression, inspection, names, is_held))
            self.rule.show(drawing, f"{SITE_MARK} {names[inspection.site]}", standing(spec.model, inspection.site))
        elif spec.model.sites_are_alike and len(inspection.inputs) == 3:
            self.rule.show(partial(eight_cases, inspection, self.reveal), f"{site}: the rule", "the same at every site")
        else:
            sharing = "" if self.reveal < Reveal.COPY else "A and B share it"
            self.rule.show(partial(truth_table, inspection, self.reveal), f"{site}: its rule", sharing)
        back = frame.t - inspection.t
        when = distance_text(frame) if self.reveal >= Reveal.CURVE else ""
        if back:
            when = f"{counted(back, 'step')} back · . returns"
        title = f"Its step, t = {inspection.t - 1:,} → {inspection.t:,}" if inspection.step else "Its start"
        self.step.show(partial(last_step, inspection, spec.model, self.reveal), title, when)

    def _show_map(self, panel: Map, picture: Picture, frame: Frame, spec: PairSpec) -> None:
        from kntui.app.pair.panels.drawings import differing_within, heatmap, is_empty

        number = panel.number
        content = picture.panels[number]
        title = content.title or map_title(number, picture, frame)
        if content.notice:
            panel.show(partial(notice, content.notice, "dim"), title)
            return
        is_locked = frame.equal_since is not None and not spec.is_noisy and not frame.inspection
        if number == DIFFERENCE and is_locked and not content.title and is_empty(content):
            panel.show(partial(in_step_notice, spec.controls.q > 0), title)
            return

        window = window_of(frame)
        in_view = None
        if number == DIFFERENCE and window and frame.differences is not None:
            in_view = differing_within(frame.differences, window)
        captions = map_captions(number, content, frame, spec.model, in_view)
        if not self.arrows_are_free:
            captions = [caption.removesuffix("← →").rstrip(" ·") for caption in captions]
        lines = heatmap(picture, number, self._look, frame.inspection)
        if content.divider is not None:
            lines[content.divider] = divider(number, frame, panel.size.width)
        panel.show(partial(_as_it_is, lines), title, *captions)


def _as_it_is(lines: Lines, width: int, height: int) -> Lines:
    return lines
