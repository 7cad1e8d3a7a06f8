"""A `Network` made from arrays refuses malformed arrays, and follows later edits to them."""

import pytest

import kntui
from kntui import InputError, Network


@pytest.mark.parametrize(
    ("inputs", "tables", "state"),
    [([[1]], [[0, 1]], [0]), ([[0]], [[0, 2]], [0]), ([[0]], [[0]], [0]), ([[0]], [[0, 1]], [0, 1]), ([0], [], [])],
)
def test_a_malformed_network_is_refused(inputs, tables, state):
    with pytest.raises(ValueError, match="must"):
        Network(inputs, tables).step(state)


def test_an_edit_to_a_networks_arrays_reaches_it_and_not_an_earlier_scenario():
    network = Network([[0]], [[0, 1]])
    scenario = kntui.Scenario(network=network)
    network.tables[0] = [1, 0]
    assert (network.step([1])[0], scenario.network.step([1])[0]) == (0, 1)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (([[0], [0, 1]], [[0, 1], [0, 1]]), "site 1 has 2 inputs, so its table must have 2.2 entries"),
        (([[2], [0]], [[0, 1]] * 2), "from 0 to 1"),
        (([0, 1], [[0, 1]] * 2), "a row of numbers for each site"),
        (([[0], [0]], [[0, 1]] * 2, ["a", "a"]), "used twice"),
        (([[0], [0]], [[0, 1]] * 2, ["a"]), "list of 2 names"),
    ],
)
def test_bad_arrays_are_named(arguments, words):
    with pytest.raises(InputError, match=words):
        Network(*arguments)
