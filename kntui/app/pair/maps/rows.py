"""The rows view, which gives each site a labelled row, with time running to the right."""

from dataclasses import replace

import numpy as np

from kntui.app.pair.maps.blocks import unlit
from kntui.app.pair.maps.picture import MOST_LINES_PER_ROW, NO_SITE, ROLES, Picture, Placement, Viewport
from kntui.app.pair.maps.placement import window
from kntui.app.pair.maps.source import Source
from kntui.studies.run.events import tags_of
from kntui.text.lines import Line, Lines, Role, Span, in_spans
from kntui_engine.simulate.pair.course import unpacked
from kntui_engine.simulate.pair.trail import bits_at

HOLD_MARK: Span = ("┊", "good")
PARTLY_ON = "▃"
"""The glyph for a column of several steps, in which the site had both values."""
OFF, PARTLY, ON, YET_TO_COME = range(4)


class LabelledRows:
    """The sites that get a row. Every row has the same whole number of lines, so that it lines up with its name."""

    def __init__(self, trail: Source, viewport: Viewport) -> None:
        self._trail = trail
        self._viewport = viewport
        self.stretch = trail.stretch or trail.latest(viewport.columns)
        self.times, self.steps = self.stretch.course.between(self.stretch.start, min(self.stretch.end, trail.t))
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
            values = unpacked(self.steps if trail.stretch else self.steps[-1:], trail.n)
            if not trail.stretch:  # With no record of the run, the rows follow the present differences.
                order.plan(trail.model, values)
            order.bring_into_sight(trail.model, values, rows, trail.inspected)
        return Placement(window=window(trail, from_the_top, rows, order=order.sites), order=order.sites)

    def _label(self, site: int) -> Line:
        model, inspection = self._trail.model, self._trail.inspection
        role: Role = "text"
        if inspection and site in (inspection.site, *inspection.inputs):
            role = "cursor" if site == inspection.site else "good"
        return [(model.names[site] if model.names else str(site), role), (tags_of(model, site), "good")]

    def picture(self, maps: list[Lines]) -> Picture:
        names: Lines = []
        for site in self.sites:
            names += [self._label(site) if line == self.pitch // 2 else [] for line in range(self.pitch)]
        sites = np.full((self._viewport.rows, self._viewport.columns), NO_SITE)
        sites[: len(names)] = np.repeat(self.sites, self.pitch)[:, None]
        return Picture(
            maps,
            self._placement._replace(sites=sites),
            "time →",
            names=names,
        )


def rows(trail: Source, viewport: Viewport) -> Picture:
    """Draw each site over the stretch of time of D(t). A mark separates the steps before a change of the held sites."""
    labelled = LabelledRows(trail, viewport)
    times, (_, start, end, follows_a_hold) = labelled.times, labelled.stretch
    is_marked = follows_a_hold and start < -1 and viewport.columns > 2
    edges = np.linspace(start, int(end) + 0.5, viewport.columns + 1 - is_marked)
    # A column shows the steps between its edges, or the step in its middle if it is narrower than a step.
    first, beyond = np.searchsorted(times, [edges[:-1], edges[1:]])
    middles = np.rint((edges[:-1] + edges[1:]) / 2)
    nearest = (np.searchsorted(times, middles, "right") - 1).clip(0)
    first, beyond = np.where(first == beyond, [nearest, nearest + 1], [first, beyond])
    mark = int(np.count_nonzero(middles < 0)) * is_marked
    if mark:
        beyond[:mark], first[mark:] = beyond[:mark].clip(max=np.sum(times < 0)), first[mark:].clip(np.sum(times < 0))
    values = bits_at(labelled.steps.swapaxes(0, 1), np.array(labelled.sites)).swapaxes(1, 2)
    sums = np.pad(values.cumsum(axis=2), ((0, 0), (0, 0), (1, 0)))
    ones = sums[..., beyond] - sums[..., first]
    kinds = np.select(
        [np.floor(edges[:-1] + 0.5) > trail.t, ones == 0, ones < beyond - first], [YET_TO_COME, OFF, PARTLY], ON
    )
    maps: list[Lines] = []
    for histories, role in zip(kinds.tolist(), ROLES, strict=True):
        lines: Lines = []
        for history in histories:
            for line, block in enumerate(labelled.blocks, 1):
                off, partly = unlit(block, viewport), PARTLY_ON if labelled.pitch == 1 else block
                looks = off, (partly, role) if line == labelled.pitch else off, (block, role), (" ", "text")
                cells = [looks[kind] for kind in history]
                lines.append(in_spans([*cells[:mark], *[HOLD_MARK] * is_marked, *cells[mark:]]))
        maps.append(lines)
    return labelled.picture(maps)
