"""The rows view, which gives each site a labelled row, with time running to the right."""

from dataclasses import replace

import numpy as np

from kntui_engine.watching.heatmaps.layout import as_dots, window
from kntui_engine.watching.heatmaps.picture import DIFFERENCE, A, B, Panel, Shade, View, Viewport
from kntui_engine.watching.heatmaps.trail import Trail, bits_at

WIDEST_PITCH = 3


def empty_rows(trail: Trail, viewport: Viewport) -> Panel:
    """Return a panel with the labels of the sites that fit, and no data. It has captions only if sites are left out."""
    shown = window(trail, viewport, min(viewport.rows, trail.n))
    pitch = min((viewport.rows + 1) // len(shown), WIDEST_PITCH)
    site_in_cell = np.array(shown)[:, None].repeat(pitch, axis=0).repeat(viewport.columns, axis=1)
    names = trail.model.names
    labels = [names[site] if names else str(site) for site in shown]
    place = f"{shown.start + 1:,}-{shown.stop:,} of {trail.n:,}"
    captions = [f"rows {place} · ↑ ↓", f"{place} ↑ ↓", place] if len(shown) < trail.n else []
    return Panel(captions, sites=as_dots(site_in_cell, viewport), window=shown, labels=labels, pitch=pitch)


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
