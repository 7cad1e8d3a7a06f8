"""The plot of D(t) knows by how many cells its curve has grown, and marks the changes of the controls."""

import kntui
from kntui.app.pair.frame import Frame
from kntui.app.pair.panels.distance import cells_grown, marks
from kntui.charts.scale import Scale
from kntui_engine.controls import Change, Controls


def test_the_curve_grows_slowly_on_a_long_axis_and_not_at_all_once_a_lock_has_ended_it():
    spec = kntui.load("sync").spec()

    def grown(t, equal_since=None):
        return cells_grown(Frame(1, spec, t=t, equal_since=equal_since), spec, Scale("linear"), t - 3, width=54)

    assert grown(90) == 1.5  # The axis runs from -8 to 100.
    assert grown(900) < 0.2
    assert grown(200, equal_since=102) == 0


def test_each_mark_names_what_changed_since_the_mark_before():
    changes = (Change(100, Controls(0.2)), Change(200, Controls(0.2, 0.01)), Change(300, Controls(0.0, 0.01, True)))
    frame = Frame(1, kntui.Scenario(q=0).spec(), t=400, changes=changes)
    assert marks(frame, 0, 400) == [(100, "q=0.2"), (200, "eta=0.01"), (300, "q=0 drive")]
