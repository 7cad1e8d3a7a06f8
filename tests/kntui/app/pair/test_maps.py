"""The pictures behind the heatmaps show real sites in the same places in A, B and Difference."""

import re
from itertools import product

import numpy as np
import pytest

from kntui.app.pair.maps.layout import tiling
from kntui.app.pair.maps.picture import DIFFERENCE, NO_SITE, A, B, Shade, Viewport, load_view
from kntui.app.pair.maps.source import Source
from tests.specs import pair_spec, picture_of, watched


@pytest.mark.parametrize("view", ["grid", "spacetime"])
@pytest.mark.parametrize("first_site", [None, 70_001, 10**7])
def test_a_large_network_shows_real_sites_and_says_which(view, first_site):
    watch = watched(pair_spec(100_000, transient=3))
    panel = picture_of(watch, view, first_site=first_site).panels[A]
    first, last = (int(end.replace(",", "")) for end in re.search(r"([\d,]+)-([\d,]+)", panel.captions[0]).groups())
    shown = panel.dots[-1] if view == "spacetime" else panel.dots.ravel()
    assert first == min(first_site or 0, 100_000 - len(shown))
    np.testing.assert_array_equal(shown, watch.pair.state[first : last + 1] & 1)


@pytest.mark.parametrize("view", ["grid", "spacetime", "activity", "rows"])
@pytest.mark.parametrize("n", [1, 8, 20, 150, 1000, 1345, 5000, 100_000])
def test_all_three_panels_show_the_same_sites_in_the_same_places(view, n):
    trail = Source(watched(pair_spec(n, transient=5), 2))
    sizes = [(1, 1), (3, 2), (13, 8), (24, 7), (38, 18), (64, 27)]
    for size, dots, inspected in product(sizes, (1, 2), (None, n - 1)):
        a, b, difference = load_view(view).panels(trail, Viewport(*size, dots, n // 3, inspected))
        shown = a.sites_in_view or range(n)
        assert np.unique(a.sites[a.sites != NO_SITE]).tolist() == sorted(shown)
        assert inspected is None or inspected in shown
        for other in (b, difference):
            assert other.window == a.window
            np.testing.assert_array_equal(other.sites, a.sites)
        if view != "activity":
            lit = [panel.shades == Shade.SOLID if panel.dots is None else panel.dots for panel in (a, b, difference)]
            np.testing.assert_array_equal(lit[DIFFERENCE], lit[A] ^ lit[B])


def test_a_thousand_sites_fit_a_small_terminal_as_braille():
    watch = watched(pair_spec(1000, transient=3))
    panel = picture_of(watch, "grid", (24, 7)).panels[A]
    assert (panel.window, panel.dots.shape) == (None, (28, 48))
    np.testing.assert_array_equal(panel.dots[panel.sites != NO_SITE], watch.pair.state[:1000] & 1)


@pytest.mark.parametrize("size", [(38, 18), (64, 27)])
@pytest.mark.parametrize(
    ("view", "n"), [*product(["grid", "spacetime", "activity"], [8, 20, 150, 1000]), ("rows", 10), ("rows", 11)]
)
def test_the_sites_span_three_quarters_of_the_panel_each_way(view, n, size):
    is_site = picture_of(watched(pair_spec(n, transient=1)), view, size).panels[A].sites != NO_SITE
    for places, available in zip(np.nonzero(is_site), is_site.shape, strict=True):
        assert np.ptp(places) + 1 >= 0.75 * available


@pytest.mark.parametrize("gaps", [False, True])
@pytest.mark.parametrize("count", [1, 7, 16, 50, 101, 333, 1000])
def test_tiles_are_all_one_size(count, gaps):
    numbers = tiling(count, 152, 56, gaps).sites
    areas = np.bincount(numbers[numbers != NO_SITE])
    assert (len(areas), len(set(areas))) == (count, 1)


@pytest.mark.parametrize("n", [400, 100_000])
def test_activity_marks_the_frozen_sites_and_gives_their_share_of_the_whole_network(n):
    watch, states = watched(pair_spec(n, p=0.26)), []
    for _ in range(41):
        list(watch.advance(1))
        states.append(watch.pair.state[:n] & 1)
    frozen = np.ptp(states, axis=0) == 0
    panel = picture_of(watch, "activity", first_site=70_001).panels[A]
    is_site = panel.sites != NO_SITE
    assert 0.1 < frozen.mean() < 0.9
    np.testing.assert_array_equal(panel.shades[is_site] == Shade.ZERO, frozen[panel.sites[is_site]])
    assert f"{frozen.mean():.0%}" in panel.captions[0]


def test_the_activity_of_an_automaton_has_texture():
    for panel in picture_of(watched(pair_spec(5000, rule=22, q=0.1), 60), "activity").panels:
        assert np.mean(panel.shades[:, 1:] != panel.shades[:, :-1]) > 0.2


def test_no_character_cell_is_shared_by_two_tiles_that_are_each_a_cell_wide():
    tiles = tiling(1000, 76, 36)
    assert (tiles.sites[:, ::2] == tiles.sites[:, 1::2]).all()
