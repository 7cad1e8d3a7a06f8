"""Rules are read in the many ways that people write and save them, and a fault gets a clear message."""

import re
from itertools import product
from pathlib import Path

import pytest

import kntui
from kntui import InputError
from kntui.errors import FileNote, collected_notes
from kntui.networks import limits
from tests.driving import running, shows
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
        "A: B & !Cκ | In\nB : !(A | Cκ)\nCκ: 1\n",
        "Target gene,Boolean rule\nA,B & !Cκ | In\nB,!(A | Cκ)\nCκ,1\n",
        "A;B & !Cκ | In;1,0\nB;!(A | Cκ);1\nCκ;1;1,0\n",
        "A:B&!Cκ|In\nB:!(A|Cκ)\nCκ: 1\n",
        'targets, factors, notes\nA, B & !Cκ | In, "see (1),\nLee, Kim"\nB, !(A | Cκ)\nCκ, 1, 0.5\n',
        "Gene\tRule\tSource\tProbability\nA\tB & !Cκ | In\tLee, 2004\t1\nB\t!(A | Cκ)\t\t1\nCκ\t1\tnot known\n",
        "targets, factors\nA, B & !Cκ | In\ntargets, factors\nB, !(A | Cκ)\nCκ, 1\n",
        "A, (B xor (B & Cκ)) | In\nB, sumis(all(A | Cκ), any(1), 1)\nCκ, A XOR !A\n",
        "A *= {B and not Cκ} or In\nB *= not [A or (Cκ)]\nCκ *= [1]",
        "A ← (B ∧ ¬Cκ) \N{LOGICAL OR} In\n`B` := !!!(A | `Cκ`)\nCκ <- true\n",
    ],
)
def test_each_way_of_writing_rules_gives_the_same_network(text):
    assert_is_the_plain_network(read_network(text))


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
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
        ("B, A 37", "holds the number '37'"),
        ("B, A & | C", "missing between '&' and '|'"),
        ("B, A[-2]", "time delays are not supported; add a site"),
        ("B, timeis(3)", "is a function"),
        ("B, [A & C)", "')' stands where ']' is needed"),
        ("B = A == 1", "cannot read '='"),
        ("B, A, 0.4", "probabilistic networks are not supported; keep one"),
        ("B, A:2", "multi-valued models are not supported; make the model Boolean"),
        ("B:2, A", "multi-valued"),
        ("B = A == 2", "cannot read '='"),
        ("B, maj(A, B, C)", "is a function"),
        ("B, sumis(all(A), any(B), any(A), 1)", "the only function that is supported"),
        ("B, A xor B & A", "xor is mixed with another operator; add brackets"),
        ("B, A | B xor A", "xor is mixed"),
        ("B, A+B", "write 'A or B' if you mean that"),
        ("B, A^B", "write 'A xor B' if you mean that"),
        ("B, A⊕B", "cannot read '⊕'"),
        ("B* = A or Random", "is not drawn again at each step"),
        ("B, A, a note", "if a column of notes follows"),
        ("Model: yeast", "start the line with #"),
        ("B, A + C", "cannot read '+'; write the rule with &"),
        ("B = __import__('os').system('touch ran')", "is a function"),
        ("just words", "start the line with #"),
        ("Growth and division, A", "put an unusual name in backticks"),
        ("B', A", "put an unusual name in backticks"),
        ("B, Cell death", "put a name with spaces in backticks"),
        ("B, Ana's", "put an unusual name in backticks"),
        ("B, A & 5'UTR", "put an unusual name in backticks"),
        ("B, CYC3;2 & A", "put the name in backticks"),
        ("B, A & CYC3;1", "may be part of a name; put that name in backticks"),
        ("B = CYC3;0", "may be part of a name; put that name in backticks"),
        ("Cell death:2, A", "cannot read"),
        ("equation: B *= A", "write a rule like"),
        ("not, A", "cannot be a site's name"),
        pytest.param("B, " + "(" * 10**6, "nested more than 100,000 deep", id="nesting"),
        pytest.param("B, " + "C" * 10**6, "longer than 200 characters", id="name"),
    ],
)
def test_a_fault_gets_its_line_its_cause_and_a_fix(line, words):
    with pytest.raises(InputError, match=f"^net.bnet: line 4: .*{re.escape(words)}"):
        read_network(f"targets, factors\nA, B\n\n{line}\n")
    assert not Path("ran").exists()


