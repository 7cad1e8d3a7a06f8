"""The labelled rows go to the sites that tell a run's story, and a row in sight does not move."""

import numpy as np

import kntui
from kntui.app.pair.maps.row_order import RowOrder

RULES = "".join(f"s{site} = s{(site + 1) % 39}\n" for site in range(39)) + "signal = signal\n"


def steps(*on):
    """Return steps in which these sites are on in A, and no site is on in B."""
    values = np.zeros((len(on), 2, 40), np.uint8)
    for step, sites in enumerate(on):
        values[step, 0, sites] = 1
    return values


def in_sight(order, values, inspected=None, **overrides):
    order.bring_into_sight(kntui.Scenario(network=RULES, **overrides).spec().model, values, 4, inspected)
    assert sorted(order.sites) == list(range(40))
    return order.sites[:4].tolist()


def test_the_sites_that_change_stand_in_the_order_of_their_changes_above_those_that_only_differ():
    assert in_sight(RowOrder(), steps([5], [5, 30], [5, 20])) == [30, 20, 5, 0]


def test_an_unforeseen_change_takes_only_the_row_of_a_quiet_site_that_is_not_inspected():
    order = RowOrder()
    assert in_sight(order, steps([], [10, 20])) == [10, 20, 0, 1]
    assert in_sight(order, steps([], [5]), inspected=0) == [10, 20, 0, 5]
    assert in_sight(order, steps([], [6, 7, 8])) == [10, 20, 6, 5]


def test_coupled_sites_stay_in_sight_but_leave_half_of_the_rows_to_the_changes():
    assert in_sight(RowOrder(), steps([], [10, 20, 30]), coupled="s36,s37,s38") == [36, 37, 10, 20]


def test_a_knock_out_keeps_its_row_but_a_held_signal_gives_way_to_the_changes():
    assert in_sight(RowOrder(), steps([], [10, 20, 30]), hold="s35=0,signal=0") == [35, 10, 20, 30]
    assert in_sight(RowOrder(), steps([], [10]), hold="s35=0,signal=0") == [35, 10, 39, 0]
