"""A heatmap drawn as text never loses a differing site, and a click finds that site."""

import numpy as np
import pytest

from kntui.text.look import Look
from kntui.views.heatmap import heatmap, next_differing, site_at
from kntui_engine.controls import Controls
from kntui_engine.watching.heatmaps.picture import DIFFERENCE, A, B
from kntui_engine.watching.heatmaps.registry import FORECAST_VIEW, NAMED_VIEW, VIEWS
from kntui_engine.watching.heatmaps.trail import Trail
from tests.specs import pair_spec, picture_of, watched


def glyphs(watch, view, panel, size=(38, 14), look=None):
    look = look or Look()
    picture = picture_of(watch, view, size, 1 if look.ascii else 2)
    return ["".join(text for text, _ in line) for line in heatmap(picture, panel, watch.model, look)]


@pytest.mark.parametrize("look", [Look(), Look(ascii=True)])
@pytest.mark.parametrize("view", [view for view in VIEWS if view not in (NAMED_VIEW, FORECAST_VIEW)])
@pytest.mark.parametrize(
    "spec", [pair_spec(n, q=1, transient=5) for n in (1, 10, 1000, 3000, 300_000)] + [pair_spec(5000, rule=22, q=1)]
)
def test_difference_fills_its_panel_and_never_loses_a_single_site_wherever_the_window_is(spec, view, look):
    watch = watched(spec, 110)
    equal = glyphs(watch, view, DIFFERENCE, look=look)
    assert not "".join(equal).strip(" ·.") if spec.n <= 10 else not "".join(equal).strip()
    assert glyphs(watch, view, A, look=look) == glyphs(watch, view, B, look=look)
    watch.change(Controls(q=1.0), kick=1)
    rows = glyphs(watch, view, DIFFERENCE, look=look)
    assert [len(row) for row in rows] == [38] * 14
    assert rows != equal


def test_damage_on_a_ring_stays_within_its_cone():
    watch = watched(pair_spec(60, rule=90, q=1, transient=0), 1)
    watch.change(Controls(), kick=1)
    list(watch.advance(7))
    rows = glyphs(watch, "spacetime", DIFFERENCE, (60, 8), Look(ascii=True))
    assert [len(row.strip()) for row in rows] == [1, 3, 5, 7, 9, 11, 13, 15]


def test_the_next_differing_site_goes_round():
    bits = np.zeros(256, np.uint8)
    assert next_differing(np.zeros(4, np.uint64), 5) is None
    bits[[3, 70, 75]] = 1
    words = np.packbits(bits, bitorder="little").view(np.uint64)
    assert [next_differing(words, start) for start in (0, 3, 4, 71, 76, 255)] == [3, 3, 70, 75, 3, 3]


def test_a_click_on_a_cell_of_thousands_finds_the_one_site_that_differs():
    watch = watched(pair_spec(300_000, q=1, transient=1), 1)
    watch.change(Controls(), kick=1)
    panel = picture_of(watch, "grid").panels[DIFFERENCE]
    (row,), (column,) = np.nonzero(panel.shades)
    a, b = Trail(watch).now
    assert site_at(panel, 2, column, row, a ^ b) == 149_999