@pytest.mark.parametrize(
    "text",
    [
        "source,target\nA,B\nB,A\n",
        "A\tB\t1\nB\tC\t1\n",
        "A, B, 1\n",
        "A;B;+;Lee 2004\nB;C;-1;\n",
        "Gene A,Gene B,1\nGene B,Gene A,1\n",
    ],
)
def test_a_list_of_links_is_not_taken_for_rules(text):
    with pytest.raises(InputError, match="line 1: this is a list of links"):
        read_network(text)


@pytest.mark.parametrize(
    "text",
    [
        "A activates B\nB inhibits C\n",
        "A -> B\nB -> C\n",
        "tf;gene;sign;paper\nA;B;+;Lee 2004\nB;C;-1;\n",
        "A,B\nA,C\n",
        "equation: Ana *= not Bel\nequation: Bel *= Ana\n",
        "fitness: 0.5\nequation: Ana *= not Ana\n",
        "rule: Ana, !Bel\nrule: Bel, Ana\n",
        "notes,rule,gene\nfirst,B,A\n",
        "rule;gene;notes\nB;A;first\n",
    ],
)
def test_other_links_labels_and_columns_are_refused_with_their_line(text):
    with pytest.raises(InputError, match=r"line \d: "):
        read_network(text)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("text", "names", "following"),
    [
        ("targets, factors\nTarget, Factor\nFactor, !Target\n", ["Target", "Factor"], [0, 0]),
        ("Rule, !Gene\nGene, Rule\n", ["Rule", "Gene"], [1, 1]),
        ("Source, Target\nTarget, !Source\n", ["Source", "Target"], [0, 0]),
        ("targets, factors, probabilities\nA, B, 1\nB, A, 1\n", ["A", "B"], [0, 1]),
        ("A\tnot\tB\nB\tnot\tA\n", ["A", "B"], [1, 0]),
        ("xor, xor xor B\nB, xor\n", ["xor", "B"], [1, 1]),
        ("A* = Random\nRandom* = A\n", ["A", "Random"], [0, 1]),
        ("targets;factors\nA;B;1,0\nB;A;1,0\n", ["A", "B"], [0, 1]),
        ("A' = B\nB' = A\n", ["A", "B"], [0, 1]),
        ("Cell, Cell  death\nCell death, Cell\n", ["Cell", "Cell death"], [0, 1]),
        ("CYC3, CYC3;1\nCYC3;1, 1\n", ["CYC3", "CYC3;1"], [0, 1]),
        ("CYC3;1, CYC3;2\nCYC3;2, CYC3;1\n", ["CYC3;1", "CYC3;2"], [0, 1]),
        ("Gene A;!Gene B\nGene B;Gene A\n", ["Gene A", "Gene B"], [1, 1]),
        ("Ana's target, Bel\n", ["Ana's target", "Bel"], [0, 0]),
        ("B = 1\nA* = not B\n", ["B", "A"], [1, 0]),
    ],
)
def test_a_rule_that_resembles_something_else_is_a_rule(text, names, following):
    network = read_network(text)
    assert (network.names, network.step([1, 0]).tolist()) == (names, following)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["Ca2+", "H+Pump", "Cl-", "Na+/K+", "Myc:Max:1C_complex", "Ca^_2+_ion", "जीन", "Ca²⁺"])
@pytest.mark.parametrize(
    "style", ["{0} = ( P )\nP = NOT ( {0} )", "1: {0}* = P\n1: P* = not {0}", "{0}, P\nP, !{0}", "{0}: P\nP: !{0}"]
)
def test_names_are_read_as_other_tools_write_them(style, name):
    network = read_network(style.format(name))
    assert (network.names, network.step([1, 1]).tolist()) == ([name, "P"], [1, 0])


