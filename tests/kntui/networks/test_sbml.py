"""An SBML-qual file gives the right network, or one clear message."""

import re
from itertools import product

import pytest

import kntui
from kntui import InputError
from kntui.errors import FileNote
from tests.sample_networks import assert_is_the_plain_network, read_network
from tests.sbml import LEVEL_3, apply, ci, has_level, sbml, species, transition

pytestmark = pytest.mark.filterwarnings("error::kntui.errors.FileNote")

PLAIN = sbml(
    [species(f"S{number}", name=name) for number, name in enumerate(["A", "B", "Cκ", "In"])],
    transition(
        ["S0"],
        ["S1", "S2", "S3"],
        apply("or", apply("and", has_level("S1", 1), has_level("S2", 0)), has_level("S3", 1)),
    ),
    transition(["S1"], ["S0", "S2"], apply("and", apply("lt", ci("S0"), ci("S1_S0")), has_level("S2", 0))),
    transition(["S2"], ["S2"], apply("xor", has_level("S2", 1), has_level("S2", 0))),
)
A, B, C = (has_level(id_, 1) for id_ in "ABC")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_sbml_gives_the_same_network_under_its_readable_names(encoding):
    assert_is_the_plain_network(read_network(("\n" + PLAIN).encode(encoding), "net.xml"))


def test_any_readable_name_survives_sbml():
    names = {"a": "IL-2 receptor, α", "b": "not", "c": "not", "d": "xor", "e": "Random", "f": "p53:2", "g": "a+b"}
    network = read_network(sbml([species(id_, name=name) for id_, name in names.items()]))
    assert network.names == ["IL-2 receptor, α", "not", "not_c", "xor", "Random", "p53:2", "a+b"]


@pytest.mark.parametrize("names", [["Gene", "Rule"], ["Source", "Target"], ["targets", "factors"]])
def test_species_with_the_names_of_a_header_keep_their_rules(names):
    network = read_network(sbml(names, transition(names[:1], names[1:], has_level(names[1], 1))))
    assert (network.names, network.step([0, 1]).tolist()) == (names, [1, 1])


@pytest.mark.parametrize(
    ("transitions", "following"),
    [
        ([], lambda a, b, c: [a, b, c]),
        ([transition("C", "A", (0, A), default=1)], lambda a, b, c: [a, b, not a]),
        ([transition("C", "AB", A, B)], lambda a, b, c: [a, b, a or b]),
        ([transition("C", "AB", apply("and", A, B), (0, apply("not", A)))], lambda a, b, c: [a, b, a and b]),
        ([transition("BC", "A", A)], lambda a, b, c: [a, a, a]),
        ([transition("C", "ABC", apply("xor", A, B, C))], lambda a, b, c: [a, b, (a + b + c) % 2]),
        ([transition("C", "A", apply("eq", ci("A"), "<cn>1.0</cn>"))], lambda a, b, c: [a, b, a]),
        ([transition("C", "A", apply("lt", ci("A"), "<cn>2</cn>"))], lambda a, b, c: [a, b, 1]),
        ([transition("C", "", default=1)], lambda a, b, c: [a, b, 1]),
        ([transition("C", "", default=None)], lambda a, b, c: [a, b, c]),
        # CellNOptR writes an empty <apply> for an input, and a doubled <apply> for a single regulator.
        (
            [transition("A", "", "<apply>\n</apply>"), transition("C", "A", f"<apply>{A}</apply>")],
            lambda a, b, c: [a, b, a],
        ),
    ],
)
def test_each_form_of_a_transition_gives_its_rule(transitions, following):
    network = read_network(sbml("ABC", *transitions))
    for state in product((0, 1), repeat=3):
        assert network.step(state).tolist() == following(*state)


def test_a_constant_parameter_stands_for_its_value():
    parameter = '<model><listOfParameters><parameter id="half" value="0.5" constant="true"/></listOfParameters>'
    text = sbml("AB", transition("B", "A", apply("lt", ci("A"), ci("half")))).replace("<model>", parameter)
    assert read_network(text) == read_network("A, A\nB, !A\n")


def test_transitions_that_switch_on_the_same_species_are_joined():
    network = read_network(sbml("ABC", transition("C", "A", A), transition("C", "B", B)))
    assert network == read_network("A, A\nB, B\nC, A | B\n")


@pytest.mark.parametrize(
    ("attributes", "level"),
    [
        ({"constant": "true", "initialLevel": 1}, 1),
        ({"constant": "1", "initialLevel": 0}, 0),
        ({"constant": "true", "initialLevel": 0, "maxLevel": 0}, 0),
        ({"maxLevel": 0}, 0),
        ({"initialLevel": 1}, 1),
        ({"initialLevel": 0}, 0),
    ],
)
def test_a_fixed_species_is_a_constant_that_hold_can_override(attributes, level):
    with pytest.warns(FileNote, match=f"net.bnet: the file fixes A = {level}"):
        network = read_network(sbml([species("A", **attributes), "B"], transition("B", "A", A)))
    assert network == read_network(f"A, {level}\nB, A\n")
    assert kntui.Pair(network, hold={"A": 1 - level}, transient=2).a.tolist() == [1 - level] * 2


