import numpy as np
import pytest

from kntui.text.look import Look
from kntui.views.heatmap import captions, heatmap
from kntui_engine.spec import Change, PairSpec
from kntui_engine.theory.prediction import annealed_map
from kntui_engine.watching.history import History
from kntui_engine.watching.pictures import Viewport, project
from kntui_engine.watching.watch import Watch


def watched(spec, steps=0, script=()):
    watch = Watch(spec, 1, script)
    list(watch.start())
    list(watch.advance(steps))
    return watch


def glyphs(watch, view, panel, size=(38, 14), look=None):
    look = look or Look()
    picture = project(watch.pair, Viewport(view, *size, 1 if look.ascii else 2))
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
    trace = watched(PairSpec(500, q=0.1), 200, [Change(100, 0.25, 0.0)]).history.trace()
    steady = [annealed_map(PairSpec(1, q=q)).fixed_point for q in (0.1, 0.25)]
    assert trace.predicted[[100, 200]] == pytest.approx(steady, abs=1e-5)


def test_the_time_of_synchronization_is_the_first_zero_whatever_the_pace():
    spec = PairSpec(500, q=0.36)
    at_once, stepped = watched(spec, 300), watched(spec)
    for _ in range(300):
        list(stepped.advance(1))
    assert at_once.equal_since == stepped.equal_since == np.argmin(at_once.history.trace().distance) > 0


@pytest.mark.parametrize("look", [Look(), Look(ascii=True)])
@pytest.mark.parametrize("view", ["grid", "spacetime", "activity"])
@pytest.mark.parametrize(
    "spec", [PairSpec(n, q=1, transient=5) for n in (1, 10, 1000, 300_000)] + [PairSpec(5000, rule=22, q=1)]
)
def test_pictures_fill_their_panel_and_never_lose_a_single_differing_site(spec, view, look):
    watch = watched(spec, 110)
    assert not "".join(glyphs(watch, view, 2, look=look)).strip()
    assert glyphs(watch, view, 0, look=look) == glyphs(watch, view, 1, look=look)
    watch.change(1, 0, False, kick=1)
    rows = glyphs(watch, view, 2, look=look)
    assert [len(row) for row in rows] == [38] * 14
    assert "".join(rows).strip()


def test_a_binned_picture_says_so():
    picture = project(watched(PairSpec(53_200, transient=1)).pair, Viewport("grid", 38, 14))
    assert "100 sites a cell" in captions(picture, 0)[0]


def test_damage_on_a_ring_stays_within_its_cone():
    watch = watched(PairSpec(60, rule=90, q=1, transient=0), 1)
    watch.change(0, 0, False, kick=1)
    list(watch.advance(7))
    rows = glyphs(watch, "spacetime", 2, (60, 8), Look(ascii=True))
    assert [len(row.strip()) for row in rows] == [1, 3, 5, 7, 9, 11, 13, 15]


def test_the_stable_core_is_most_of_a_frozen_network_and_little_of_a_chaotic_one():
    frozen, chaotic = (project(watched(PairSpec(4000, k), 1).pair, Viewport("activity", 38, 14)) for k in (1, 3))
    assert frozen.core[0] > 0.95
    assert chaotic.core[0] < 0.05
