"""Any MathML keeps its meaning in every saved form, deep rules stay short, and mangled XML raises only `InputError`."""

import operator
import re
from contextlib import suppress
from copy import deepcopy
from itertools import pairwise, product
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kntui
from kntui import InputError, Network
from tests.sample_networks import read_network
from tests.sbml import apply, ci, has_level, sbml, species, transition

IDS = "ABCDEFGHIJ"
COMPARISONS = {
    "eq": operator.eq,
    "neq": operator.ne,
    "lt": operator.lt,
    "leq": operator.le,
    "gt": operator.gt,
    "geq": operator.ge,
}
NUMBERS = {
    "<cn>0</cn>": 0,
    '<cn type="integer"> 1 </cn>': 1,
    "<cn>1.0</cn>": 1,
    "<cn>2</cn>": 2,
    "<cn>-1</cn>": -1,
    '<cn type="rational">1<sep/>2</cn>': 0.5,
    '<cn type="e-notation">10<sep/>-1</cn>': 1,
}
VALUES_OF_NUMBERS = {tuple(ElementTree.fromstring(xml).itertext()): value for xml, value in NUMBERS.items()}


def _piecewise(pieces, otherwise):
    written = "".join(f"<piece>{value}{condition}</piece>" for value, condition in pieces)
    return f"<piecewise>{written}<otherwise>{otherwise}</otherwise></piecewise>"


def _compounds(inner):
    def applied(names, operands, fewest, most):
        lists = st.lists(operands, min_size=fewest, max_size=most)
        return st.builds(lambda name, values: apply(name, *values), st.sampled_from(names), lists)

    level = inner | st.sampled_from(list(NUMBERS))
    return st.one_of(
        applied(["and", "or", "xor"], inner, 0, 4),
        applied(["not"], inner, 1, 1),
        applied(["implies"], inner, 2, 2),
        applied(["neq"], level, 2, 2),
        applied(["eq", "lt", "leq", "gt", "geq"], level, 2, 4),
        st.builds(_piecewise, st.lists(st.tuples(inner, inner), max_size=3), inner),
        inner.map("<semantics>{}<annotation>why</annotation></semantics>".format),
    )


CONDITIONS = st.recursive(st.sampled_from([*map(ci, IDS[:4]), "<true/>", "<false/>"]), _compounds, max_leaves=25)


def value_of(element, levels):
    """Evaluate MathML directly, as its specification defines it."""
    if element.tag == "ci":
        return levels[element.text.strip()]
    if element.tag == "cn":
        return VALUES_OF_NUMBERS[tuple(element.itertext())]
    if element.tag in ("true", "false"):
        return element.tag == "true"
    if element.tag == "semantics":
        return value_of(element[0], levels)
    if element.tag == "piecewise":
        chosen = next(part for part in element if part.tag == "otherwise" or value_of(part[1], levels))
        return value_of(chosen[0], levels)
    name = element[0].tag
    values = [value_of(child, levels) for child in element[1:]]
    if name in COMPARISONS:
        return all(COMPARISONS[name](a, b) for a, b in pairwise(values))
    if name == "implies":
        return not values[0] or values[1]
    return {"and": all(values), "or": any(values), "xor": sum(values) % 2, "not": not any(values)}[name]


def saved_forms(network):
    """Return the network, and its copies that have passed through a .bnet file and through a JSON result."""
    network.save("copy.bnet")
    kntui.theory(network).save("copy.json")
    from_json = kntui.load("copy.json").network
    assert from_json == network
    return [network, Network.read("copy.bnet"), from_json]


@given(CONDITIONS, st.booleans())
def test_a_condition_means_what_a_direct_evaluation_gives(math, is_wide):
    # A rule with few inputs is written to .bnet from its truth table, and a wide rule keeps its structure.
    if is_wide:
        math = apply("and", math, apply("or", "<true/>", *map(ci, IDS)))
    forms = saved_forms(read_network(sbml(IDS, transition("J", IDS, math))))
    tree = ElementTree.fromstring(math)
    for bits in product((0, 1), repeat=4):
        state = [*bits, 0, 1, 0, 1, 0, 1]
        expected = int(value_of(tree, dict(zip(IDS, state, strict=True))))
        assert [form.step(state)[-1] for form in forms] == [expected] * 3


