"""Truth tables and formulas give the next state that brute force gives."""

from itertools import product

import kntui
from kntui import Network
from kntui_engine.rules.satisfiable import keeps_its_value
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


def test_a_free_input_is_found_however_it_is_spelled():
    many = " & ".join(f"x{number}" for number in range(40))
    network = read_network(f"G, G & G\nH, !!H | 0\nI, I | (I & {many})\nJ, J | ({many})\nK, K xor G xor G\nL, !L\n")
    assert network.input_names[:5] == ["G", "H", "I", "K", "x0"]


def test_tables_and_formulas_agree_with_brute_force_on_which_sites_are_free_inputs():
    for inputs, table in product(([0, 1, 0], [1, 0, 1], [1, 1, 1]), product((0, 1), repeat=8)):
        network = Network([inputs, []], [table, [0]])
        is_free = all(network.step(state)[0] == state[0] for state in product((0, 1), repeat=2))
        assert network.input_names == ["x0"] * is_free
        assert keeps_its_value(0, network.rules.rule_of(0).formula) == is_free
