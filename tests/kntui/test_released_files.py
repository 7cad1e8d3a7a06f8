"""The files that a release saved open completely in every later release, so the samples are never written again."""

import json
from itertools import product

import pytest

import kntui
from tests.paths import DATA

SAVED = DATA / "format-1"
STATES = list(product((0, 1), repeat=5))

pytestmark = pytest.mark.filterwarnings("ignore:.*was written by kntui")


@pytest.mark.parametrize("path", sorted(SAVED.glob("*.json")), ids=lambda path: path.stem)
def test_a_result_opens_whole_and_repeats(path):
    saved = json.loads(path.read_text())
    scenario = kntui.load(path)
    assert scenario == kntui.Scenario(**saved["scenario"])
    command = "run" if path.stem.endswith("history") else saved["scenario"]["study"]
    table = getattr(kntui, command)(scenario)
    # A later version may add quantities to the site statistics.
    if command == "sites":
        assert set(table.quantity) >= {row["quantity"] for row in saved["rows"]}
    else:
        assert len(table) == len(saved["rows"])
    assert set(table.keys()) >= set(saved["rows"][0])
    if saved["version"] == kntui.__version__:
        assert list(table.rows()) == [pytest.approx(row) for row in saved["rows"]]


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
