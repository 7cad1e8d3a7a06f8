"""Any input gives a scenario or an `InputError`, and any scenario survives saving."""

import io
import math
import pickle
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import kntui
from kntui import InputError, Scenario
from kntui.cli.arguments import COMMANDS, parse
from kntui.errors import printable
from kntui.output.formats import write_json
from kntui.scenarios.kinds import Choice, Number, PositiveProbability, Text
from kntui.scenarios.library import preset_paths
from kntui.scenarios.parameters import MODEL_PARAMETERS, PARAMETERS, PHYSICAL
from kntui.scenarios.writing import as_toml, command_line
from kntui_engine.models.registry import MODELS
from tests.paths import DATA
from tests.processes import words_of
from tests.strategies import ANY_TEXT

pytestmark = pytest.mark.filterwarnings("ignore::kntui.errors.FileNote")

SAMPLES = [path.read_bytes() for path in preset_paths().values()]
SAMPLES += [path.read_bytes() for path in sorted(DATA.glob("format-*/*"))]
PIECES = [*"0123456789.,:/^-+e_ []{}\"'=#\n\\", "**", "inf", "nan", "1e300", "9" * 40, "true", "²", "−", "\u0663"]
NUMBER_LIKE = st.lists(st.sampled_from(PIECES), max_size=10).map("".join)
KEYS = st.sampled_from([*PARAMETERS, "η", "N", "format", "scenario", "version", "rows", "t", "kick"])
ANY_VALUE = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.fractions() | st.binary() | ANY_TEXT | NUMBER_LIKE,
    lambda inner: st.lists(inner) | st.tuples(inner) | st.tuples(inner, inner) | st.dictionaries(KEYS, inner),
    max_leaves=6,
)


@st.composite
def damaged_files(draw):
    content = draw(st.sampled_from(SAMPLES))
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, min(len(content), 900)))
        new = draw(st.binary(max_size=4) | (NUMBER_LIKE | KEYS).map(str.encode))
        content = content[:start] + new + content[start + draw(st.integers(0, 12)) :]
    return content


@st.composite
def typed_files(draw):
    lines = draw(st.lists(st.tuples(KEYS, NUMBER_LIKE | st.text()).map(" = ".join), max_size=4))
    return "\n".join(lines).encode(draw(st.sampled_from(["utf-8", "utf-16", "cp1252", "cp932"])), "replace")


def values_of(parameter):
    if isinstance(parameter, Choice):
        return st.sampled_from(parameter.choices)
    if isinstance(parameter, Text):
        return ANY_TEXT
    low = math.ulp(0) if isinstance(parameter, PositiveProbability) else parameter.low
    one = (st.integers if parameter.whole else st.floats)(low, parameter.high)
    one = {"k": st.floats(1.001, 6) | st.integers(2, 6), "flip": st.integers(1, 9)}.get(parameter.name, one)
    one = st.integers(9, parameter.high) if parameter.name == "n" else one
    longest = 5 if parameter.name == "q" else 3  # Longer lists could make too many series.
    return one | st.lists(one, min_size=2, max_size=longest, unique=True) if parameter.lists else one


@st.composite
def scenarios(draw):
    model = MODELS[draw(st.sampled_from(["kauffman", "automaton"]))]
    optional = {
        name: values_of(parameter)
        for name, parameter in PARAMETERS.items()
        if isinstance(parameter, Number | Choice | Text)
        and (name in model.parameters() or name not in {"model", *MODEL_PARAMETERS})
    }
    change = {"t": st.integers(0, 10**9), "q": st.floats(0, 1), "eta": st.floats(0, 1), "kick": st.integers(0, 10**7)}
    optional["changes"] = st.lists(st.fixed_dictionaries(change | {"coupling": optional["coupling"]}), max_size=3)
    scenario = Scenario(model=model.name, **draw(st.fixed_dictionaries({}, optional=optional)))
    if draw(st.booleans()):
        scenario = scenario.replace(realizations_at={scenario.values("n")[0]: draw(st.integers(1, 10**9))})
    return scenario


def assert_one_clean_line(error):
    assert str(error) == printable(str(error)) != ""


def loaded(content, name="any.toml"):
    Path(name).write_bytes(content)
    return kntui.load(Path(name))


def assert_same(scenario, other, names=PARAMETERS):
    assert {name: getattr(other, name) for name in names} == {name: getattr(scenario, name) for name in names}


@given(st.binary() | damaged_files() | typed_files(), st.sampled_from(["any.toml", "any.json"]))
def test_any_bytes_give_a_scenario_that_can_be_saved_or_one_clean_message(content, name):
    try:
        scenario = loaded(content, name)
    except InputError as error:
        assert_one_clean_line(error)
    else:
        assert_same(scenario, loaded(as_toml(scenario).encode()))


@given(st.dictionaries(KEYS | ANY_TEXT, ANY_VALUE, max_size=2))
def test_any_values_give_a_scenario_or_one_clean_message(values):
    try:
        assert Scenario(**values).cases()[0].spec().n >= 1
    except InputError as error:
        assert_one_clean_line(error)


@given(st.lists(KEYS.map("--{}".format) | st.sampled_from([*COMMANDS, "-o", "--fps"]) | NUMBER_LIKE | ANY_TEXT))
def test_any_words_give_arguments_or_one_clean_message(words):
    try:
        with suppress(SystemExit):  # The flag --help exits.
            arguments = parse(words)
            kntui.load(arguments.source or "sync", **arguments.overrides)
    except InputError as error:
        assert_one_clean_line(error)


@given(scenarios())
def test_any_scenario_survives_toml_json_and_pickle(scenario):
    assert_same(scenario, loaded(as_toml(scenario).encode()))
    write_json(result := io.StringIO(), scenario, [])
    assert_same(scenario, loaded(result.getvalue().encode(), "any.json"))
    assert pickle.loads(pickle.dumps(scenario)) == scenario


@given(scenarios())
def test_any_scenario_survives_as_a_command_line(scenario):
    arguments = parse(words_of(command_line(scenario, "sync", Scenario()))[1:])
    assert_same(scenario, Scenario(**arguments.overrides), [parameter.name for parameter in PHYSICAL])
