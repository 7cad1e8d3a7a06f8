"""The id of an input stands for the threshold that its own transition gives it."""

from itertools import product

import pytest

from tests.sample_networks import read_network
from tests.sbml import apply, ci, sbml, transition


def reaches_threshold(output, threshold, id_):
    """Return a transition that switches the output on if A is at least the threshold, which has this id."""
    written = transition([output], ["A"], apply("geq", ci("A"), ci(f"{output}_A")))
    return written.replace(f"{output}_A", id_).replace('thresholdLevel="1"', f'thresholdLevel="{threshold}"')


@pytest.mark.parametrize("ids", [("of_B", "of_C"), ("theta", "theta")])
@pytest.mark.parametrize(("of_b", "of_c"), [(0, 1), (1, 0)])
def test_each_transition_keeps_its_threshold_even_if_another_uses_the_same_id(of_b, of_c, ids):
    document = sbml("ABC", reaches_threshold("B", of_b, ids[0]), reaches_threshold("C", of_c, ids[1]))
    network = read_network(document, "net.sbml")
    for a, b, c in product((0, 1), repeat=3):
        assert network.step([a, b, c]).tolist() == [a, a >= of_b, a >= of_c]


def test_a_transition_can_use_a_threshold_that_a_later_transition_declares():
    borrowing = transition(["B"], ["A"], apply("lt", ci("A"), ci("theta")))
    network = read_network(sbml("ABC", borrowing, reaches_threshold("C", 1, "theta")), "net.sbml")
    assert [network.step([a, 0, 0]).tolist() for a in (0, 1)] == [[0, 1, 0], [1, 0, 1]]
