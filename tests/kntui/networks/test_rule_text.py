"""Rules are read in the many ways that people write and save them, and a fault gets a clear message."""

import re
from pathlib import Path

import pytest

import kntui
from kntui import InputError, Network
from kntui.errors import FileNote
from kntui.networks import limits
from tests.sample_networks import PLAIN, assert_is_the_plain_network, read_network


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        "A* = B and not Cκ or In\nB *= not (A or Cκ)\nCκ* = True",
        "A = B AND NOT Cκ OR In \n\n B = NOT (A OR Cκ)\nCκ = TRUE\n",
        "# mine, with a = sign\nA,\tB && ~Cκ || In  # why\n// more\nB\t!(A|Cκ);\nCκ,!0,\n,,\n",
        'sep=;\n"Targets";"Factors"\n"A";"B & !Cκ | In"\n"B";"!(A | Cκ)"\n"Cκ";1\n',
        "targets, factors, probabilities\nA, B & !Cκ | In, 1\nB, !A & !Cκ, 1.0\nCκ, 1, 1\nIn, In, 1",
        "Gene\tRule\nA\tB & !Cκ | In\nB\t!A & !Cκ\nCκ\t1\n",
        "1: A* = (B and not Cκ) or In\n1: B* = not A and not Cκ\n2: Cκ* = Cκ or not Cκ\n",
        "A ← (B ∧ ¬Cκ) \N{LOGICAL OR} In\n`B` := !!!(A | `Cκ`)\nCκ <- true\n",
    ],
)
def test_each_way_of_writing_rules_gives_the_same_network(text):
    assert_is_the_plain_network(read_network(text))


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_each_way_of_saving_them_does_too(encoding, ending):
    assert_is_the_plain_network(read_network(PLAIN.replace("\n", ending).encode(encoding)))


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("B, (A & C", "not closed; add"),
        ("B, A & C)", "never opened; remove"),
        ("A, C", "second rule, after line 2; keep one"),
        ("B, A &", "ends in '&'; complete"),
        ("B,", "is empty, or only a comment after #; complete"),
        ("B, A C", "missing between 'A' and 'C'; add"),
        ("B, A & | C", "missing between '&' and '|'"),
        ("B, A[-2]", "time delays are not supported; add a site"),
        ("B, timeis(3)", "time delays"),
        ("B, A, 0.4", "probabilistic networks are not supported; keep one"),
        ("B, A:2", "multi-valued models are not supported; make it Boolean"),
        ("B:2, A", "multi-valued"),
        ("B = A == 2", "multi-valued"),
        ("B, maj(A, B, C)", "is a function"),
        ("B, A + C", "cannot read '+'; write the rule with &"),
        ("B = __import__('os').system('touch ran')", "is a function"),
        ("just words", "start the line with #"),
        ("not, A", "cannot be a site's name"),
        pytest.param("B, " + "(" * 10**6, "nested more than 100,000 deep", id="nesting"),
        pytest.param("B, " + "C" * 10**6, "longer than 200 characters", id="name"),
    ],
)
def test_a_fault_gets_its_line_its_cause_and_a_fix(line, words):
    with pytest.raises(InputError, match=f"^net.bnet: line 4: .*{re.escape(words)}"):
        read_network(f"targets, factors\nA, B\n\n{line}\n")
    assert not Path("ran").exists()


def test_a_list_of_links_is_not_taken_for_rules():
    with pytest.raises(InputError, match="line 1: this is a list of links"):
        read_network("source,target\nA,B\nB,A\n")


def test_backticks_keep_quotes():
    assert read_network('"`a"`", `a`\n').names == ['a"', "a"]


def test_too_many_sites_or_bytes_are_refused():
    with pytest.raises(InputError, match="at most 100,000 sites"):
        read_network("".join(f"s{i}, 1\n" for i in range(limits.SITES_IN_A_FILE + 1)))
    with pytest.raises(InputError, match="at most 32 MiB"):
        read_network(b"#" * (limits.FILE_BYTES + 1))


def test_an_input_that_may_be_a_typo_and_start_values_get_a_note():
    with pytest.warns(FileNote, match="line 2: cycd has no rule, so it is an input. It differs from CycD only by case"):
        assert read_network("CycD, Rb\nRb, !cycd\n").input_names == ["cycd"]
    with pytest.warns(FileNote, match="start values are left out"):
        assert read_network("A = B = True\nC = Random\nA* = not B\n").names == ["A", "B"]


def test_eighty_inputs_and_deep_brackets_need_no_table_and_no_recursion():
    deep = "".join(f"(x{i % 80} {'&|'[i % 2]} " for i in range(20_000)) + "x0" + ")" * 20_000
    network = read_network(f"wide, {' & '.join(f'x{i}' for i in range(80))}\ndeep, {deep}\n")
    pair = kntui.Pair(network, hold={f"x{i}": 1 for i in range(80)}, seed=1)
    assert (network.k, pair.a[:2].tolist()) == (80, [1, 1])
    assert kntui.Pair(pair.scenario, hold={f"x{i}": i > 0 for i in range(80)}).a[:2].tolist() == [0, 0]
    network.save("copy.bnet")
    assert Network.read("copy.bnet") == network
    with pytest.raises(InputError, match="too many for a table"):
        network.tables  # noqa: B018


def test_a_written_file_has_only_names_that_boolnet_takes_and_gives_the_true_ones_back():
    names = ["if", "NF-κB", "NF_kappaB", "14-3-3", "a, b", "lifetimeis", "not", "x # y", "back`tick"]
    network = Network([[(site + 1) % 9] for site in range(9)], [[1, 0]] * 9, names)
    network.save("odd.bnet")
    header, *lines = (line for line in Path("odd.bnet").read_text().splitlines() if not line.startswith("#"))
    assert header == "targets, factors"
    assert [line.split(",")[0] for line in lines[:4]] == ["v_if", "NF_kappaB_1", "NF_kappaB", "v_14_3_3"]
    assert all(re.fullmatch(r"[A-Za-z]\w*, ![A-Za-z]\w*", line, re.ASCII) and "timeis" not in line for line in lines)
    assert Network.read("odd.bnet").names == names
