"""An SBML-qual file gives the right network, or one clear message."""

import re

import pytest

from kntui import InputError
from tests.sample_networks import assert_is_the_plain_network, read_network
from tests.sbml import sbml, term

SPECIES = {"S_1": "A", "S_2": "B", "S_3": "Cκ", "S_4": "In"}
RULES = {
    "S_1": f"<apply><or/><apply><and/>{term('S_2', 1)}{term('S_3', 0)}</apply>{term('S_4', 1)}</apply>",
    "S_2": "<apply><and/><apply><lt/><ci>S_1</ci><ci>S_2_S_1</ci></apply>" + term("S_3", 0) + "</apply>",
    "S_3": f"<apply><xor/>{term('S_3', 1)}{term('S_3', 0)}</apply>",
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_sbml_gives_the_same_network_under_its_readable_names(encoding):
    assert_is_the_plain_network(read_network(("\n" + sbml(SPECIES, RULES)).encode(encoding), "net.xml"))


def test_any_readable_name_survives_sbml():
    species = {"a": "IL-2 receptor, α", "b": "not", "c": "not", "s0": "s1"}
    assert read_network(sbml(species, {"a": term("s0", 1)})).names == ["IL-2 receptor, α", "not", "not_c", "s1"]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("<sbml", '<!DOCTYPE x [<!ENTITY e SYSTEM "other.txt">]><sbml', "line 2: a DOCTYPE could pull in other files"),
        ('qual:name="B" qual:maxLevel="1"', 'qual:name="B" qual:maxLevel="2"', "line 5: 'B' has maxLevel '2'; multi-"),
        ("</model>", "", "not valid XML (mismatched tag)"),
        ('output qual:qualitativeSpecies="S_2"', 'output qual:qualitativeSpecies="S_1"', "second transition"),
        ('output qual:qualitativeSpecies="S_2"', 'output qual:qualitativeSpecies="S_9"', "not among the species"),
        ("<xor/>", "<plus/>", "not a Boolean SBML-qual model"),
        pytest.param(
            RULES["S_3"], "<apply><not/>" * 90_000 + term("S_3", 1) + "</apply>" * 90_000, "too deep", id="deep"
        ),
    ],
)
def test_bad_sbml_gets_one_message_and_crashes_nothing(old, new, words):
    with pytest.raises(InputError, match=re.escape(words)):
        read_network(sbml(SPECIES, RULES).replace(old, new))
