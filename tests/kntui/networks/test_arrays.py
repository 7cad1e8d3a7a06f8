"""A `Network` made from arrays refuses malformed arrays, and follows later edits to them."""

import pytest

from kntui import InputError, Network


@pytest.mark.parametrize(
    ("inputs", "tables", "state"),
    [([[1]], [[0, 1]], [0]), ([[0]], [[0, 2]], [0]), ([[0]], [[0]], [0]), ([[0]], [[0, 1]], [0, 1]), ([0], [], [])],
)
def test_a_malformed_network_is_refused(inputs, tables, state):
    with pytest.raises(ValueError, match="must"):
        Network(inputs, tables).step(state)


def test_an_edit_to_a_network_is_refused_and_never_ignored():
    network = Network([[0]], [[0, 1]])
    with pytest.raises(ValueError, match="read-only"):
        network.tables[0] = [1, 0]
    with pytest.raises(AttributeError, match="make a new one"):
        network.tables = [[1, 0]]
    assert network.step([1])[0] == 1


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
