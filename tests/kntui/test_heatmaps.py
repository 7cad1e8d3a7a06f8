import re

import numpy as np
import pytest

from kntui.text.look import Look
from kntui.views.heatmap import heatmap, next_differing, site_at
from kntui_engine.controls import Controls
from kntui_engine.watching.heatmaps.layout import tiling
from kntui_engine.watching.heatmaps.picture import DIFFERENCE, NO_SITE, A, B, Shade, Viewport
from kntui_engine.watching.heatmaps.registry import FORECAST_VIEW, NAMED_VIEW, VIEWS, load_view
from kntui_engine.watching.heatmaps.trail import Trail
from tests.engine.specs import pair_spec, watched


def picture_of(watch, view, size=(38, 14), dots=2, first_site=None):
    return load_view(view).picture(Trail(watch), Viewport(*size, dots, first_site))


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


@pytest.mark.parametrize("view", ["grid", "spacetime"])
@pytest.mark.parametrize("first_site", [None, 70_001, 10**7])
def test_a_large_network_shows_real_sites_and_says_which(view, first_site):
    watch = watched(pair_spec(100_000, transient=3))
    panel = picture_of(watch, view, first_site=first_site).panels[A]
    first, last = (int(end.replace(",", "")) for end in re.search(r"([\d,]+)-([\d,]+)", panel.captions[0]).groups())
    shown = panel.dots[-1] if view == "spacetime" else panel.dots.ravel()
    assert first == min(first_site or 0, 100_000 - len(shown))
    np.testing.assert_array_equal(shown, watch.pair.state[first : last + 1] & 1)


def test_difference_empties_as_d_falls_in_a_million_sites():
    watch, seen = watched(pair_spec(10**6, q=0.4, transient=20)), []
    for share in (0.3, 0.1, 0.03, 0.001):
        while watch.differing > share * 10**6:
            list(watch.advance(1))
        seen.append(np.median(picture_of(watch, "grid").panels[DIFFERENCE].shades))
    assert seen == [Shade.MEDIUM, Shade.LIGHT, Shade.FEW, Shade.TRACE]


@pytest.mark.parametrize("gaps", [False, True])
@pytest.mark.parametrize("count", [1, 7, 16, 50, 101, 333, 1000])
def test_tiles_are_all_one_size(count, gaps):
    numbers = tiling(count, 152, 56, gaps).numbers
    areas = np.bincount(numbers[numbers != NO_SITE])
    assert (len(areas), len(set(areas))) == (count, 1)


def test_damage_on_a_ring_stays_within_its_cone():
    watch = watched(pair_spec(60, rule=90, q=1, transient=0), 1)
    watch.change(Controls(), kick=1)
    list(watch.advance(7))
    rows = glyphs(watch, "spacetime", DIFFERENCE, (60, 8), Look(ascii=True))
    assert [len(row.strip()) for row in rows] == [1, 3, 5, 7, 9, 11, 13, 15]


@pytest.mark.parametrize("n", [4000, 100_000])
def test_the_frozen_sites_form_one_block_of_their_share(n):
    watch, states = watched(pair_spec(n, p=0.26)), []
    for _ in range(101):
        list(watch.advance(1))
        states.append(watch.pair.state[: 2**14] & 1)
    share = np.mean(np.ptp(states, axis=0) == 0)
    panel = picture_of(watch, "activity").panels[A]
    frozen = panel.shades.ravel() == Shade.FROZEN
    assert 0.1 < share < 0.9
    assert frozen[: frozen.sum()].all()
    assert frozen.mean() == pytest.approx(share, abs=1 / len(frozen))
    assert f"frozen {share:.0%}" in panel.captions[0]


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
