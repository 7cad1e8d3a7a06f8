"""Truth tables and formulas give the next state that brute force gives."""

from itertools import combinations, product

import numpy as np
import pytest

import kntui
from kntui import Network
from kntui_engine.rules.diagram import diagram_of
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


@pytest.mark.parametrize(
    ("around", "outputs"),
    [
        ("{}", lambda x: x.sum(axis=0) >= 3),
        ("!({}) xor x5", lambda x: (x.sum(axis=0) < 3) ^ x[5]),
        ("({}) & 0 | x9", lambda x: x[9]),
        ("{} | 1", lambda x: x[0] >= 0),
    ],
)
def test_a_long_rule_needs_few_gates_and_keeps_its_meaning(around, outputs):
    terms = " | ".join(f"x{a} & x{b} & x{c}" for a, b, c in combinations(range(17), 3))
    network = read_network(f"y, {around.format(terms)}\n")
    assert len(network.rules.circuit.gates) < 100
    np.testing.assert_array_equal(network.tables[0], outputs(np.indices((2,) * 17).reshape(17, -1)))
    for x in (np.random.default_rng(1).random((20, 17)) < 0.2).astype(int):
        start = "0" + "".join(map(str, x))
        assert kntui.Pair(network, start=f"{start},{start}", transient=1).a[0] == outputs(x)


def test_a_rule_whose_diagram_would_be_huge_keeps_its_own_gates():
    all_x = " & ".join(f"x{number}" for number in range(45))
    pairs = " | ".join(f"x{number} & y{number}" for number in range(45))
    rules = read_network(f"z, {all_x} | {pairs} | {pairs} | {pairs}\n").rules
    assert diagram_of(rules.rule_of(0).formula) is None
    assert len(rules.circuit.gates) < 300
