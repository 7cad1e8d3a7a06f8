"""A saved result opens as it was, without a simulation, and a damaged one gets one message."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import kntui
from kntui.output.report import report
from kntui.studies.attractors.fates import fate_table
from kntui.text.look import Look
from tests.paths import DATA

SAVED = DATA / "format-1"
SMALL = {"n": 30, "steps": 5, "settle": 5, "realizations": 4, "seed": 1}
ODD_NAMES = 'phase = phase and not status\nstatus = not phase\n`t "1"` = not `t "1"` and In\n'
CASES = [
    ("run", SMALL | {"q": [0.1, 0.2]}),
    ("sweep", SMALL | {"q": "0:1:8", "p": "0.1:0.5:8"}),
    ("sweep", SMALL | {"n": [20, 40, 80], "q": 0.1, "y": "gap", "fit_above": 0, "realizations": 256}),
    ("theory", {"k": 4, "q": [0.2, 0.5]}),
    ("theory", {"rule": 22, "theta": [0, 1]}),
    ("theory", {"network": ODD_NAMES}),
    ("sites", SMALL | {"k": [2, 3]}),
    ("network", SMALL),
    ("network", {"network": ODD_NAMES, "steps": 5}),
    ("critical", {"n": 200, "steps": 64, "realizations": 64, "seed": 1}),
    ("attractors", {"network": ODD_NAMES, "alpha": [0.5, 1], "seed": 1}),
    ("attractors", {"network": "A = A\nB = A or not A\n", "alpha": 0.5, "seed": 1}),
    ("attractors", {"n": 200, "steps": 1, "realizations": 1, "k": 6, "seed": 1}),
    ("drivers", {"n": 12, "steps": 20, "realizations": 64, "seed": 1}),
]


def whole_report(table):
    return report(table, Look(), 80, is_whole=True)


def edited(name, edit):
    document = json.loads((SAVED / name).read_text())
    edit(document)
    Path("edited.json").write_text(json.dumps(document))
    return "edited.json"


@pytest.mark.parametrize(("study", "values"), CASES)
def test_a_result_that_is_saved_and_read_is_the_same_and_saves_the_same(study, values, monkeypatch):
    table = getattr(kntui, study)(**values)
    table.save("first.json")
    monkeypatch.setattr("kntui.studies.study.Study.__init__", None)
    read = pickle.loads(pickle.dumps(kntui.Table.read("first.json")))
    assert (read.keys(), read.notes, read.fits, read.details) == (table.keys(), table.notes, table.fits, table.details)
    for name in table:
        np.testing.assert_array_equal(read[name], table[name])
    assert whole_report(read) == whole_report(table)
    read.save("second.json")
    assert Path("second.json").read_text() == Path("first.json").read_text()


@pytest.mark.parametrize("path", sorted(SAVED.glob("*.json")), ids=lambda path: path.stem)
def test_a_released_result_is_shown_and_keeps_its_rows_and_its_version(path, cli):
    saved, again = json.loads(path.read_text()), json.loads(cli(["show", str(path), "--format", "json"]).out)
    assert [again.get(key) for key in ("rows", "version", "notes")] == [
        saved.get(key) for key in ("rows", "version", "notes")
    ]
    assert whole_report(kntui.Table.read(path))


def test_an_old_rings_theory_stays_in_the_rows_but_is_not_drawn():
    def as_ring(document):
        del document["scenario"]["k"], document["scenario"]["p"]
        document["scenario"] |= {"model": "automaton", "rule": 22, "theta": 0}

    def labels(table):
        return {series.label for series in table.charts()[0].series}

    ring = kntui.Table.read(edited("run.json", as_ring))
    assert ring.D_annealed[0] == pytest.approx(0.381966)
    assert labels(kntui.Table.read(SAVED / "run.json")) - labels(ring) == {"annealed"}
    assert "D_annealed, synchronized" in ring.as_shown.notes[0]

    def with_a_fit(document):
        as_ring(document)
        document["fits"] = [{"name": "z", "at": {}, "value": 1.0, "error": 0.1}]

    fitted = kntui.Table.read(edited("sweep.json", with_a_fit))
    assert (len(fitted.fits), fitted.as_shown.fits) == (1, [])


def test_the_old_stable_core_is_shown_as_a_bound():
    table = kntui.Table.read(SAVED / "sites.json")
    assert table.quantity[1] == "stable_core"
    assert "stable core at most" in str(report(table, Look(), 80, is_whole=False))


def test_the_basin_of_an_old_fate_is_that_of_its_rows():
    joint, single = fate_table(kntui.Table.read(SAVED / "fates.json").as_shown).fates
    assert (joint.rows, joint.basin) == ([0, 2], 1 - single.basin)
    assert joint.error == pytest.approx(single.error, rel=0.01)


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda document: document["rows"][2].update(D="0,3"), "$.rows[2].D"),
        (lambda document: document["rows"][2].update(D=[1]), "$.rows[2]"),
        (lambda document: document["rows"][0].pop("t"), "lack the column 't'"),
        (lambda document: [row.pop("D") for row in document["rows"]], "lack 'D'"),
        (lambda document: document["scenario"].update(n=[60, 70]), "different values of n"),
        (lambda document: document["scenario"].update(study="sites"), "lack 'quantity'"),
        (lambda document: document["rows"].clear(), "damaged"),
        (lambda document: document.update(notes="\x1b[2J"), "$.notes"),
        (lambda document: document.update(format=2, rows=0), "upgrade kntui"),
        (lambda document: document.update(scenario=None), 'no "scenario"'),
        (lambda document: document.pop("rows"), "holds no result"),
    ],
)
def test_an_edited_file_gets_one_message_with_the_cause(edit, cause, cli):
    outcome = cli(f"show {edited('run.json', edit)}")
    assert (outcome.code, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert cause in outcome.err


def test_the_order_of_the_keys_plays_no_part():
    document = json.loads((SAVED / "fates.json").read_text())
    rows = [dict(reversed(row.items())) for row in document.pop("rows")]
    Path("turned.json").write_text(json.dumps({"rows": rows} | document))
    assert [fate.rows for fate in fate_table(kntui.Table.read("turned.json").as_shown).fates] == [[0, 2], [1]]


def test_a_truncated_file_says_so(cli):
    Path("cut.json").write_text((SAVED / "run.json").read_text()[:-40])
    assert "truncated" in cli("show cut.json").err


def test_a_file_longer_than_a_scenario_may_be_is_read_whole(monkeypatch):
    monkeypatch.setattr("kntui.scenarios.limits.FILE_BYTES_WITH_NETWORK", 600)
    assert len(kntui.Table.read(SAVED / "run.json")) == 8


def test_text_in_a_file_cannot_command_the_terminal(cli):
    def edit(document):
        document["notes"] = ["\x1b[2J"]
        document["rows"][0] |= {"status": "\x1b[2J", "method": "\x1b[2J"}

    outcome = cli(f"show {edited('directed-drivers.json', edit)}")
    assert "\x1b" not in outcome.out + outcome.err
    lines = whole_report(kntui.Table.read("edited.json"))
    assert "\x1b" not in "".join(text for line in lines for text, _ in line)


def test_a_result_is_not_saved_over_the_file_that_it_came_from(cli):
    kntui.theory().save("t.json")
    with pytest.raises(kntui.InputError, match="was read as input"):
        kntui.Table.read("t.json").save("t.json")
    assert "was read as input" in cli("show t.json -o t.json").err
