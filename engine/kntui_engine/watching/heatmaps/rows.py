"""A labelled row for each site, with time running across."""

import numpy as np

from kntui_engine.watching.heatmaps.layout import as_dots, window
from kntui_engine.watching.heatmaps.picture import DIFFERENCE, A, B, Panel, Shade, View, Viewport
from kntui_engine.watching.heatmaps.trail import Trail, bits_at

WIDEST_PITCH = 3


class Rows(View):
    title = ""

    def panels(self, trail: Trail, viewport: Viewport) -> list[Panel]:
        shown = window(trail, viewport, min(viewport.rows, trail.n))
        sites = np.arange(shown.start, shown.stop)
        bits = np.stack([bits_at(step, sites) for step in trail.recent(viewport.columns)], axis=-1)
        shades = np.where(bits, Shade.SOLID, Shade.BLANK)
        pitch = min((viewport.rows + 1) // len(shown), WIDEST_PITCH)
        site_in_cell = as_dots(sites[:, None].repeat(pitch, axis=0).repeat(viewport.columns, axis=1), viewport)
        names = trail.model.names
        labels = [names[site] if names else str(site) for site in shown]

        captions = {
            A: ["▆ is 1 · time runs to the right", "▆ is 1 · time →"],
            DIFFERENCE: ["▆ where A and B differ", "▆ differs"],
        }
        captions[B] = captions[A]
        if len(shown) < trail.n:
            place = f"{shown.start + 1:,}-{shown.stop:,} of {trail.n:,}"
            captions[B] = [f"rows {place} · ↑ ↓", f"{place} ↑ ↓", place]
        return [
            Panel(captions[panel], shades=shades[panel], sites=site_in_cell, window=shown, labels=labels, pitch=pitch)
            for panel in (A, B, DIFFERENCE)
        ]