PHRASES = ["Cell death", "Ana's target", "CYC3;1", "5' UTR", "IL 1", "Notch or-gate", "Ana\u2019s", "PIP2;1 mRNA"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", PHRASES)
@pytest.mark.parametrize(
    "style",
    [
        "{0}, P & !{0}\nP, {0}",
        "P = {0}\n{0} = NOT {0} AND P",
        "1:{0}* = (P and not {0})\n2: P *= `{0}`",
        "{0}: P&!{0}\nP: {0}",
        "{0}\tP xor (P & {0})\nP\t{0}",
        'targets,factors,notes\n"{0}","P & !{0}",a note\nP,{0},{0}',
    ],
)
def test_what_stands_before_the_separator_is_a_name_in_every_rule(style, name):
    network = read_network(style.format(name))
    assert sorted(network.names) == sorted([name, "P"])
    for site, p in product((0, 1), repeat=2):
        state = [{name: site, "P": p}[each] for each in network.names]
        assert dict(zip(network.names, network.step(state), strict=True)) == {name: p and not site, "P": site}


@pytest.mark.parametrize("name", PHRASES)
def test_a_name_of_several_words_can_be_held_coupled_started_and_saved(cli, name):
    network = read_network(f"{name}, {name}\nP, !{name}\n")
    network.save("copy.bnet")
    assert kntui.Network.read("copy.bnet") == network
    assert kntui.Pair(network, hold=f"{name}=1", transient=1).a.tolist() == [1, 0]
    pair = kntui.Pair(network, start=f"P=0 {name}=1, {name}=0", coupled=name, q=0, transient=1)
    kntui.theory(pair.scenario).save("copy.json")
    Path("copy.toml").write_text(cli("presets copy.json").out, encoding="utf-8")
    for file in ("copy.toml", "copy.json"):
        copy = kntui.Pair(kntui.load(file))
        assert (copy.scenario.network, copy.scenario.coupled) == (network, (name,))
        assert (copy.a.tolist(), copy.b.tolist()) == ([1, 0], [0, 1])


def test_a_saved_rule_that_ends_like_a_probability_still_opens_with_a_note():
    Path("old.toml").write_text('network = """\nA = !B;1\nB = A\n"""\n')
    with pytest.warns(FileNote, match="may be part of a name"):
        assert kntui.load("old.toml").network.names == ["A", "B"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("equation:Ana *= Bel\n", "remove 'equation:' if it is a prefix"),
        ("f1:Ana = !Bel\nf2:Bel = Ana\n", "remove 'f1:' if it is a prefix"),
        ("rule Ana = not Bel\nrule Bel = Ana\n", "remove 'rule' if it is a prefix"),
        ("1. Ana = not Bel\n2. Bel = Ana\n", "remove '1.' if it is a prefix"),
    ],
)
def test_a_prefix_before_the_rules_is_named(text, words):
    with pytest.raises(InputError, match=re.escape(words)):
        read_network(text)


@pytest.mark.parametrize("start", ["A = 1", "A = 0", "A = B = 1", "A = True", "A = (1, 1, 0.5)"])
def test_a_start_value_is_not_a_rule(start):
    with pytest.warns(FileNote, match="start values are left out"):
        assert read_network(f"{start}\nA* = B\nB* = not A\n") == read_network("A, B\nB, !A\n")


@pytest.mark.parametrize(
    ("text", "notes"),
    [
        ("A = In1+In2\n", ["is part of the name"]),
        ("In = True\nA* = In\n", ["the file fixes In = 1"]),
        ("A,B\nB,A\n", []),
        ("Myc:Max = Myc and Max\nMad:Max = Max\nA = Myc:Mad or Cav1.2 or Myc-Max\n", []),
        ("ch = Notch and NOTCH1 and CH1 and notA\nnotA = ch\n", []),
        ("targets, factors, delay\nA, !A, 2\n", ["the column 'delay' is ignored"]),
        ("Cell death, Stress\nA, !Stress\n", []),
        ("A = Notch and NOTCH1 and mTORC1 and Ca2+ and `notA`\n", []),
    ],
)
def test_text_that_may_not_mean_what_was_intended_gets_a_note(text, notes):
    with collected_notes() as found:
        read_network(text)
    assert len(found) == len(notes)
    assert all(map(re.search, notes, found))


@pytest.mark.parametrize("command", ["run", "sweep", "theory", "sites", "attractors", "network", "presets"])
def test_every_command_prints_the_notes_on_a_file(cli, command):
    Path("typo.txt").write_text("A* = b\nB* = A\n")
    outcome = cli(f"{command} typo.txt" + (" --q 0.5 --steps 4" if command in ("run", "sweep", "sites") else ""))
    assert (outcome.code, outcome.err.count("'b' has no rule")) == (0, 1)


async def test_the_app_shows_the_notes_on_a_file_from_the_picker():
    Path("typo.bnet").write_text("A, b\nB, A\n")
    async with running(paused=True) as (app, pilot):
        await app.action_pick_preset()
        await pilot.press(*"typo.bnet", "enter")
        await shows(app, "'b' has no rule")


