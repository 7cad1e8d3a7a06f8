import re

import numpy as np
import pytest

from kntui.text.look import Look
from kntui.views.heatmap import heatmap
from kntui_engine.controls import Change, Controls
from kntui_engine.watching.heatmaps.picture import Viewport
from kntui_engine.watching.heatmaps.registry import VIEWS, load_view
from kntui_engine.watching.heatmaps.trail import Trail
from kntui_engine.watching.history import History
from kntui_engine.watching.watch import Watch
from tests.engine.specs import pair_spec


def watched(spec, steps=0, script=()):
    watch = Watch(spec, 1, script)
    list(watch.start())
    list(watch.advance(steps))
    return watch


def picture_of(watch, view, size=(38, 14), dots=2):
    return load_view(view).picture(Trail(watch), Viewport(*size, dots))


def glyphs(watch, view, panel, size=(38, 14), look=None):
    look = look or Look()
    picture = picture_of(watch, view, size, 1 if look.ascii else 2)
    return ["".join(text for text, _ in line) for line in heatmap(picture, panel, look)]


def test_history_is_small_and_still_holds_the_whole_run():
    history, counts = History(100, 7, 0.5), np.arange(1_000_000, dtype=np.int32) % 50
    for _ in range(20):
        history.extend(counts, np.array([0.0, 0.5]))
    trace = history.trace()
    assert len(trace.last) < 30_000
    assert (trace.first[0], trace.last[-1]) == (0, 20_000_000)
    np.testing.assert_array_equal(trace.first[1:], trace.last[:-1] + 1)
    assert trace.mean_since(1) == (1, pytest.approx(0.245))


def test_the_annealed_curve_follows_a_change_of_q():
    trace = watched(pair_spec(500, q=0.1), 200, [Change(100, 0.25, 0.0)]).history.trace()
    steady = [pair_spec(1, q=q).theories.annealed.fixed_point for q in (0.1, 0.25)]
    assert trace.predicted[[100, 200]] == pytest.approx(steady, abs=1e-5)


def test_the_time_of_synchronization_is_the_first_zero_whatever_the_pace():
    spec = pair_spec(500, q=0.36)
    at_once, stepped = watched(spec, 300), watched(spec)
    for _ in range(300):
        list(stepped.advance(1))
    assert at_once.equal_since == stepped.equal_since == np.argmin(at_once.history.trace().distance) > 0


@pytest.mark.parametrize("look", [Look(), Look(ascii=True)])
@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize(
    "spec", [pair_spec(n, q=1, transient=5) for n in (1, 10, 1000, 300_000)] + [pair_spec(5000, rule=22, q=1)]
)
def test_pictures_fill_their_panel_and_never_lose_a_single_differing_site(spec, view, look):
    watch = watched(spec, 110)
    assert not "".join(glyphs(watch, view, 2, look=look)).strip()
    assert glyphs(watch, view, 0, look=look) == glyphs(watch, view, 1, look=look)
    watch.change(Controls(q=1), kick=1)
    rows = glyphs(watch, view, 2, look=look)
    assert [len(row) for row in rows] == [38] * 14
    assert "".join(rows).strip()


def test_a_binned_picture_says_so():
    picture = picture_of(watched(pair_spec(53_200, transient=1)), "grid")
    assert "100 sites per cell" in picture.panels[0].captions[0]


def test_damage_on_a_ring_stays_within_its_cone():
    watch = watched(pair_spec(60, rule=90, q=1, transient=0), 1)
    watch.change(Controls(), kick=1)
    list(watch.advance(7))
    rows = glyphs(watch, "spacetime", 2, (60, 8), Look(ascii=True))
    assert [len(row.strip()) for row in rows] == [1, 3, 5, 7, 9, 11, 13, 15]


def test_the_stable_core_is_most_of_a_frozen_network_and_little_of_a_chaotic_one():
    def core(k):
        caption = picture_of(watched(pair_spec(4000, k), 1), "activity").panels[0].captions[0]
        return float(re.search(r"([\d.]+)%", caption)[1]) / 100

    assert core(1) > 0.95
    assert core(3) < 0.05
