"""A network of one's own in scenarios, in the commands and in the app."""

import pickle
import shlex
from pathlib import Path

import numpy as np
import pytest

import kntui
from kntui import InputError, Network
from kntui.cli.arguments import parse
from kntui.scenarios.writing import as_toml, command_line
from tests.driving import running, shows, stop_at, text, until

RULES = "Gata1, Gata1 & !Pu1 | Signal\nPu1, !Gata1\n`=cmd, [b]`, Pu1\n"


@pytest.fixture
def cells():
    Path("models").mkdir()
    Path("models/cells.bnet").write_text(RULES)
    return "models/cells.bnet"


def test_a_scenario_finds_its_network_beside_it_and_keeps_the_rules_when_saved(cells):
    Path("models/mine.toml").write_text('network = "cells.bnet"\nhold = { Signal = 0 }\ncoupled = ["Pu1"]\nseed = 2\n')
    first = kntui.run("models/mine.toml", steps=20, realizations=50, eta=0.1)
    first.save("result.json")
    Path("saved.toml").write_text(as_toml(first.scenario))
    Path(cells).write_text("Gata1, 1\n")
    for source in ("result.json", "saved.toml", pickle.loads(pickle.dumps(first.scenario))):
        np.testing.assert_array_equal(kntui.run(source).D, first.D)
    assert np.isnan(first.D_annealed).all()


def test_a_long_network_survives_in_both_kinds_of_file():
    rules = "".join(f"site_number_{i}, !site_number_{i + 1} # [[[[[[[[[[\n" for i in range(25_000))
    table = kntui.run(network=rules, steps=1, transient=0)
    table.save("long.json")
    Path("long.toml").write_text(as_toml(table.scenario))
    assert kntui.load("long.json").network == kntui.load("long.toml").network == table.scenario.network


def test_names_survive_a_command_line(cells):
    base = kntui.load(cells, coupled="Pu1")
    for coupled in (["=cmd, [b]", "Pu1"], [], "all"):
        scenario = base.replace(coupled=coupled, hold={"=cmd, [b]": 1})
        assert base.replace(**parse(shlex.split(command_line(scenario, cells, base))[1:]).overrides) == scenario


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
    assert "keep their value: Signal" in outcome.err


def test_the_network_of_a_random_model_is_the_one_that_the_app_shows(cli):
    assert cli("network below --n 50 -o drawn.bnet").code == 0
    pair = kntui.Pair("below", n=50, q=0, transient=0)
    following = Network.read("drawn.bnet").step(pair.a)
    pair.advance(1)
    assert following.tolist() == pair.a.tolist()
    options = {"n": 50, "eta": 0.01, "realizations": 1}
    assert kntui.network("below", **options).D.mean() == pytest.approx(kntui.sweep("below", **options).D[0])


def test_an_edit_to_a_networks_arrays_reaches_it_and_not_an_earlier_scenario():
    network = Network([[0]], [[0, 1]])
    scenario = kntui.Scenario(network=network)
    network.tables[0] = [1, 0]
    assert (network.step([1])[0], scenario.network.step([1])[0]) == (0, 1)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (([[0], [0, 1]], [[0, 1], [0, 1]]), "site 1 has 2 inputs, so its table must have 2.2 entries"),
        (([[2], [0]], [[0, 1]] * 2), "from 0 to 1"),
        (([0, 1], [[0, 1]] * 2), "a row of numbers for each site"),
        (([[0], [0]], [[0, 1]] * 2, ["a", "a"]), "used twice"),
        (([[0], [0]], [[0, 1]] * 2, ["a"]), "list of 2 names"),
    ],
)
def test_bad_arrays_are_named(arguments, words):
    with pytest.raises(InputError, match=words):
        Network(*arguments)


async def test_the_screen_of_a_gene_network(snapshot):
    async with running("myeloid", (80, 24), paused=True) as (app, pilot):
        await stop_at(app, pilot, 3)
        await pilot.press("slash", *"pu", "enter")
        await shows(app, "◆ Pu1")
        await pilot.pause()
        assert text(app) == snapshot


async def test_the_inspector_holds_a_site_and_changes_the_coupled_set():
    async with running("myeloid", paused=True, inspect=1) as (app, pilot):
        await pilot.press("h", "h")
        await shows(app, "(?s)held at 1.*Gata1=1")
        await pilot.press("h", "o")
        await shows(app, "not coupled")
        assert (app.live.scenario.hold, app.live.scenario.coupled) == ((), ("Eklf", "Pu1"))
        await pilot.press("O")
        assert (app.live.scenario.coupled, app.live.scenario.seed) == (("Gata1",), 1195)
        await pilot.press("escape", "c")
        await until(lambda: any("no critical point" in note.message for note in app._notifications))


async def test_the_picker_opens_a_file_whose_rows_scroll_and_whose_names_stay_text(cells):
    Path(cells).write_text(RULES + "".join(f"g{i}, g{i + 1}\n" for i in range(60)) + "last, PU1\n")
    async with running(size=(80, 24), paused=True) as (app, pilot):
        await pilot.press("p", *"mod")
        await pilot.press("up", "enter", "enter")
        await until(lambda: any("only by case" in note.message for note in app._notifications))
        app.clear_notifications()
        await shows(app, r"(?s)=cmd, \[b\].*1-11 of 67")
        await pilot.press("down")
        await shows(app, "6-16 of 67")
        await pilot.press("slash", *"last", "enter")
        await shows(app, "(?s)becomes PU1.*last *◆")
