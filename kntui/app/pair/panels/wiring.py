"""The panel of a small network's wiring: its sites round an ellipse, and a line from each input to its reader."""

import math
from functools import partial

import numpy as np

from kntui.app.pair.maps.picture import INPUT_LETTERS, SITE_MARK
from kntui.app.pair.owner import PairOwner
from kntui.app.pair.reveal import Reveal
from kntui.app.widgets.canvas import Canvas
from kntui.charts.axis import Axis
from kntui.charts.plot import Plot
from kntui.charts.raster import BRAILLE, QUADRANTS
from kntui.text.lines import Line, Lines, Role, overwritten
from kntui.text.look import Look
from kntui_engine.simulate.pair.inspection import Inspection, WiringSnapshot


def _name(site: int, inspection: Inspection | None) -> str:
    """Return a site's label. The inspector labels only its site and that site's inputs."""
    if inspection is None:
        return str(site)
    letters = [letter for source, letter in zip(inspection.inputs, INPUT_LETTERS, strict=False) if source == site]
    return SITE_MARK * (site == inspection.site) + "".join(letters)


def draw(
    wiring: WiringSnapshot, inspection: Inspection | None, reveal: Reveal, look: Look, width: int, height: int
) -> Lines:
    """Draw each site as a box in the colour of its value. Site 0 is on the left, and the others follow clockwise."""
    n = len(wiring.values)
    # The reach is the number of cells by which a box extends to each side of its middle.
    reach_up = int(height >= 1.5 * n)
    reach_across = 1 + 2 * reach_up
    angles = 2 * math.pi * np.arange(n) / n
    radius_across = min((width - 1) / 2 - reach_across - 1, 1.6 * height)
    columns = np.rint((width - 1) / 2 - radius_across * np.cos(angles))
    rows = np.floor((height - 1) / 2 + ((height - 1) / 2 - reach_up) * np.sin(angles) + 0.5)
    plot = Plot(Axis(0, width, []), Axis(0, height, []), width, height + 1, numbered=False)
    inspected = inspection.site if inspection else None
    for site in sorted(range(n), key=lambda site: site == inspected):
        for source in set(wiring.inputs[site]) - {site}:
            x, y = columns[[source, site]] + 0.5, rows[[source, site]] + 0.5
            if site == inspected:
                plot.curve(x, y, "good", BRAILLE if look.ascii else QUADRANTS)
            else:
                plot.curve(x, y, "axis", "." if look.ascii else BRAILLE)

    lines = plot.lines()[:height]
    for site, values in enumerate(wiring.values):
        role: Role = "on" if values.a else "off"
        if values.differ and reveal >= Reveal.DIFFERENCE:
            role = "differing"
        for offset in range(-reach_up, reach_up + 1):
            text = ("" if offset else _name(site, inspection)).center(2 * reach_across + 1)
            row = height - 1 - int(rows[site]) + offset
            lines[row] = overwritten(lines[row], max(int(columns[site]) - reach_across, 0), [(text, role)])
    return lines


def show(panel: Canvas, owner: PairOwner, look: Look) -> None:
    wiring, reveal = owner.frame.wiring, owner.presentation.reveal
    assert wiring is not None
    legend: Line = [("■", "network"), (" is 1" if reveal < Reveal.COPY else " 1 in A", "dim")]
    if reveal >= Reveal.DIFFERENCE:
        legend = [("■", "network"), (" is 1  ", "dim"), ("■", "difference"), (" differs", "dim")]
    title: Line = [("Wiring", "strong"), (f"  t = {wiring.t:,}", "dim")]
    panel.show(partial(draw, wiring, owner.frame.inspection, reveal, look), title, legend)
