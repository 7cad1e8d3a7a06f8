"""Sites across, and time down."""

from dataclasses import replace

import numpy as np

from kntui_engine.arrays import Flags, Integers
from kntui_engine.watching.heatmaps.layout import stretched
from kntui_engine.watching.heatmaps.picture import Panel, View, Viewport
from kntui_engine.watching.heatmaps.shading import shaded_panels
from kntui_engine.watching.heatmaps.trail import Trail, bits_at


def _dots(trail: Trail, sites: Integers, height: int) -> Flags:
    """[A, B or difference; row; column]"""
    steps = min(height, trail.depth)
    recent = trail.recent(steps)
    first_word, last_word = sites[0] // 64, sites[-1] // 64
    words = np.stack([step[:, first_word : last_word + 1] for step in recent], axis=1)
    dots = np.zeros((3, steps, len(sites)), bool)
    dots[:, : len(recent)] = bits_at(words, sites - 64 * first_word)
    return dots[:, stretched(steps, height)]


class SpaceTime(View):
    title = "space-time"

    def panels(self, trail: Trail, viewport: Viewport) -> list[Panel]:
        width = viewport.columns * viewport.dots
        if trail.n <= width:
            dots = _dots(trail, stretched(trail.n, width), viewport.rows * viewport.dots)
            return [Panel(["sites across, time down", "time runs down"], panel) for panel in dots]
        if trail.model.on_ring and viewport.rows > 1:
            return self._middle(trail, viewport)
        return self._binned(trail, viewport)

    def _middle(self, trail: Trail, viewport: Viewport) -> list[Panel]:
        """Binning would erase an automaton's patterns, so a ring shows its middle above one row of all sites."""
        width = viewport.columns * viewport.dots
        sites = (trail.n - width) // 2 + np.arange(width)
        dots = _dots(trail, sites, (viewport.rows - 1) * viewport.dots)
        last_row = trail.binned(trail.now, viewport.columns)[:, None]
        shown = f"{sites[0]}-{sites[-1]}"
        captions = [
            f"sites {shown} · last row: all, binned",
            f"sites {shown} · last row: all",
            f"{shown}, then all",
            "middle, all",
        ]
        panels = shaded_panels(last_row, trail.n / viewport.columns)
        return [replace(panel, captions=captions, dots=dots[number]) for number, panel in enumerate(panels)]

    def _binned(self, trail: Trail, viewport: Viewport) -> list[Panel]:
        steps = min(viewport.rows, trail.depth)
        shares = np.full((3, steps, viewport.columns), np.nan)
        for row, step in enumerate(trail.recent(steps)):
            shares[:, row] = trail.binned(step, viewport.columns)
        return shaded_panels(shares[:, stretched(steps, viewport.rows)], trail.n / viewport.columns)
