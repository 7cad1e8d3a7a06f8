"""The commands read and write network files, and explain mistakes in their use."""

from pathlib import Path

import pytest

import kntui
from kntui import Network


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("run {} --hold gata1=1", "no site is named 'gata1'. Did you mean 'Gata1'?"),
        ("run {} --hold Gata1=2", "0 or 1"),
        ("run {} --hold Pu1=0,Pu1=1", "both 0 and 1"),
        ("run {} --coupled Zzz", "The sites are Gata1, Pu1"),
        ("run {} --n 50", "n does not belong to the network model"),
        ("run --hold A=1", "give a network file"),
        ("run --model network", "needs a file"),
        ("run --network gone.bnet", "cannot read it"),
        ("critical {}", "one finite network has no critical point"),
        ("network {0} -o ./{0}", "would be lost"),
        ("run {} -o a.bnet", "kntui network -o"),
        ("network --n 5,6 -o a.bnet", "holds one network"),
    ],
)
def test_a_mistake_gets_one_message(cli, cells, line, words):
    outcome = cli(line.format(cells))
    assert (outcome.code, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert words in outcome.err


def test_the_network_command_has_a_row_per_site_and_lists_the_inputs(cli, cells):
    outcome = cli(f"network {cells} --q 0 --seed 1 --realizations 4096")
    assert [(row["site"], row["inputs"]) for row in outcome.rows[:3]] == [
        ("Gata1", "3"),
        ("Pu1", "1"),
        ("'=cmd, [b]", "1"),
    ]
    assert float(outcome.rows[3]["D"]) == pytest.approx(0.5, abs=0.03)
    assert "no other site regulates: Signal" in outcome.err


def test_the_network_of_a_random_model_is_the_one_that_the_app_shows(cli):
    assert cli("network below --n 50 -o drawn.bnet").code == 0
    pair = kntui.Pair("below", n=50, q=0, transient=0)
    following = Network.read("drawn.bnet").step(pair.a)
    pair.advance(1)
    assert following.tolist() == pair.a.tolist()
    options = {"n": 50, "eta": 0.01, "realizations": 1}
    assert kntui.network("below", **options).D.mean() == pytest.approx(kntui.sweep("below", **options).D[0])


def test_held_sites_are_written_as_constants(cli):
    assert cli("network myeloid --hold Pu1=0,Gata1=1 -o ko.bnet").code == 0
    assert {"Pu1, 0", "Gata1, 1"} < set(Path("ko.bnet").read_text().splitlines())
    network = kntui.Pair("myeloid", hold="Pu1=0,Gata1=1").network
    network.save("pair.bnet")
    kntui.theory(network).save("pair.json")
    assert Network.read("pair.bnet") == Network.read("ko.bnet") == kntui.load("pair.json").network


def test_a_held_site_of_a_network_of_tables_is_a_constant_too():
    kntui.Pair(Network([[1], [0]], [[0, 1], [1, 0]]), hold="x0=1").network.save("tables.bnet")
    assert Path("tables.bnet").read_text().splitlines()[1:] == ["x0, 1", "x1, !x0"]
