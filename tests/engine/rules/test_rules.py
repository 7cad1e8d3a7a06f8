"""Truth tables and formulas give the next state that brute force gives."""

from itertools import product

import kntui
from kntui import Network
from tests import brute_force
from tests.sample_networks import FIVE_INPUTS, FIVE_SITES, FIVE_TABLES, as_formulas, read_network


def test_the_first_input_is_the_most_significant_bit():
    network = Network([[1, 2], [0, 0], [2, 1]], [[0, 0, 1, 0], [1, 0, 0, 0], [0, 0, 1, 0]])
    assert network.step([0, 1, 0]).tolist() == [1, 1, 0]


def test_rows_of_any_length_step_as_brute_force_does():
    following = brute_force.successors(FIVE_INPUTS, FIVE_TABLES)
    for network, state in product((FIVE_SITES, as_formulas(FIVE_SITES)), range(32)):
        assert network.step(brute_force.bits(state, 5)).tolist() == brute_force.bits(following[state], 5).tolist()


def test_the_gates_of_xor_give_the_parity_whichever_operands_are_negated():
    network = read_network("p, a xor b\nq, !a xor b\nr, a xor !b\ns, !a xor !b xor c\n")
    for a, b, c in product((0, 1), repeat=3):
        pair = kntui.Pair(network, hold={"a": a, "b": b, "c": c}, transient=1)
        assert pair.a[:4].tolist() == [a != b, a == b, a == b, (a + b + c) % 2]
