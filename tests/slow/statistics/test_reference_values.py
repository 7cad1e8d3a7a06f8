"""The means of an ensemble agree with the values that an independent simulator gave."""

import csv
from itertools import groupby

import numpy as np
import pytest

import kntui
from tests.paths import DATA

NAMES = ("model", "n", "k", "p", "rule", "theta", "coupling", "q", "eta", "transient", "realizations")
with (DATA / "reference.csv").open() as file:
    REFERENCE = [list(rows) for _, rows in groupby(csv.DictReader(file), lambda row: [row[name] for name in NAMES])]


@pytest.mark.parametrize("rows", REFERENCE, ids=lambda rows: "-".join(filter(None, map(rows[0].get, NAMES))))
def test_every_reference_value_agrees_within_four_standard_errors(rows):
    scenario = kntui.Scenario(**{name: rows[0][name] or None for name in NAMES}, seed=1)
    if rows[0]["t_from"] == rows[0]["t_to"]:
        table, positions = kntui.run(scenario, steps=1000), [int(row["t_to"]) for row in rows]
    else:
        # A sweep of four nearby values of q makes the automata use the lane kernel too.
        q = scenario.q + np.arange(4 if scenario.model == "automaton" else 1) * 1e-9
        table, positions = kntui.sweep(scenario, q=q, settle=1000, steps=1000), [0]
    for row, i in zip(rows, positions, strict=True):
        # A sample in which every pair has synchronized states no error.
        assert abs(table.D[i] - float(row["D"])) <= 4 * np.hypot(np.nan_to_num(table.D_sem[i]), float(row["D_sem"]))


with (DATA / "asynchronous.csv").open() as file:
    ASYNCHRONOUS = [
        list(rows) for _, rows in groupby(csv.DictReader(file), lambda row: [row[name] for name in (*NAMES, "alpha")])
    ]


@pytest.mark.parametrize(
    "rows", ASYNCHRONOUS, ids=lambda rows: "-".join(map(rows[0].get, ("n", "theta", "q", "alpha")))
)
def test_every_asynchronous_reference_value_agrees_within_four_standard_errors(rows):
    scenario = kntui.Scenario(**{name: rows[0][name] or None for name in (*NAMES, "alpha")}, seed=1)
    # This many realizations fill the widths of the lane kernel that the exact chain is tested on.
    scenario = scenario.replace(realizations=2048 if scenario.model == "kauffman" else 256)
    for row in rows:
        first, last = int(row["t_from"]), int(row["t_to"])
        if first == last:
            table = kntui.run(scenario, steps=last)
        else:
            table = kntui.sweep(scenario, settle=first - 1, steps=last - first + 1)
        assert abs(table.D[-1] - float(row["D"])) <= 4 * np.hypot(table.D_sem[-1], float(row["D_sem"]))
