"""The table of attractors has a column for each named site, and its details mark the attractors of A and B."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest

import kntui
from kntui.studies.attractors import compute as attractors
from kntui.studies.attractors.fates import as_values, fate_table
from kntui_engine.analysis.attractors import search
from kntui_engine.analysis.attractors.attractor import FoundAttractors
from tests.processes import words_of

TOGGLE = "a, !b\nb, !a\n"
# While all 30 sites are 1, `blink` alternates. A random start almost never has them all 1.
HIDDEN_LOOP = "".join(f"x{i}, x{i} & x{(i + 1) % 30}\n" for i in range(30)) + "blink, x0 & !blink\n"


@pytest.mark.parametrize("most_sites", [26, 0])
def test_the_sites_columns_and_details_cover_the_whole_cycle_although_its_states_are_cut_short(most_sites, monkeypatch):
    monkeypatch.setattr(search, "MOST_SITES", most_sites)
    monkeypatch.setattr(attractors, "LONGEST_CELL", 30)
    network = kntui.Pair(n=11, k=9, seed=3).network
    table = kntui.attractors(network, seed=1)
    assert table.keys() == ["length", "basin", "basin_sem", "states", *network.names, "fate"]
    assert table.states[table.length.argmax()].endswith("...")
    for row, fate in zip(table.rows(), fate_table(table).fates, strict=True):
        cycle = [as_values(row["states"])[0]]
        while len(cycle) < row["length"]:
            cycle.append(network.step(cycle[-1]))
        means = np.mean(cycle, axis=0)
        assert [row[name] for name in network.names] == means.tolist()
        assert fate.values.tolist() == np.where(means % 1, 2, means).tolist()


@pytest.mark.parametrize(("alpha", "loop"), [(1, "1" * 30 + "0 " + "1" * 31), (0.5, "1" * 30 + "*")])
def test_the_attractor_of_a_start_is_listed_although_no_random_start_reached_it(alpha, loop):
    table = kntui.attractors(network=HIDDEN_LOOP, alpha=alpha, start=["1" * 31, "0" * 31], steps=400, seed=1)
    assert table.details.row_of_start == (1, 0)
    assert (table.states[1], table.basin[1]) == (loop, 0)
    assert table.blink[1] == pytest.approx(0.5, abs=0.01)


def test_a_start_whose_fate_is_open_has_no_row():
    table = kntui.attractors(network=TOGGLE, alpha=0.5, start="00,10", seed=1)
    of_a, of_b = table.details.row_of_start
    assert (of_a, table.states[of_b], len(table)) == (None, "10", 2)
    together = kntui.attractors(network=TOGGLE, alpha=1, start="11,10")
    assert [together.states[row] for row in together.details.row_of_start] == ["00 11", "10"]
    assert kntui.attractors(network=TOGGLE, alpha=[0.5, 1], start="11,10").details.row_of_start == (None, None)


def test_the_basin_of_a_fate_is_the_sum_of_its_rows_basins_in_every_case():
    table = kntui.attractors(network="a, !b\nb, !a\nc, c & signal\n", alpha=[1, 0.5, 0.2], seed=1)
    grouped = [fate for fate in fate_table(table).fates if len(fate.rows) > 1]
    assert {fate.setting["alpha"] for fate in grouped} == {1, 0.5, 0.2}
    for fate in grouped:
        assert fate.basin == pytest.approx(table.basin[fate.rows].sum())
        binomial = np.sqrt(fate.basin * (1 - fate.basin) / 4096)
        assert fate.error == pytest.approx(0 if fate.setting["alpha"] == 1 else binomial, rel=0.01)


def test_the_fates_are_numbered_by_their_joint_basins():
    """The largest single basin is that of the smallest fate, so the order of the rows is a cyclic shift of theirs."""
    found = FoundAttractors(np.ones(5, int), np.array([5, 4, 4, 3, 3]), np.zeros((5, 3), np.uint8))
    assert attractors._fate_numbers(found, ["000", "010", "011", "100", "101"], [2]).tolist() == [2, 0, 0, 1, 1]


def test_only_a_synchronous_cycle_of_a_named_network_gets_the_note_about_alpha():
    def has_note(**values):
        return "may vanish with alpha" in " ".join(kntui.attractors(seed=1, **values).notes)

    assert has_note(network=TOGGLE)
    assert not has_note(network=TOGGLE, alpha=0.5)
    assert not has_note(network=TOGGLE, hold="a=1")
    assert not has_note(rule=51, n=3)


def test_sites_that_are_named_like_columns_are_exported_beside_those_columns(cli):
    rules = "basin, 1\nsite_basin, 0\nalpha, 1\nt, 1\nnote, 0\nD, !D\n`=cmd`, 1\nlength, on\n"
    table = kntui.attractors(network=rules, hold="on=0", alpha=[0.5, 1], seed=1)
    for name in ("fates.csv", "fates.json"):
        table.save(name)
    header, *rows = csv.reader(Path("fates.csv").read_text().splitlines())
    sites = ["site_site_basin", "site_basin", "site_alpha", "t", "note", "D", "'=cmd", "site_length", "on"]
    assert header == ["alpha", "length", "basin", "basin_sem", "states", *sites, "fate"]
    assert [row[:3] for row in rows] == [["0.5", "", "1.0"], ["1.0", "2", "1.0"]]
    assert rows[1][5:] == ["1.0", "0.0", "1.0", "1.0", "0.0", "0.5", "1.0", "0.0", "0.0", "2"]
    assert [repr(row["length"]) for row in json.loads(Path("fates.json").read_text())["rows"]] == ["None", "2"]
    assert "note" in cli("attractors fates.json --format table").out.split()
    assert kntui.attractors(network=rules).length.dtype.kind == "i"


def test_a_huge_table_leaves_out_the_sites_columns_and_says_so(monkeypatch):
    monkeypatch.setattr(attractors, "MOST_MEANS", 6)
    table = kntui.attractors(network=TOGGLE, alpha=[0.5, 1], seed=1)
    assert table.keys() == ["alpha", "length", "basin", "basin_sem", "states", "fate"]
    assert attractors.NO_SITE_COLUMNS in table.notes


@pytest.mark.parametrize("name", ["Signal", "it's, odd", "-x"])
def test_the_advice_on_free_inputs_works_and_keeps_the_present_holds(name, cli):
    Path("net.bnet").write_text(f"out, `{name}` & z\n")
    advice = kntui.attractors("net.bnet", hold="z=1").notes[-1]
    outcome = cli(["attractors", "net.bnet", *words_of(advice.partition("as in ")[2]), "--format", "json"])
    held = json.loads(outcome.out)
    assert (held["scenario"]["hold"], len(held["rows"])) == ({name: 1, "z": 1}, 1)