def test_a_constant_without_a_level_is_an_input():
    assert read_network(sbml([species("A", constant="true")])).input_names == ["A"]


def test_a_level_that_is_not_used_gets_a_note():
    with pytest.warns(FileNote, match="start values are left out for A"):
        network = read_network(sbml([species("A", initialLevel=1), "B"], transition("A", "B", B)))
    assert network.step([1, 0]).tolist() == [0, 0]


def test_terms_of_many_inputs_are_checked_for_contradictions():
    ids = [f"x{number}" for number in range(60)]
    all_on = apply("and", *map(ci, ids))
    with pytest.raises(InputError, match="both hold in some state"):
        read_network(sbml(ids, transition(["x0"], ids, (0, ci("x1")), all_on)))
    network = read_network(sbml(ids, transition(["x0"], ids, (0, has_level("x1", 0)), all_on)))
    assert network.step([1] * 60)[0] == 1


def _with_rule(*terms, **keywords):
    return sbml("ABC", transition("C", "AB", *terms, **keywords))


UNBOUNDED = [species("A", maxLevel=None), "B"]
FAULTS = {
    "line 2: a DOCTYPE could pull in": PLAIN.replace("<sbml", '<!DOCTYPE x [<!ENTITY e SYSTEM "other.txt">]><sbml'),
    "not valid XML (mismatched tag)": PLAIN.replace("</model>", ""),
    "starts with <html>, not SBML": "<html></html>",
    "no qualitative species": "<sbml><model><listOfSpecies/></model></sbml>",
    "has no qualitative species, so": "<sbml><model><listOfRules><rateRule/></listOfRules></model></sbml>",
    "must hold one model, not 2": PLAIN.replace("</model>", "</model><model/>"),
    "a second <math>": _with_rule(A).replace("</math>", "</math><math/>"),
    "<transition> does not belong in <model>": PLAIN.replace("<model>", "<model><qual:transition/>"),
    "line 5: 'B' has maxLevel '2'; multi-valued": sbml(["A", species("B", maxLevel=2)]),
    "line 4: 'A' has initialLevel '2'; multi-valued": sbml([species("A", maxLevel=None, initialLevel=2)]),
    "'A' has maxLevel 'one'; a level must be 0 or 1": sbml([species("A", maxLevel="one")]),
    "'A' starts above its maxLevel": sbml([species("A", maxLevel=0, initialLevel=1)]),
    "'C' has resultLevel '2'; multi-valued": _with_rule((2, A)),
    "'A' has thresholdLevel '2'; multi-valued": _with_rule(A).replace('thresholdLevel="1"', 'thresholdLevel="2"'),
    "whether 'A' has a level above 1, and multi-valued": sbml(UNBOUNDED, transition("B", "A", has_level("A", 2))),
    "'A' has the transitionEffect 'consumption', so the model is a Petri": _with_rule(A).replace("none", "consumption"),
    "'C' has the transitionEffect 'production'": _with_rule(A).replace("assignmentLevel", "production"),
    "line 8: 'C' has regulators but no function": _with_rule(default=None),
    "'C' has regulators but no function, so its rule is unknown": _with_rule("<apply/>"),
    "'C' must have one default term, not 0": _with_rule(A, default=None),
    "'C' cannot be used: its terms for the levels 0 and 1 both hold": _with_rule(A, (0, B)),
    "'B' is the output of a second transition": sbml("AB", transition("B", "A", A), transition("B", "", default=1)),
    "levels 0 and 1 both hold in": sbml("ABC", transition("C", "A", A), transition("C", "B", (0, B))),
    "'A' is marked constant, but": sbml([species("A", constant="true"), "B"], transition("A", "B", B)),
    "'Z' is not among the species": sbml("AB", transition("Z", "A", A)),
    "the same as another": sbml("AA"),
    "'Z' is not a qualitative species, a threshold or a constant parameter": _with_rule(ci("Z")),
    "the rule of 'C' cannot be used: it uses <plus>": _with_rule(apply("plus", A, B)),
    "<not> has the wrong number of operands, 2": _with_rule(apply("not", A, B)),
    "<apply> has no operator and 2 values": _with_rule(f"<apply>{A}{B}</apply>"),
    "<apply> holds something that does not belong": _with_rule(apply("and", A, "B")),
    "end in <otherwise>": _with_rule(f"<piecewise><piece>{A}{B}</piece></piecewise>"),
    "<functionterm> does not belong in <listOfFunctionTerms>": _with_rule(A).replace("functionTerm", "functionterm"),
    "nested more than 100,000 deep": _with_rule("<apply><not/>" * 100_001 + A + "</apply>" * 100_001),
}


