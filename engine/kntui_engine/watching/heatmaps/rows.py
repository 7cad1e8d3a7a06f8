"""The rows view, which gives each site a labelled row, with time running to the right."""

from dataclasses import replace

import numpy as np

from kntui_engine.watching.heatmaps.layout import window
from kntui_engine.watching.heatmaps.picture import DIFFERENCE, NO_SITE, A, B, Panel, Shade, View, Viewport
from kntui_engine.watching.heatmaps.trail import Trail, bits_at


def empty_rows(trail: Trail, viewport: Viewport) -> Panel:
    """Return a panel with the labels of the sites that fit, and no data. It has captions only if sites are left out.

    The rows are placed in half lines. Rows that are more than one line apart are separated by a gap.
    """
    shown = window(trail, viewport, min(viewport.rows, trail.n))
    half_lines = 2 * viewport.rows
    pitch_in_whole_lines = 2 * ((viewport.rows + 1) // len(shown))
    pitch = max(pitch_in_whole_lines, (half_lines + 1) // len(shown))
    left_for_the_last_row = half_lines - (len(shown) - 1) * pitch
    thickness = max(min(pitch - 1, left_for_the_last_row), 2)
    spare_lines = (left_for_the_last_row - thickness) // 2
    row, within_row = np.divmod(np.arange(half_lines) - 2 * (spare_lines // 2), pitch)
    in_a_row = (row >= 0) & (row < len(shown)) & (within_row < thickness)
    sites = np.where(in_a_row, shown.start + row, NO_SITE)[:, None].repeat(viewport.columns, axis=1)
    names = trail.model.names
    labels = [names[site] if names else str(site) for site in shown]
    place = f"{shown.start + 1:,}-{shown.stop:,} of {trail.n:,}"
    captions = [f"rows {place} · ↑ ↓", f"{place} ↑ ↓", place] if len(shown) < trail.n else []
    return Panel(captions, sites=sites, window=shown, labels=labels, pitch=pitch)


class Rows(View):
    title = ""

    def panels(self, trail: Trail, viewport: Viewport) -> list[Panel]:
        rows = empty_rows(trail, viewport)
        sites = np.array(rows.window)
        bits = np.stack([bits_at(step, sites) for step in trail.recent(viewport.columns)], axis=-1)
        shades = np.where(bits, Shade.SOLID, Shade.BLANK)
        legend = ["▆ is 1 · time runs to the right", "▆ is 1 · time →"]
        captions = {A: legend, B: rows.captions or legend, DIFFERENCE: ["▆ where A and B differ", "▆ differs"]}
        return [replace(rows, captions=captions[panel], shades=shades[panel]) for panel in (A, B, DIFFERENCE)]
