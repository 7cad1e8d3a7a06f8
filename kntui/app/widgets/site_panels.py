"""The live screen's panels that show single sites: the three maps, the wiring and the inspector."""

from functools import lru_cache, partial

from textual import events

from kntui.app.messages import MapClicked, MapResized, MapScrolled
from kntui.app.widgets.canvas import Canvas, Drawing
from kntui.text.lines import Lines
from kntui.text.look import Look
from kntui.text.numbers import kind_of_cycle
from kntui.views.bars import distance_text
from kntui.views.expression import rule_as_expression, standing
from kntui.views.frame import Frame
from kntui.views.inspector import INPUT_LETTERS, SITE_MARK, eight_cases, last_step, truth_table
from kntui.views.labelled_rows import COUPLED_MARK
from kntui.views.notices import in_step_notice, notice
from kntui_engine.spec import PairSpec
from kntui_engine.watching.heatmaps.picture import DIFFERENCE, A, B, Picture, Viewport
from kntui_engine.watching.inspection import Inspection

MAP_NAMES = ("Network A", "Network B", "Difference")
SHORT_MAP_NAMES = ("A", "B", "Diff")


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


class SitePanels:
    """The panels that show the sites of a watched pair.

    The views that need numpy are imported inside the methods. The simulation's thread loads them after the screen has
    appeared.
    """

    def __init__(self, look: Look) -> None:
        self.rule = Canvas(id="rule", classes="panel", border="accent")
        self.step = Canvas(id="step", classes="panel", border="accent")
        self.wiring = Canvas(id="wiring", classes="panel")
        self.maps = [Map(number) for number in (A, B, DIFFERENCE)]
        self.strip = Canvas(id="strip", classes="line")
        self._look = look
        self.arrows_are_free = True
        """False while the tour uses the arrow keys, so that the heatmaps' captions do not offer those keys."""

    def viewport(self, first_site: int | None) -> Viewport:
        """Return one size for all three heatmaps, so that equal networks give equal pictures."""
        sizes = [panel.size for panel in self.maps if panel.display and panel.size.area]
        columns, rows = min(sizes, default=(1, 1))
        return Viewport(columns, rows, 1 if self._look.ascii else 2, first_site)

    def show_waiting(self, drawing: Drawing, word: str) -> None:
        """Show `drawing` in the largest panel of the inspector, and `word` in the other panels."""
        self.step.show(drawing)
        for panel, name in zip((self.rule, self.wiring, *self.maps), ("Rule", "Wiring", *MAP_NAMES), strict=True):
            panel.show(partial(notice, word, "dim"), name)

    def show(self, frame: Frame, spec: PairSpec) -> None:
        from kntui.views.pair import wiring_diagram

        if frame.picture:
            for panel in self.maps:
                self._show_map(panel, frame.picture, frame, spec)
        if frame.wiring:
            inspected = frame.inspection.site if frame.inspection else None
            legends = ("beside each site: its value in A, and in B, now", "each site, then A and B now")
            self.wiring.show(
                partial(wiring_diagram, frame.wiring, spec.model.names, inspected, self._look), "Wiring", *legends
            )
        if frame.inspection:
            self._show_inspection(frame.inspection, frame, spec)

    def _show_inspection(self, inspection: Inspection, frame: Frame, spec: PairSpec) -> None:
        site = f"{SITE_MARK} Site {inspection.site:,}"
        if names := spec.model.names:
            drawing = lru_cache(maxsize=1)(partial(rule_as_expression, inspection, names))
            self.rule.show(drawing, f"{SITE_MARK} {names[inspection.site]}", standing(spec.model, inspection.site))
        elif spec.model.sites_are_alike and len(inspection.inputs) == 3:
            self.rule.show(partial(eight_cases, inspection), f"{site}: the rule", "the same at every site")
        else:
            self.rule.show(partial(truth_table, inspection), f"{site}: its rule", "A and B share it")
        back = frame.t - inspection.t
        when = f"{back} step{'s' if back > 1 else ''} back · . returns" if back else distance_text(frame)
        self.step.show(partial(last_step, inspection, spec.model), f"Its step to t = {inspection.t:,}", when)

    def _show_map(self, panel: Map, picture: Picture, frame: Frame, spec: PairSpec) -> None:
        from kntui.views.pair import cell_of, heatmap, is_empty

        number = panel.number
        content = picture.panels[number]
        captions = content.captions
        if not self.arrows_are_free:
            captions = [caption.removesuffix("← →").rstrip(" ·") for caption in captions]
        title = content.title or _map_title(number, picture, frame, panel.size.width)
        if content.notice:
            panel.show(partial(notice, content.notice, "dim"), title)
            return
        if content.labels and spec.model.coupled_sites and number == A and not content.title:
            captions = [
                *(f"{COUPLED_MARK} coupled · {caption}" for caption in captions),
                f"{COUPLED_MARK} coupled · ▆ is 1",
            ]
        if frame.inspection and number != DIFFERENCE and not content.labels:
            inputs = zip(INPUT_LETTERS, frame.inspection.inputs, strict=False)
            unseen = " ".join(letter for letter, site in inputs if not cell_of(content, picture.viewport.dots, site))
            if unseen:
                captions = [f"{caption} · {unseen} out of view" for caption in captions] + [f"{unseen} out of view"]
        is_locked = frame.equal_since is not None and not spec.is_noisy and not frame.inspection
        if number == DIFFERENCE and is_locked and not content.title and is_empty(content):
            panel.show(partial(in_step_notice, spec.controls.q > 0), title)
        else:
            panel.show(
                partial(_as_it_is, heatmap(picture, number, spec.model, self._look, frame.inspection)), title, *captions
            )


def _map_title(number: int, picture: Picture, frame: Frame, width: int) -> str:
    """Return the most detailed title of a heatmap that fits the width."""
    if number == DIFFERENCE:
        suffixes = [f": {frame.differing_shown:,}"]
    else:
        shows_the_present = frame.inspection is None or frame.inspection.t == frame.t
        period = (frame.cycles.period_of_a, frame.cycles.period_of_b)[number] if shows_the_present else 0
        parts = [f" · {part}" for part in (picture.title, period and kind_of_cycle(period)) if part]
        suffixes = ["".join(parts[:count]) for count in range(len(parts), -1, -1)]
    titles = (name[number] + suffix for suffix in suffixes for name in (MAP_NAMES, SHORT_MAP_NAMES))
    return next((title for title in titles if len(title) + 4 <= width), SHORT_MAP_NAMES[number] + suffixes[-1])


def _as_it_is(lines: Lines, width: int, height: int) -> Lines:
    return lines