@pytest.mark.parametrize("words", FAULTS)
def test_bad_sbml_gets_one_message_that_names_the_cause(words):
    with pytest.raises(InputError, match=re.escape(words)):
        read_network(FAULTS[words])


@pytest.mark.parametrize("level", ["<cn>1</cn>", ci("B_A")])
@pytest.mark.parametrize(("name", "mirrored", "value"), [("gt", "lt", 0), ("leq", "geq", 1)])
def test_asking_whether_a_level_exceeds_1_is_multi_valued_unless_the_species_is_boolean(name, mirrored, value, level):
    for math in (apply(name, ci("A"), level), apply(mirrored, level, ci("A"))):
        with pytest.raises(InputError, match="whether 'A' has a level above 1, and multi-valued"):
            read_network(sbml(UNBOUNDED, transition("B", "A", math)))
        assert read_network(sbml("AB", transition("B", "A", math))) == read_network(f"A, A\nB, {value}\n")


@pytest.mark.parametrize(
    ("name", "level", "rule"), [("geq", 1, "A"), ("gt", 0, "A"), ("lt", 1, "!A"), ("neq", 1, "!A"), ("geq", 0, "1")]
)
def test_other_comparisons_need_no_max_level(name, level, rule):
    text = sbml(UNBOUNDED, transition("B", "A", apply(name, ci("A"), f"<cn>{level}</cn>")))
    assert read_network(text) == read_network(f"A, A\nB, {rule}\n")


@pytest.mark.parametrize("values", [(ci("A"), "<cn>0</cn>"), ("<cn>0</cn>", ci("A"))])
def test_a_piecewise_passes_on_a_level_that_may_exceed_1(values):
    choice = "<piecewise><piece>{1}{0}</piece><otherwise>{2}</otherwise></piecewise>".format(B, *values)
    rule = transition("B", "A", apply("gt", choice, "<cn>1</cn>"))
    with pytest.raises(InputError, match="whether 'A' has a level above 1"):
        read_network(sbml(UNBOUNDED, rule))
    assert read_network(sbml("AB", rule)) == read_network("A, A\nB, 0\n")


def _with_part(part, package="extra", required="false"):
    """Return the plain network with another part in its model, and with the declaration of another package."""
    declaration = f'xmlns:{package}="{LEVEL_3}/{package}/version1" {package}:required="{required}"'
    return PLAIN.replace("<sbml", f"<sbml {declaration}").replace("<model>", f"<model>{part}")


@pytest.mark.parametrize(
    ("holder", "item"),
    [
        ("listOfInitialAssignments", "initialAssignment"),
        ("listOfFunctionDefinitions", "functionDefinition"),
        ("listOfRules", "assignmentRule"),
        ("listOfRules", "algebraicRule"),
        ("listOfEvents", "event"),
        ("listOfSubmodels", "submodel"),
    ],
)
def test_a_part_that_could_change_the_rules_is_refused_by_name(holder, item):
    with pytest.raises(InputError, match=f"line 3: the <{item}> in <{holder}> could change the rules"):
        read_network(_with_part(f"<{holder}><notes/><{item}/></{holder}>"))


@pytest.mark.parametrize(("package", "required"), [("comp", "true"), ("arrays", "1")])
def test_a_required_package_is_refused_by_name(package, required):
    with pytest.raises(InputError, match=f"line 2: the required package '{package}' could change the rules"):
        read_network(_with_part("", package, required))


@pytest.mark.parametrize(
    "part",
    [
        "<listOfEvents/><listOfRules><notes/></listOfRules>",
        '<listOfCompartments><compartment id="cell"/></listOfCompartments>',
        '<listOfSpecies><species id="ATP"/></listOfSpecies><listOfReactions><reaction id="r"/></listOfReactions>',
        f'<listOfGroups xmlns="{LEVEL_3}/extra/version1"><group/></listOfGroups>',
        f'<e:listOfTransitions xmlns:e="{LEVEL_3}/extra/version1"><e:transition/></e:listOfTransitions>',
        "<extra:listOfGroups><extra:group/></extra:listOfGroups>",
        f"<annotation>{species('Old')}{transition(['S3'], '', default=1)}</annotation>",
    ],
)
def test_a_part_that_cannot_change_the_rules_is_skipped(part):
    assert_is_the_plain_network(read_network(_with_part(part)))


def test_the_package_qual_may_have_any_prefix():
    assert_is_the_plain_network(read_network(PLAIN.replace("qual:", "q:").replace("xmlns:qual", "xmlns:q")))
