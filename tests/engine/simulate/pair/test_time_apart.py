"""The share of the time for which each site differs counts only the steps since the pair last settled."""

import numpy as np

from kntui_engine.controls import Controls
from kntui_engine.simulate.pair.time_apart import STEPS_TO_SETTLE
from kntui_engine.simulate.pair.trail import Trail
from tests.specs import pair_spec, watched


def test_the_count_starts_again_after_each_change_of_q():
    watch = watched(pair_spec(300, q=0, transient=5))
    for next_q in (0.2, 0.1, 0):
        list(watch.advance(STEPS_TO_SETTLE - 1))
        assert Trail(watch).time_apart() is None
        differed = []
        for _ in range(10):
            list(watch.advance(1))
            a, b = watch.pair.networks
            differed.append(a != b)
            np.testing.assert_allclose(Trail(watch).time_apart(), np.mean(differed, axis=0))
        assert np.any(differed)
        watch.change(Controls().with_q(next_q))
