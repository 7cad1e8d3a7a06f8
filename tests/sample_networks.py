"""Small networks that several test files use, and helpers that pass a network through a file."""

from itertools import product
from pathlib import Path

from kntui import Network

FIVE_INPUTS = [[1, 2], [0], [0, 1, 3], [3, 2], []]
FIVE_TABLES = [[0, 1, 1, 0], [1, 0], [0, 1, 1, 1, 1, 0, 0, 1], [1, 0, 1, 1], [1]]
FIVE_SITES = Network(FIVE_INPUTS, FIVE_TABLES, list("abcde"))
CELL_RULES = "Gata1, Gata1 & !Pu1 | Signal\nPu1, !Gata1\n`=cmd, [b]`, Pu1\n"
PLAIN = "targets, factors\nA, B & !Cκ | In\nB, !(A | Cκ)\nCκ, 1\n"


def as_formulas(network):
    """Return the same network with formulas in place of truth tables, by saving it and reading it back."""
    network.save("copy.bnet")
    return Network.read("copy.bnet")


def read_network(content, name="net.bnet"):
    """Write the text or bytes to a file, and read that file as a network."""
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return Network.read(name)


def assert_is_the_plain_network(network):
    assert (network.names, network.input_names) == (["A", "B", "Cκ", "In"], ["In"])
    for a, b, c, i in product((0, 1), repeat=4):
        assert network.step([a, b, c, i]).tolist() == [(b and not c) or i, not (a or c), 1, i]
