"""A `Scenario` reads values as people type them, refuses bad values and can be copied with changes."""

import json
import pickle

import pytest

import kntui
from kntui import InputError, Scenario
from kntui.cli.arguments import parse
from kntui.scenarios.writing import command_line
from tests.processes import words_of


def test_an_override_drops_the_claims_that_it_may_have_made_false(cli):
    kept = json.loads(cli("run sync --steps 1 --realizations 2 --format json").out)["scenario"]
    edited = json.loads(cli("run sync --steps 1 --q 0.1 --format json").out)["scenario"]
    assert (kept["title"], kept["description"]) == (kntui.load("sync").title, kntui.load("sync").description)
    assert (edited["title"], edited.get("description")) == (f'Edited from "{kept["title"]}"', None)
    assert kntui.load("sync", q=0.1, description="mine").description == "mine"


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("q", "1/3", 1 / 3),
        ("q", " .29 ", 0.29),
        ("eta", "10^-4", 1e-4),
        ("n", "10_000", 10_000),
        ("n", "2^14", 16_384),
        ("n", "1e4", 10_000),
        ("n", "64,128", (64, 128)),
        ("q", "0.25,0.29", (0.25, 0.29)),
        ("q", "0,0.5,1", (0, 0.5, 1)),
        ("eta", "0,1e-4", (0, 1e-4)),
        ("q", "0:0.3:4", (0, 0.1, 0.2, 0.3)),
        ("seed", "9007199254740993", 2**53 + 1),
    ],
)
def test_numbers_as_people_type_them(name, text, value):
    assert getattr(Scenario(**{name: text}), name) == value


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"q": "0,29"}, "decimal comma; write 0.29"),
        ({"q": "0,1"}, "decimal comma"),
        ({"q": "0:0,5:11"}, "decimal comma"),
        ({"n": "16,384"}, "write 16384"),
        ({"n": "1.000"}, "write 1000"),
        ({"q": "nan"}, "not a number"),
        ({"q": float("inf")}, "not a number"),
        ({"n": True}, "'true' is not a number"),
        ({"q": 1.5}, "from 0 to 1, not 1.5"),
        ({"n": 2.5}, "whole number"),
        ({"q": "1/0"}, "divides by zero"),
        ({"n": "2^9999999999"}, "too large"),
        ({"eta": "1e-999"}, "too small"),
        ({"q": "0:1:1e12"}, "from 2 to 10000"),
        ({"q": [0.1, 0.1]}, "twice"),
        ({"steps": "10, 20"}, "one value"),
        ({"q": "0:1:1000", "p": "0:1:1000"}, "points in all"),
        ({"rule": 22, "k": 3}, "k does not belong to the automaton model"),
        ({"theta": 0.5}, "theta does not belong to the kauffman model"),
        ({"realisations": 3}, "Did you mean 'realizations'"),
        ({"noise": 0.1}, "Did you mean 'eta'"),
        ({"coupling": "drvie"}, "Did you mean 'drive'"),
        ({"n": 5, "N": 6}, "n is given twice"),
    ],
)
def test_a_bad_value_names_its_cause(values, message):
    with pytest.raises(InputError, match=message):
        Scenario(**values)


def test_a_scenario_is_frozen_and_changing_the_model_drops_the_old_parameters():
    scenario = Scenario(k=4, q=0.1)
    with pytest.raises(AttributeError):
        scenario.q = 0.2
    assert scenario.replace(rule=30) == Scenario(rule=30, q=0.1) == pickle.loads(pickle.dumps(Scenario(rule=30, q=0.1)))


@pytest.mark.parametrize(
    "changes", [{"q": 1 / 3}, {"rule": 30, "theta": 0.1}, {"q": [0, 1], "n": [1, 100]}, {"q": "0:1:7"}]
)
def test_the_printed_command_line_gives_the_scenario_again(changes):
    base = kntui.load("frozen")
    arguments = parse(words_of(command_line(base.replace(**changes), "frozen", base))[1:])
    assert kntui.load(arguments.source, **arguments.overrides) == base.replace(**changes)


def test_a_new_number_of_realizations_applies_to_every_size():
    scenario = Scenario(n=[100, 200], realizations=50, realizations_at={"200": 10})
    assert [case.realizations for case in scenario.replace(q=0.1).cases()] == [50, 10]
    assert [case.realizations for case in scenario.replace(realizations=3).cases()] == [3, 3]
