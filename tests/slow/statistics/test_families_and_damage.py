"""Families and damage agree with an independent plain simulator, and their errors with the scatter between seeds."""

import csv

import numpy as np
import pytest

import kntui
from tests.paths import ROOT

with (ROOT / "tests/data/families.csv").open() as file:
    ROWS = list(csv.DictReader(file))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: ",".join(row.values()))
@pytest.mark.parametrize("realizations", [20, 4096], ids=["single pairs", "lanes"])
def test_a_mean_agrees_with_the_reference(row, realizations):
    *names, _, _, _, _, _ = row
    values = {name: row[name] or None for name in names}
    quantity, seeds = row["quantity"], range(40 if realizations == 20 else 1)
    if quantity == "time":
        tables = [kntui.sweep(**values, y="time", steps=5000, realizations=realizations, seed=seed) for seed in seeds]
    else:
        tables = [kntui.run(**values, steps=int(row["t"]), realizations=realizations, seed=seed) for seed in seeds]
    means = [table[quantity][-1] for table in tables]
    error = tables[0][f"{quantity}_sem"][-1] if len(tables) == 1 else np.std(means, ddof=1) / np.sqrt(len(means))
    assert np.mean(means) == pytest.approx(float(row["mean"]), abs=4 * np.hypot(error, float(row["sem"])))


SMALL = {"n": 60, "q": 0.3, "transient": 10}
ONE_START = {"n": 12, "q": 0.1, "transient": 0, "start": "011010011101,", "flip": 1}


@pytest.mark.parametrize(
    ("study", "column", "values"),
    [
        (kntui.run, "synchronized", SMALL | {"flip": 1, "steps": 6}),
        (kntui.run, "synchronized", ONE_START | {"steps": 6}),
        (kntui.run, "synchronized", {"network": kntui.Pair(n=30, seed=2).network, "q": 0.2, "flip": 2, "steps": 6}),
        (kntui.sweep, "time", SMALL | {"q": 0.45, "y": "time"}),
        (kntui.run, "D", SMALL | {"degrees": "power", "q": 0, "steps": 5}),
        (kntui.run, "D", SMALL | {"k": 5.5, "canalizing": 1, "q": 0, "steps": 5}),
    ],
)
def test_the_stated_error_matches_the_scatter_between_seeds(study, column, values):
    tables = [study(**values, realizations=2048, seed=seed, threads=1) for seed in range(150)]
    scatter = np.std([table[column][-1] for table in tables], ddof=1)
    stated = np.sqrt(np.mean([table[f"{column}_sem"][-1] ** 2 for table in tables]))
    assert scatter / stated == pytest.approx(1, abs=3.5 / np.sqrt(2 * 149))
