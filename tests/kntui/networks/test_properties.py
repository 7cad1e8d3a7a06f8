"""Any expression keeps its meaning, and any bytes give a network or an `InputError`."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kntui
from kntui import InputError, Network
from kntui.errors import printable
from tests.sample_networks import read_network

EXPRESSIONS = st.recursive(
    st.sampled_from(["a", "b", "c", "True", "False"]),
    lambda inner: (
        inner.map("not {}".format)
        | inner.map("({})".format)
        | st.tuples(inner, st.sampled_from([" and ", " or "]), inner).map("".join)
    ),
)


PIECES = [
    *'ABc01()&|!~,;=*#`"\t\n []-.:/<+^',
    "'",
    " and ",
    "not ",
    " xor ",
    "sumis(all(",
    "), any(",
    "), 1)",
    "targets,factors\n",
    "κ",
    "\x1b",
    "# A stands for `",
    "\r",
]


@given(EXPRESSIONS)
def test_an_expression_means_what_it_means_in_python_in_every_form(expression):
    network = read_network(f"a = a\nb = b\nc = c\nd = {expression}\n")
    network.save("copy.bnet")
    forms = [network, Network.read("copy.bnet"), Network(network.inputs, network.tables)]
    for a, b, c in product((0, 1), repeat=3):
        expected = int(eval(expression, {"a": a, "b": b, "c": c}))
        assert [form.step([a, b, c, 0])[3] for form in forms] == [expected] * 3
        assert kntui.Pair(network, hold={"a": a, "b": b, "c": c}, transient=1).a[3] == expected


@pytest.mark.filterwarnings("ignore::kntui.errors.FileNote")
@given(st.binary() | st.lists(st.sampled_from(PIECES)).map(lambda pieces: ("A," + "".join(pieces)).encode()))
def test_any_bytes_give_a_network_that_can_be_saved_or_one_clean_message(content):
    try:
        network = read_network(content)
    except InputError as error:
        assert str(error) == printable(str(error))
        return
    state = np.arange(network.n) % 2
    network.save("copy.bnet")
    kntui.theory(network).save("copy.json")
    for copy in (Network.read("copy.bnet"), kntui.load("copy.json").network):
        assert (copy.names, copy.step(state).tolist()) == (network.names, network.step(state).tolist())
