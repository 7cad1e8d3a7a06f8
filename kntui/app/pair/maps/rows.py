"""The rows view, which gives each site a labelled row, with time running to the right."""

from dataclasses import replace

import numpy as np

from kntui.app.pair.interventions import KINDS_OF_HOLD
from kntui.app.pair.maps.blocks import unlit
from kntui.app.pair.maps.picture import MOST_LINES_PER_ROW, NO_SITE, ROLES, Picture, Placement, Viewport
from kntui.app.pair.maps.placement import window
from kntui.app.pair.maps.row_order import RECENT_STEPS
from kntui.app.pair.maps.source import Source
from kntui.text.lines import Line, Lines, Role, Span, in_spans
from kntui_engine.simulate.pair.trail import bits_at

HOLD_MARK: Span = ("┊", "good")


class LabelledRows:
    """The sites that get a row. Every row has the same whole number of lines, so that it lines up with its name."""

    def __init__(self, trail: Source, viewport: Viewport) -> None:
        self._trail = trail
        self._viewport = viewport
        self._placement = Placement() if trail.n <= viewport.rows else self._window_and_order()
        self.sites = [self._placement.site_in(position) for position in self._placement.window or range(trail.n)]
        self.pitch = min(viewport.rows // len(self.sites), MOST_LINES_PER_ROW)
        self.blocks = "▆" + "█" * (self.pitch - 1)
        """The glyph for each line of a row. The first leaves a gap below the row above."""

    def _window_and_order(self) -> Placement:
        """Choose the sites, if not all of them fit. They keep their order while the window is away from the top."""
        trail, rows = self._trail, self._viewport.rows
        order = trail.memory.row_order
        from_the_top = replace(self._viewport, first_site=self._viewport.first_site or 0)
        if len(order.sites) != trail.n or window(trail, from_the_top, rows, order=order.sites).start == 0:
            steps = trail.earlier(RECENT_STEPS) + trail.recent(RECENT_STEPS)
            order.bring_into_sight(steps, trail.n, rows, trail.inspected, trail.model.coupled_sites or ())
        return Placement(window=window(trail, from_the_top, rows, order=order.sites), order=order.sites)

    def _label(self, site: int) -> Line:
        """Return a site's name, with a tag if it is held, and a star if it is one of only some coupled sites."""
        model, inspection = self._trail.model, self._trail.inspection
        role: Role = "text"
        if inspection and site in (inspection.site, *inspection.inputs):
            role = "cursor" if site == inspection.site else "good"
        tag = f" {KINDS_OF_HOLD[model.held_sites[site]].tag}" if site in model.held_sites else ""
        star = "*" if site in (model.coupled_sites or ()) else ""
        return [(model.names[site] if model.names else str(site), role), (star + tag, "good")]

    def picture(self, maps: list[Lines]) -> Picture:
        names: Lines = []
        for site in self.sites:
            names += [self._label(site) if line == self.pitch // 2 else [] for line in range(self.pitch)]
        sites = np.full((self._viewport.rows, self._viewport.columns), NO_SITE)
        sites[: len(names)] = np.repeat(self.sites, self.pitch)[:, None]
        return Picture(maps, self._placement._replace(sites=sites), "time →", names=names)


def rows(trail: Source, viewport: Viewport) -> Picture:
    """Draw the latest steps of each site. A mark separates the steps before a change of the held sites."""
    labelled = LabelledRows(trail, viewport)
    earlier = trail.earlier(viewport.columns - 1)
    steps = earlier + trail.recent(viewport.columns)
    values = np.stack([bits_at(step, np.array(labelled.sites)) for step in steps], axis=-1)
    indent: Span = (" " * (viewport.columns - len(steps) - bool(earlier)), "text")
    maps: list[Lines] = []
    for histories, role in zip(values.tolist(), ROLES, strict=True):
        lines: Lines = []
        for history in histories:
            for block in labelled.blocks:
                looks = unlit(block, viewport), (block, role)
                cells = [looks[value] for value in history]
                before = [*in_spans(cells[: len(earlier)]), HOLD_MARK] if earlier else []
                lines.append([indent, *before, *in_spans(cells[len(earlier) :])])
        maps.append(lines)
    return labelled.picture(maps)