@pytest.mark.parametrize(
    ("word", "meaning"),
    [
        ("notBel", "not Bel"),
        ("NOTBel", "not Bel"),
        ("notSignal", "not Signal"),
        ("Bel.Cid", "Bel and Cid"),
        ("Bel+Signal", "Bel or Signal"),
        ("BelANDnotCid", "Bel and not Cid"),
        ("Bel.or.Cid", "Bel or Cid"),
        ("notBelxorCid.Ana", "not Bel xor Cid and Ana"),
    ],
)
def test_part_of_a_rule_never_becomes_an_input(word, meaning):
    text = f"Ana = {word}\nBel = Ana\nCid = Bel\n"
    with pytest.raises(InputError, match=f"line 1: .*'{meaning}' if you mean that, or {re.escape(f'`{word}`')}"):
        read_network(text)
    assert read_network(text.replace(word, f"`{word}`")).input_names == [word]
    Path("saved.toml").write_text(f'format = 1\nnetwork = """\n{text}"""\n')
    with pytest.warns(FileNote):
        assert kntui.load("saved.toml").network.input_names == [word]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("A = Random\n", "not drawn again"),
        ("Gene, Rule\nRule, !Gene\n", "may be a header or the rule of 'Gene'"),
        ("A\tB\nB\tC\n", "may be a rule or a link"),
        ("Yeast model, Li\nA, !A\n", "with # if it is a title"),
        ("In = (1, 1, 0.5)\nA* = In\n", "is not Boolean"),
        ("equation:A *= B\n", "if it is a prefix"),
    ],
)
def test_text_with_two_readings_is_refused_unless_a_release_saved_it(text, words):
    with pytest.raises(InputError, match=words):
        read_network(text)
    Path("saved.toml").write_text(f'format = 1\nnetwork = """\n{text}"""\n')
    with pytest.warns(FileNote, match=words):
        assert kntui.load("saved.toml").network.n > 1


@pytest.mark.filterwarnings("ignore::kntui.errors.FileNote")
@pytest.mark.parametrize(
    ("start", "value"),
    [("In = True", 1), ("In = Other = 0", 0), ("In = 1\nIn = False", 0), ("In = True\nIn* = In and In", 1)],
)
def test_an_input_keeps_its_start_value_unless_it_is_held(start, value):
    network = read_network(f"{start}\nAna* = In\nBel* = Ana and In\n")
    assert kntui.sweep(network, q=0, steps=4, settle=0, transient=3, seed=1).D.tolist() == [0]
    assert kntui.Pair(network, transient=3).a.tolist() == [value] * 3
    assert kntui.Pair(network, transient=3, hold={"In": 1 - value}).b.tolist() == [1 - value] * 3


def test_an_input_that_starts_at_random_stays_free():
    assert read_network("In = Random\nA* = In\n").input_names == ["In"]


def test_backticks_keep_quotes():
    assert read_network('"`a"`", `a`\n').names == ['a"', "a"]


def test_too_many_sites_or_bytes_are_refused():
    with pytest.raises(InputError, match="at most 100,000 sites"):
        read_network("".join(f"s{i}, 1\n" for i in range(limits.SITES_IN_A_FILE + 1)))
    with pytest.raises(InputError, match="at most 32 MiB"):
        read_network(b"#" * (limits.FILE_BYTES + 1))


def test_an_input_that_may_be_a_typo_and_start_values_get_a_note():
    with pytest.warns(FileNote, match="line 2: 'cycd' has no rule, so it is an input. It differs from CycD by case"):
        assert read_network("CycD, Rb\nRb, !cycd\n").input_names == ["cycd"]
    with pytest.warns(FileNote, match="start values are left out"):
        assert read_network("A = B = True\nC = Random\nA* = not B\n").names == ["A", "B"]


def test_eighty_inputs_and_deep_brackets_need_no_table_and_no_recursion():
    deep = "".join(f"(x{i % 80} {'&|'[i % 2]} " for i in range(20_000)) + "x0" + ")" * 20_000
    network = read_network(f"wide, {' & '.join(f'x{i}' for i in range(80))}\ndeep, {deep}\n")
    pair = kntui.Pair(network, hold={f"x{i}": 1 for i in range(80)}, seed=1)
    assert (network.k, pair.a[:2].tolist()) == (80, [1, 1])
    assert kntui.Pair(pair.scenario, hold={f"x{i}": i > 0 for i in range(80)}).a[:2].tolist() == [0, 0]
    with pytest.raises(InputError, match="too many for a table"):
        network.tables  # noqa: B018


async def test_the_inspector_shows_xor():
    Path("parity.bnet").write_text("A, !B xor (A & C)\n")
    async with running("parity.bnet", paused=True, inspect=0) as (app, _):
        await shows(app, r"not B xor \(A and C\)")
