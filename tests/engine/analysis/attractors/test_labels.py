"""An asynchronous attractor depends on the rules' functions and not on their spelling."""

from itertools import product

import numpy as np
import pytest

import kntui
from kntui.scenarios.derived import network_behind
from kntui_engine.analysis.attractors.attractor import MOST_INPUTS_OF_AN_EXACT_RULE
from tests.comparing import assert_same_columns

QUICK = {"alpha": 0.5, "realizations": 1024, "steps": 1000, "seed": 1}


def spelled(names, table, by_ones):
    """Return a truth table as an or of its ones, or as an and that forbids its zeros."""
    terms = []
    for row, output in zip(product((0, 1), repeat=len(names)), table, strict=True):
        if output == by_ones:
            literals = [name if value == by_ones else f"!{name}" for name, value in zip(names, row, strict=True)]
            terms.append("(" + (" & " if by_ones else " | ").join(literals) + ")")
    return (" | " if by_ones else " & ").join(terms) or str(1 - by_ones)


def exact_attractors(network):
    """Return the smallest closed pattern around each attractor of the state graph, with the values seen on it."""
    states = np.array(list(product((0, 1), repeat=network.n)))
    following = np.array([network.step(state) for state in states])
    reaches = ((states[None] == states[:, None]) | (states[None] == following[:, None])).all(axis=2)
    for _ in range(network.n + 1):
        reaches = reaches @ reaches
    found = {}
    for members in {tuple(row) for state, row in enumerate(reaches) if reaches[row, state].all()}:
        inside = np.array(members)
        seen = "".join("*" if np.ptp(values) else str(values[0]) for values in states[inside].T)
        for _ in range(network.n + 1):
            reached = np.concatenate((states[inside], following[inside]))
            inside = ((states == reached[0]) | (np.ptp(reached, axis=0) > 0)).all(axis=1)
        found.setdefault(inside.tobytes(), []).append(seen)
    return list(found.values())


@pytest.mark.parametrize("seed", range(60))
def test_two_spellings_give_the_same_attractors_as_the_exact_state_graph(seed):
    random = np.random.default_rng(seed)
    names = [f"g{site}" for site in range(5)]
    rules = [(random.choice(names, 3, replace=False), random.random(8) < 0.5) for _ in names]
    tables = []
    for by_ones in (0, 1):
        text = "".join(f"{name}, {spelled(*rule, by_ones)}\n" for name, rule in zip(names, rules, strict=True))
        tables.append(kntui.attractors(network=text, **QUICK))
    assert_same_columns(*tables)
    exact = exact_attractors(tables[0].scenario.network)
    assert len(tables[0]) == len(exact)
    assert all(set(sharing_a_pattern) & set(tables[0].states) for sharing_a_pattern in exact)


@pytest.mark.parametrize("seed", range(20))
def test_random_wiring_that_reads_a_site_twice_is_exact_too(seed):
    table = kntui.attractors(n=4, k=4, **QUICK | {"seed": seed})
    exact = exact_attractors(network_behind(table.scenario))
    assert len(table) == len(exact)
    assert all(set(sharing_a_pattern) & set(table.states) for sharing_a_pattern in exact)


def test_a_gene_that_is_always_on_is_not_changing():
    assert list(kntui.attractors(network="X, !X\nP, (!X & P) | X\n", **QUICK).states) == ["*1"]


def test_a_gene_is_changing_only_if_both_its_values_were_seen():
    """The pattern allows a = b = 1, which would switch c on, but a and b take turns and never get there."""
    table = kntui.attractors(network="a, !a & !b & t\nb, !a & !b & !t\nt, !t\nc, a & b\n", **QUICK)
    assert (list(table.states), table.c[0]) == (["***0"], 0)


def tautology(inputs):
    others = " & ".join(["a", *(f"k{i}" for i in range(inputs - 2))])
    constants = "".join(f"k{i}, 1\n" for i in range(inputs - 2))
    return f"x, !x\na, 1\ny, (x & {others}) | (!x & {others})\nz, (z & y) | (!z & !y)\n{constants}"


@pytest.mark.parametrize("inputs", [2, MOST_INPUTS_OF_AN_EXACT_RULE])
def test_a_rule_that_mentions_a_changing_site_without_using_it_hides_no_attractor(inputs):
    table = kntui.attractors(network=tautology(inputs), **QUICK)
    assert sorted(table.z) == [0, 1]


def test_a_larger_rule_gives_a_wider_trap_space_which_holds_both_attractors():
    table = kntui.attractors(network=tautology(MOST_INPUTS_OF_AN_EXACT_RULE + 1), **QUICK)
    assert (table.y.tolist(), table.z.tolist()) == ([1], [pytest.approx(0.5, abs=0.1)])


def test_a_state_with_the_wide_pattern_of_another_attractor_is_marked_where_it_really_ends():
    rules = """
    g0, (!g0 & !g2 & !g1) | (g0 & !g2 & !g1) | (g0 & g2 & !g1) | (g0 & !g2 & g1) | (g0 & g2 & g1)
    g1, (!g0 & !g1) | (g0 & g1)
    g2, (!g1 & !g2 & !g0) | (!g1 & g2 & !g0) | (g1 & g2 & !g0) | (!g1 & !g2 & g0) | (g1 & !g2 & g0) | (!g1 & g2 & g0)
    """
    table = kntui.attractors(network=rules, start="100,100", **QUICK)
    assert [table.states[row] for row in table.details.row_of_start] == ["101", "101"]


def test_a_state_whose_fate_depends_on_chance_has_no_mark():
    table = kntui.attractors(network="a, !b\nb, !a\n", start="11,10", **QUICK)
    assert table.details.row_of_start == (None, list(table.states).index("10"))
