"""The pictures behind the heatmaps show real sites in their true proportions."""

import re

import numpy as np
import pytest

from kntui_engine.watching.heatmaps.layout import tiling
from kntui_engine.watching.heatmaps.picture import DIFFERENCE, NO_SITE, A, Shade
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
