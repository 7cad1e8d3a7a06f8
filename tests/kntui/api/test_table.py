"""A `Table` can be printed, saved, pickled and handed to pandas."""

import copy
import operator
import pickle
from pathlib import Path

import pandas
import pytest

import kntui
from kntui.registry import STUDIES

CHANGES = {
    "assign": lambda columns: operator.setitem(columns, "q", 0),
    "del": lambda columns: operator.delitem(columns, "q"),
    "|=": lambda columns: operator.ior(columns, {"new": 0}),
    "clear": lambda columns: columns.clear(),
    "pop": lambda columns: columns.pop("q"),
    "popitem": lambda columns: columns.popitem(),
    "setdefault": lambda columns: columns.setdefault("new", 0),
    "update": lambda columns: columns.update(new=0),
}
SMALL = {"n": 12, "steps": 20, "realizations": 8, "seed": 1}
SIZES = {"critical": {"n": 300, "steps": 128, "realizations": 64, "transient": 20, "seed": 1}}


@pytest.mark.parametrize("change", CHANGES.values(), ids=CHANGES)
def test_the_columns_of_a_table_cannot_be_changed_but_those_of_a_dict_made_from_it_can(change):
    table = kntui.theory(q="0:1:3")
    names = table.keys()
    for columns in (table, table.columns, copy.deepcopy(table), copy.deepcopy(table.columns)):
        with pytest.raises(TypeError, match="cannot be changed"):
            change(columns)
    change(dict(table))
    assert table.keys() == [name for name, _ in table.items()] == names


@pytest.mark.parametrize("study", STUDIES)
def test_a_pickled_or_copied_table_draws_the_same_figure(study):
    table = getattr(kntui, study)(**SIZES.get(study, SMALL))
    table.save("original.png")
    # Whatever one of the three ways of copying loses is missing from the last copy.
    duplicate = pickle.loads(pickle.dumps(copy.deepcopy(copy.copy(table))))
    duplicate.save("duplicate.png")
    assert Path("duplicate.png").read_bytes() == Path("original.png").read_bytes()


def test_a_table_goes_into_pandas_and_through_pickle():
    table = kntui.theory(q="0:1:7")
    frame = pandas.DataFrame(pickle.loads(pickle.dumps(table)))
    assert (list(frame), len(frame), len(table)) == (table.keys(), 7, 7)
    assert frame["D_annealed"].tolist() == table.D_annealed.tolist()


def test_a_tilde_is_the_home_folder(tmp_path):
    kntui.theory().save("~/a.json")
    assert (tmp_path / "a.json").exists()
    assert kntui.load("~/a.json").study == "theory"


def test_a_table_prints_as_one_and_keeps_names_as_text():
    long = repr(kntui.run(n=20, steps=100, seed=1)).splitlines()
    assert (long[0].split()[:2], long[20].split()[0], long[21]) == (["t", "D"], "100", "20 of 101 rows")
    table = kntui.network(network="`<b>$x$`, !`<b>$x$`\n", coupled=["<b>$x$"], steps=5)
    assert "<td>&lt;b&gt;$x$</td>" in table._repr_html_()
    assert table.to_pandas()["site"].tolist() == ["<b>$x$"]
    assert table.plot()._repr_png_().startswith(b"\x89PNG")
