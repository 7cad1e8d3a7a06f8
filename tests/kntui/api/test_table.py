"""A `Table` can be printed, saved, pickled and handed to pandas."""

import pickle

import pandas

import kntui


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
    assert (long[0].split()[:2], long[7], long[13].split()[0], long[14]) == (["t", "D"], "...", "100", "101 rows")
    table = kntui.network(network="`<b>$x$`, !`<b>$x$`\n", coupled=["<b>$x$"], steps=5)
    assert "<td>&lt;b&gt;$x$</td>" in table._repr_html_()
    assert table.to_pandas()["site"].tolist() == ["<b>$x$"]
    assert table.plot()._repr_png_().startswith(b"\x89PNG")