def _nested(depth, wrappers):
    """Return MathML that is `depth` levels deep. Each wrapper is a format string for the inner MathML and a species."""
    halves = [wrappers[level % len(wrappers)].format("@", ci(IDS[level % 9])).split("@") for level in range(depth)]
    return "".join(start for start, _ in reversed(halves)) + ci("J") + "".join(end for _, end in halves)


@pytest.mark.filterwarnings("ignore:.*BoolNet may fail")
@pytest.mark.parametrize("name", ["xor", "eq", "neq"])
def test_a_deep_chain_of_xors_stays_short_in_every_form(name):
    depth = 5001
    network = read_network(sbml(IDS, transition("J", IDS, _nested(depth, [apply(name, "{0}", "{1}")]))))
    forms = saved_forms(network)
    assert max(len(network.text), Path("copy.bnet").stat().st_size) < 25 * depth
    for state in np.random.default_rng(1).integers(0, 2, (20, 10)):
        parity = state[9] + sum(state[level % 9] + (name == "eq") for level in range(depth))
        assert [form.step(state)[-1] for form in forms] == [parity % 2] * 3


@pytest.mark.parametrize(
    "wrapper",
    [
        apply("implies", "{0}", "{1}"),
        apply("eq", "{1}", "{0}", "<true/>"),
        _piecewise([("{1}", "{0}")], ci("A")),
        _piecewise([("{0}", "{1}")], ci("A")),
        _piecewise([(ci("A"), "{1}")], "{0}"),
    ],
)
def test_other_deep_rules_stay_short_too(wrapper):
    assert len(read_network(sbml(IDS, transition("J", IDS, _nested(3000, [wrapper])))).text) < 30 * 3000


def test_a_rule_that_doubles_at_each_level_is_refused():
    with pytest.raises(InputError, match="the rule of 'J' cannot be used: it would be far longer than the file"):
        read_network(sbml(IDS, transition("J", IDS, _nested(60, [apply("leq", "{1}", "{0}", ci("A"))]))))


SOUND = sbml(
    [species("A", constant="true", initialLevel=1), species("B", name="b b"), species("C", maxLevel=None)],
    transition("B", "AC", apply("xor", has_level("A", 1), apply("lt", ci("C"), ci("B_C"))), (0, "<false/>")),
    transition("C", "B", (0, _piecewise([(ci("A"), ci("B"))], '<cn type="rational">0<sep/>2</cn>')), default=1),
)
PIECES = re.findall(r'<[^<>"]*+>|"[^"]*+"|[^<"]++|<', SOUND)
REPLACEMENTS = st.sampled_from([*PIECES, '""', '"2"', '"-1"', '"nan"', '"`"', '"&#x200d;"', "<apply/>", "<math/>"])


@pytest.mark.filterwarnings("ignore::kntui.errors.FileNote")
@given(st.lists(st.tuples(st.sampled_from(range(len(PIECES))), st.just("") | REPLACEMENTS | st.text()), max_size=3))
def test_mangled_text_gives_a_network_or_an_input_error(edits):
    pieces = list(PIECES)
    for position, replacement in edits:
        pieces[position] = replacement
    with suppress(InputError):
        assert read_network("".join(pieces)).n <= 3


@pytest.mark.filterwarnings("ignore::kntui.errors.FileNote")
@given(st.data())
def test_well_formed_xml_of_the_wrong_shape_gives_a_network_or_an_input_error(data):
    root = ElementTree.fromstring(SOUND)
    for _ in range(data.draw(st.integers(1, 3))):
        elements = st.sampled_from(list(root.iter()))
        changed, other = data.draw(elements), data.draw(elements)
        start = data.draw(st.integers(0, len(changed)))
        changed[start : start + data.draw(st.integers(0, 1))] = data.draw(st.sampled_from([[], [deepcopy(other)]]))
    with suppress(InputError):
        assert read_network(ElementTree.tostring(root)).n <= 3
