"""The space-time view, in which the sites run across and time runs down."""

import numpy as np

from kntui.app.pair.maps.blocks import in_dots
from kntui.app.pair.maps.picture import INPUT_LETTERS, NO_SITE, ROLES, SITE_MARK, Picture, Placement, Viewport
from kntui.app.pair.maps.placement import window
from kntui.app.pair.maps.source import Source
from kntui.text.lines import Lines, Span, overwritten
from kntui_engine.arrays import Integers
from kntui_engine.simulate.pair.inspection import Inspection


def _mark(lines: Lines, sites: Integers, inspection: Inspection) -> None:
    """Mark the inspected site in the last row, and those of its inputs that are in view in the row before it."""
    columns = int(np.sum(sites == inspection.site))
    marks: list[tuple[int, int, Span]] = [(-1, inspection.site, (SITE_MARK.ljust(columns), "cursor"))]
    if inspection.step and len(lines) > 1:
        marks += [(-2, site, (letter, "input")) for site, letter in zip(inspection.inputs, INPUT_LETTERS, strict=False)]
    for row, site, mark in marks:
        if site in sites:
            lines[row] = overwritten(lines[row], int(np.argmax(sites == site)), [mark])


def space_time(trail: Source, viewport: Viewport) -> Picture:
    """Draw a row of dots for each step. For the inspector, each site has whole cells, which the marks can stand in."""
    dots_per_place = viewport.dots if trail.inspection else 1
    places, steps = viewport.width // dots_per_place, viewport.height // dots_per_place
    fitting = max(places // 2, 1) if trail.inspection else places
    shown = window(trail, viewport, fitting, steps=steps) if trail.n > places else range(trail.n)
    wide = places // len(shown)
    sites = shown.start + (np.arange(places) - (places - wide * len(shown)) // 2) // wide
    sites[(sites < shown.start) | (sites >= shown.stop)] = NO_SITE
    recent = trail.values(shown, steps)
    values = np.zeros((3, steps, places), bool)
    values[:, -recent.shape[1] :, sites != NO_SITE] = recent.repeat(wide, axis=2)
    values = values.repeat(dots_per_place, axis=1).repeat(dots_per_place, axis=2)
    maps = [in_dots(lit, viewport, role) for lit, role in zip(values, ROLES, strict=True)]
    if trail.inspection:
        for lines in maps:
            _mark(lines, sites, trail.inspection)
    placement = Placement(np.tile(sites, (steps, 1)), window=shown if len(shown) < trail.n else None)
    return Picture(maps, placement, "time ↓", "space-time")
