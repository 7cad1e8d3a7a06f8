"""A pair's course holds the true states at its times, and thins out only long after a change."""

import numpy as np

import kntui
from kntui_engine.progress import finish
from kntui_engine.simulate.pair.course import CourseRecorder, unpacked
from kntui_engine.simulate.pair.watched_pair import WatchedPair


def test_the_course_is_that_of_an_unrecorded_pair_and_is_whole_after_a_late_kick():
    spec = kntui.load("myeloid").replace(eta=0.1).spec()
    recorded, plain = WatchedPair(spec, 3), WatchedPair(spec, 3)
    recorded.recorder = CourseRecorder(spec.n)
    for watch in (recorded, plain):
        finish(watch.start())
        finish(watch.advance(100_000))
        watch.change(spec.controls, kick=3)
        finish(watch.advance(50))
    course = recorded.recorder.course()
    assert len(course.times) < 2000
    assert course.between(-8, 200)[0].tolist() == list(range(-8, 201))
    times, steps = course.between(100_000, 100_050)
    assert len(times) == 51
    np.testing.assert_array_equal(steps, plain.pair.trail[times % len(plain.pair.trail)])
    np.testing.assert_array_equal(unpacked(steps[-1], spec.n), plain.pair.networks)
