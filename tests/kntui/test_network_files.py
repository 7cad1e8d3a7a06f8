"""Networks as people write and save them."""

import re
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kntui
from kntui import InputError, Network
from kntui.errors import FileNote, printable
from kntui.networks import limits
from tests.sbml import sbml, term

PLAIN = "targets, factors\nA, B & !Cκ | In\nB, !(A | Cκ)\nCκ, 1\n"


def read(content, name="net.bnet"):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return Network.read(name)


def assert_is_the_plain_network(network):
    assert (network.names, network.input_names) == (["A", "B", "Cκ", "In"], ["In"])
    for a, b, c, i in product((0, 1), repeat=4):
        assert network.step([a, b, c, i]).tolist() == [(b and not c) or i, not (a or c), 1, i]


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
    assert_is_the_plain_network(read(text))


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_each_way_of_saving_them_does_too(encoding, ending):
    assert_is_the_plain_network(read(PLAIN.replace("\n", ending).encode(encoding)))


def test_a_text_file_is_a_scenario_or_a_network_by_its_content():
    Path("a.txt").write_text("n = 20\nq = 0.5\n")
    Path("b.txt").write_text("p = q and not k\nq = !p\n")
    Path("c.txt").write_text("n = 20\nq = 7\n")
    assert (kntui.load("a.txt").n, kntui.load("b.txt").network.names) == (20, ["p", "q", "k"])
    with pytest.raises(InputError, match="line 2: q: must be from 0 to 1"):
        kntui.load("c.txt")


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
        read(f"targets, factors\nA, B\n\n{line}\n")
    assert not Path("ran").exists()


def test_a_list_of_links_is_not_taken_for_rules():
    with pytest.raises(InputError, match="line 1: this is a list of links"):
        read("source,target\nA,B\nB,A\n")


def test_backticks_keep_quotes():
    assert read('"`a"`", `a`\n').names == ['a"', "a"]


def test_too_many_sites_or_bytes_are_refused():
    with pytest.raises(InputError, match="at most 100,000 sites"):
        read("".join(f"s{i}, 1\n" for i in range(limits.SITES_IN_A_FILE + 1)))
    with pytest.raises(InputError, match="at most 32 MiB"):
        read(b"#" * (limits.FILE_BYTES + 1))


def test_an_input_that_may_be_a_typo_and_start_values_get_a_note():
    with pytest.warns(FileNote, match="line 2: cycd has no rule, so it is an input. It differs from CycD only by case"):
        assert read("CycD, Rb\nRb, !cycd\n").input_names == ["cycd"]
    with pytest.warns(FileNote, match="start values are left out"):
        assert read("A = B = True\nC = Random\nA* = not B\n").names == ["A", "B"]


def test_eighty_inputs_and_deep_brackets_need_no_table_and_no_recursion():
    deep = "".join(f"(x{i % 80} {'&|'[i % 2]} " for i in range(20_000)) + "x0" + ")" * 20_000
    network = read(f"wide, {' & '.join(f'x{i}' for i in range(80))}\ndeep, {deep}\n")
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


SPECIES = {"S_1": "A", "S_2": "B", "S_3": "Cκ", "S_4": "In"}
RULES = {
    "S_1": f"<apply><or/><apply><and/>{term('S_2', 1)}{term('S_3', 0)}</apply>{term('S_4', 1)}</apply>",
    "S_2": "<apply><and/><apply><lt/><ci>S_1</ci><ci>S_2_S_1</ci></apply>" + term("S_3", 0) + "</apply>",
    "S_3": f"<apply><xor/>{term('S_3', 1)}{term('S_3', 0)}</apply>",
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_sbml_gives_the_same_network_under_its_readable_names(encoding):
    assert_is_the_plain_network(read(("\n" + sbml(SPECIES, RULES)).encode(encoding), "net.xml"))


def test_any_readable_name_survives_sbml():
    species = {"a": "IL-2 receptor, α", "b": "not", "c": "not", "s0": "s1"}
    assert read(sbml(species, {"a": term("s0", 1)})).names == ["IL-2 receptor, α", "not", "not_c", "s1"]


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
        read(sbml(SPECIES, RULES).replace(old, new))


EXPRESSIONS = st.recursive(
    st.sampled_from(["a", "b", "c", "True", "False"]),
    lambda inner: (
        inner.map("not {}".format)
        | inner.map("({})".format)
        | st.tuples(inner, st.sampled_from([" and ", " or "]), inner).map("".join)
    ),
)


@given(EXPRESSIONS)
def test_an_expression_means_what_it_means_in_python_in_every_form(expression):
    network = read(f"a = a\nb = b\nc = c\nd = {expression}\n")
    network.save("copy.bnet")
    forms = [network, Network.read("copy.bnet"), Network(network.inputs, network.tables)]
    for a, b, c in product((0, 1), repeat=3):
        expected = int(eval(expression, {"a": a, "b": b, "c": c}))
        assert [form.step([a, b, c, 0])[3] for form in forms] == [expected] * 3
        assert kntui.Pair(network, hold={"a": a, "b": b, "c": c}, transient=1).a[3] == expected


PIECES = [
    *'ABc01()&|!~,;=*#`"\t\n []-.:/<',
    " and ",
    "not ",
    "targets,factors\n",
    "κ",
    "\x1b",
    "# A stands for `",
    "\r",
]


@pytest.mark.filterwarnings("ignore::kntui.errors.FileNote")
@given(st.binary() | st.lists(st.sampled_from(PIECES)).map(lambda pieces: ("A," + "".join(pieces)).encode()))
def test_any_bytes_give_a_network_that_can_be_saved_or_one_clean_message(content):
    try:
        network = read(content)
    except InputError as error:
        assert str(error) == printable(str(error))
        return
    state = np.arange(network.n) % 2
    network.save("copy.bnet")
    kntui.theory(network).save("copy.json")
    for copy in (Network.read("copy.bnet"), kntui.load("copy.json").network):
        assert (copy.names, copy.step(state).tolist()) == (network.names, network.step(state).tolist())
