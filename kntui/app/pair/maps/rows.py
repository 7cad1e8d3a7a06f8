"""The rows view, which gives each site a labelled row, with time running to the right."""

from dataclasses import replace

import numpy as np

from kntui.app.pair.maps.layout import window
from kntui.app.pair.maps.picture import DIFFERENCE, NO_SITE, A, B, Panel, Shade, View, Viewport
from kntui.app.pair.maps.row_order import RECENT_STEPS
from kntui.app.pair.maps.source import Source
from kntui_engine.arrays import Integers
from kntui_engine.simulate.pair.trail import bits_at


def _window_and_order(trail: Source, viewport: Viewport) -> tuple[range, Integers | None]:
    """Return the positions that are shown, and the site at each position unless all sites fit.

    The order stays as it is while the window has been scrolled away from the top.
    """
    if trail.n <= viewport.rows:
        return range(trail.n), None
    order = trail.row_order

    def placed() -> range:
        position = None if viewport.inspected is None else int(np.argmax(order.sites == viewport.inspected))
        return window(trail, replace(viewport, first_site=viewport.first_site or 0, inspected=position), viewport.rows)

    if len(order.sites) != trail.n or placed().start == 0:
        steps = trail.earlier(RECENT_STEPS) + trail.recent(RECENT_STEPS)
        order.bring_into_sight(steps, trail.n, viewport.rows, viewport.inspected, trail.model.coupled_sites or ())
    return placed(), order.sites


def empty_rows(trail: Source, viewport: Viewport) -> Panel:
    """Return a panel with the labels of the sites that fit, and no data.

    The rows are placed in half lines. Rows that are more than one line apart are separated by a gap.
    """
    shown, order = _window_and_order(trail, viewport)
    in_view = np.array(shown) if order is None else order[shown.start : shown.stop]
    half_lines = 2 * viewport.rows
    pitch_in_whole_lines = 2 * ((viewport.rows + 1) // len(shown))
    pitch = max(pitch_in_whole_lines, (half_lines + 1) // len(shown))
    left_for_the_last_row = half_lines - (len(shown) - 1) * pitch
    thickness = max(min(pitch - 1, left_for_the_last_row), 2)
    spare_lines = (left_for_the_last_row - thickness) // 2
    row, within_row = np.divmod(np.arange(half_lines) - 2 * (spare_lines // 2), pitch)
    in_a_row = (row >= 0) & (row < len(shown)) & (within_row < thickness)
    sites = np.where(in_a_row, in_view.take(row, mode="clip"), NO_SITE)[:, None].repeat(viewport.columns, axis=1)
    names = trail.model.names
    labels = [names[site] if names else str(site) for site in in_view.tolist()]
    return Panel([], sites=sites, window=shown, order=order, labels=labels, pitch=pitch)


class Rows(View):
    title = ""

    def panels(self, trail: Source, viewport: Viewport) -> list[Panel]:
        earlier = trail.earlier(viewport.columns)
        rows = replace(empty_rows(trail, viewport), earlier_steps=len(earlier))
        sites = np.array(rows.sites_in_view)
        bits = np.stack([bits_at(step, sites) for step in earlier + trail.recent(viewport.columns)], axis=-1)
        shades = np.where(bits, Shade.SOLID, Shade.BLANK)
        legend = ["▆ is 1 · time runs to the right", "▆ is 1 · time →", "▆ is 1"]
        captions = {A: legend, B: legend, DIFFERENCE: ["▆ where A and B differ", "▆ differs"]}
        return [replace(rows, captions=captions[panel], shades=shades[panel]) for panel in (A, B, DIFFERENCE)]
