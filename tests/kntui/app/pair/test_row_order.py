"""The labelled rows bring the differing sites into sight, and a row in sight does not move."""

import numpy as np

from kntui.app.pair.maps.picture import Viewport, load_view
from kntui.app.pair.maps.row_order import RowOrder
from kntui.app.pair.maps.source import Memory, Source
from tests.specs import pair_spec, watched


def step(on_in_a=(), on_in_b=()):
    return np.array([[sum(1 << site for site in sites)] for sites in (on_in_a, on_in_b)], np.uint64)


def in_sight(order, steps, inspected=None):
    order.bring_into_sight(steps, 40, 4, inspected)
    assert sorted(order.sites) == list(range(40))
    return order.sites[:4].tolist()


def test_differing_sites_come_first_and_then_sites_that_changed_in_both_networks():
    assert in_sight(RowOrder(), [step([30]), step([20, 35], [20])]) == [30, 35, 20, 0]


def test_a_new_difference_takes_only_the_row_of_a_quiet_site_that_is_not_inspected():
    order = RowOrder()
    assert in_sight(order, [step([10, 20, 30])]) == [10, 20, 30, 0]
    assert in_sight(order, [step([5, 10, 30])], inspected=20) == [10, 20, 30, 5]
    assert in_sight(order, [step([1, 2, 5, 10, 30])]) == [10, 1, 30, 5]
    assert order.sites[4] == 2
    assert in_sight(order, [step()]) == [10, 1, 30, 5]


def test_the_rows_follow_the_differences_of_a_running_pair_unless_they_are_scrolled():
    watch, order = watched(pair_spec(200, q=0.3, transient=5)), RowOrder()

    def rows(first_site):
        list(watch.advance(1))
        picture = load_view("rows")(Source(watch, memory=Memory(order)), Viewport(20, 150, first_site=first_site))
        return [int(name[0][0]) for name in picture.names]

    for _ in range(20):
        shown = rows(None)
    assert set(np.flatnonzero(np.not_equal(*watch.pair.networks))) <= set(shown)
    watch.change(watch.pair.controls, kick=100)
    before = order.sites.copy()
    assert rows(50) == before[50:].tolist()
    assert rows(0) != before[:150].tolist()


def test_coupled_sites_stay_in_sight_but_leave_half_of_the_rows_to_the_differences():
    order = RowOrder()
    order.bring_into_sight([step([10, 20, 30])], 40, 4, None, coupled={39, 38, 37})
    assert order.sites[:4].tolist() == [37, 38, 10, 20]


def test_a_site_that_differs_now_takes_the_row_of_one_that_has_healed():
    order = RowOrder()
    assert in_sight(order, [step([1, 2, 3, 4, 9])]) == [1, 2, 3, 4]
    assert in_sight(order, [step([1, 2, 3, 4, 9]), *[step([1, 3, 4, 9])] * 3]) == [1, 9, 3, 4]
