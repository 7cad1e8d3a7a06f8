"""A scenario keeps its given network and the names of its sites when it is saved or printed."""

import pickle
from pathlib import Path

import numpy as np

import kntui
from kntui.cli.arguments import parse
from kntui.scenarios.writing import as_toml, command_line
from tests.processes import words_of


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
        assert base.replace(**parse(words_of(command_line(scenario, cells, base))[1:]).overrides) == scenario
