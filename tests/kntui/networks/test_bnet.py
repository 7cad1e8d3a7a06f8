"""A written .bnet file holds only what BoolNet accepts, and gives the same network back."""

import re
from pathlib import Path

import pytest

from kntui import Network
from tests.sample_networks import read_network

NINE_INPUTS = " | ".join(f"x{i}" for i in range(9))


def written_rule(expression):
    """Return the text that is written for a rule with this expression."""
    read_network(f"E, {expression}\n").save("copy.bnet")
    return Path("copy.bnet").read_text().splitlines()[1].removeprefix("E, ")


def nested(depth, inputs):
    return "".join(f"x{i % inputs} {'&|'[i % 2]} (" for i in range(depth + 1)) + "x0" + ")" * (depth + 1)


def test_a_written_file_has_only_names_that_boolnet_takes_and_gives_the_true_ones_back():
    names = ["if", "NF-κB", "NF_kappaB", "14-3-3", "a, b", "lifetimeis", "not", "x # y", "back`tick"]
    network = Network([[(site + 1) % 9] for site in range(9)], [[1, 0]] * 9, names)
    network.save("odd.bnet")
    header, *lines = (line for line in Path("odd.bnet").read_text().splitlines() if not line.startswith("#"))
    assert header == "targets, factors"
    assert [line.split(",")[0] for line in lines[:4]] == ["v_if", "NF_kappaB_1", "NF_kappaB", "v_14_3_3"]
    assert all(re.fullmatch(r"[A-Za-z]\w*, ![A-Za-z]\w*", line, re.ASCII) and "timeis" not in line for line in lines)
    assert Network.read("odd.bnet").names == names


def test_names_that_differ_only_in_punctuation_stay_distinct():
    network = read_network("a-b, !a.b\na.b, a-b & a/b\n")
    network.save("copy.bnet")
    lines = Path("copy.bnet").read_text().splitlines()
    assert lines[1:4] == ["a_b, !a_b_1", "a_b_1, a_b & a_b_2", "a_b_2, a_b_2"]
    assert Network.read("copy.bnet") == network


@pytest.mark.parametrize(
    ("expression", "written"),
    [
        ("!(!A)", "A"),
        ("!0", "1"),
        ("!!!A & !(!(B & C))", "!A & B & C"),
        ("A xor B", "(A & !B) | (!A & B)"),
        (f"A xor ({NINE_INPUTS})", f"sumis(all(A), any(({NINE_INPUTS})), 1)"),
        # BoolNet would drop the second A from sumis(A, A, 1).
        (f"(A xor A) | {NINE_INPUTS}", f"sumis(all(A), any(A), 1) | {NINE_INPUTS}"),
    ],
)
def test_double_negations_and_xor_are_written_in_a_form_that_boolnet_accepts(expression, written):
    assert written_rule(expression) == written


def test_a_rule_that_is_too_deep_for_boolnet_is_rewritten_or_warned_of():
    assert written_rule(nested(200, inputs=9)).count("(") == 200
    assert written_rule(nested(5000, inputs=2)) == "x0"
    with pytest.warns(UserWarning, match="the rule of 'E' has brackets more than 200 deep"):
        assert written_rule(nested(201, inputs=9)).count("(") == 201
