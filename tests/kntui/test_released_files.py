"""The files that a release saved open completely in every later release, so the samples are never written again."""

import json
from itertools import product
from pathlib import Path

import pytest

import kntui
from kntui.app.pair.reveal import Reveal
from kntui.app.tour.script import read_script
from tests.paths import DATA

SAVED = DATA / "format-1"
RESULTS = sorted(SAVED.glob("*.json"))
STATES = list(product((0, 1), repeat=5))

pytestmark = pytest.mark.filterwarnings("ignore:.*was written by kntui")


@pytest.mark.parametrize("path", RESULTS, ids=lambda path: path.stem)
def test_a_result_opens_with_its_whole_scenario(path):
    assert kntui.load(path) == kntui.Scenario(**json.loads(path.read_text())["scenario"])


@pytest.mark.parametrize("name", ["history.json", "network-history.json", "family-pair.json"])
def test_a_saved_pair_repeats_its_trajectory(name):
    saved = json.loads((SAVED / name).read_text())["rows"]
    assert kntui.run(SAVED / name).D.tolist() == pytest.approx([row["D"] for row in saved])


def test_a_scenario_opens_whole():
    scenario = kntui.load(SAVED / "scenario.toml")
    assert (scenario.title, scenario.rule, scenario.q, scenario.seed) == ("A [saved] scenario", 30, 1 / 3, 5)
    assert (scenario.coupling, scenario.view, scenario.changes[0].kick) == ("drive", "spacetime", 2)


def test_a_scenario_with_rules_keeps_its_held_and_coupled_sites_and_its_start():
    scenario = kntui.load(SAVED / "network-scenario.toml")
    assert (scenario.view, scenario.inspect, scenario.pace, scenario.transient) == ("rows", 1, 2, 2)
    assert dict(scenario.hold) == {"Signal": 1}
    assert list(scenario.coupled) == ["NFκB", "Off switch"]
    pair = kntui.Pair(scenario, transient=0)
    assert (pair.a.tolist(), pair.b.tolist()) == ([0, 0, 0, 1, 1], [1, 1, 0, 0, 1])


def test_an_asynchronous_scenario_keeps_its_alpha_and_the_start_that_names_sites():
    scenario = kntui.load(SAVED / "async-scenario.toml")
    assert (scenario.title, scenario.alpha, scenario.seed) == ("An asynchronous switch", 0.25, 7)
    pair = kntui.Pair(scenario, transient=0)
    assert (pair.a[:2].tolist(), pair.b[:2].tolist()) == ([1, 0], [0, 1])


def test_a_tour_keeps_every_key_of_its_scenes():
    script = read_script(SAVED / "tour.toml")
    first, second, third = script.scenes
    assert (script.title, first.title) == ("A saved talk", "A switch")
    assert first.caption == "The two cells start in opposite states."
    assert (first.reveal, first.until, first.seconds) == (Reveal.DIFFERENCE, 20, 8)
    assert (first.scenario.alpha, first.scenario.q) == (0.25, 0)
    assert (second.changes, second.kick) == ({"q": 0.5}, True)
    assert third.scenario.study == "drivers"


def test_a_tour_keeps_the_panel_that_fills_each_scene():
    scenes = read_script(SAVED / "panels-tour.toml").scenes
    assert [scene.panel for scene in scenes] == ["wiring", "rule", "step", "distance", "theory", "maps"]


def test_a_scenario_keeps_its_plot_of_the_threshold():
    scenario = kntui.load(SAVED / "threshold-scenario.toml")
    assert (scenario.y, scenario.k, scenario.p, scenario.shown_as) == ("q_c", (2, 4), (0.1, 0.5), "theory")


@pytest.mark.parametrize("name", ["network-scenario.toml", "network.json", "attractors.json", "written.bnet"])
def test_saved_rules_keep_their_names_and_their_logic(name):
    network = kntui.load(SAVED / name).network
    assert list(network.names) == ["Signal2", "Off switch", "NFκB", "Memory", "Signal"]
    for state in STATES:
        second, off, factor, memory, signal = state
        assert network.step(state).tolist() == [signal and not off, factor, second or memory, memory > second, signal]


@pytest.mark.parametrize("name", ["arrays-scenario.toml", "arrays.json"])
def test_saved_arrays_keep_their_rows(name):
    network = kntui.load(SAVED / name).network
    assert list(network.names) == ["x", "y", "z"]
    assert [list(row) for row in network.inputs] == [[1, 2], [0], [0, 1, 2]]
    assert [list(row) for row in network.tables] == [[0, 1, 1, 1], [1, 0], [0, 0, 0, 1, 0, 1, 1, 0]]


@pytest.mark.parametrize(
    ("rules", "names", "warning"),
    [("Ana* = Bel or Random", ["Ana", "Bel", "Random"], "not drawn again"), ("A, B, 1", ["A", "B"], "list of links")],
)
def test_rules_that_1_1_misread_and_saved_still_open_with_a_warning(rules, names, warning):
    Path("saved.toml").write_text(f'format = 1\nnetwork = """\n{rules}\n"""\n')
    with pytest.warns(UserWarning, match=warning):
        assert kntui.load("saved.toml").network.names == names
    with pytest.raises(kntui.InputError):
        kntui.Scenario(network=rules + "\n")
