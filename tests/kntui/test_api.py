import doctest
import pickle
import re
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas
import pytest

import kntui
from tests.pty_session import Session

PROGRAMS = sorted((Path(__file__).parents[1] / "data" / "programs").glob("*.py"))


@pytest.mark.parametrize("program", PROGRAMS, ids=lambda path: path.stem)
def test_a_program_written_against_a_release_still_runs_beside_the_users_own_engine(program):
    Path("engine.py").write_text("raise SystemExit('this is not the engine of kntui')")
    done = subprocess.run([sys.executable, "-"], input=program.read_text(), capture_output=True, text=True)
    assert done.stdout == "all is well\n", done.stderr


@pytest.mark.parametrize("name", kntui.__all__)
def test_help_explains_each_public_name_and_its_examples_are_right(name):
    text = getattr(kntui, name).__doc__
    assert "Args:" in text or "Attributes:" in text
    names = {name: getattr(kntui, name) for name in kntui.__all__}
    examples = doctest.DocTestParser().get_doctest(text, names, name, None, None)
    assert doctest.DocTestRunner().run(examples).failed == 0


def test_a_table_goes_into_pandas_and_through_pickle():
    table = kntui.theory(q="0:1:7")
    frame = pandas.DataFrame(pickle.loads(pickle.dumps(table)))
    assert (list(frame), len(frame), len(table)) == (table.keys(), 7, 7)
    assert frame["D_annealed"].tolist() == table.D_annealed.tolist()


def test_numpy_integers_count_as_integers():
    assert len(kntui.run(n=np.int32(20), steps=np.uint8(3), threads=np.int64(1), seed=np.uint64(2**63 - 1))) == 4


def test_a_tilde_is_the_home_folder(tmp_path):
    kntui.theory().save("~/a.json")
    assert (tmp_path / "a.json").exists()
    assert kntui.load("~/a.json").study == "theory"


def test_a_pair_is_the_one_of_a_run_and_can_be_steered():
    pair = kntui.Pair("below", n=200)
    run = kntui.run(pair.scenario, steps=5)
    assert (pair.t, np.mean(pair.a != pair.b)) == (0, run.D[0])
    assert pair.advance(5).tolist() == run.D[1:].tolist()
    pair.q, before = 0, pair.b
    pair.advance()
    assert (pair.t, pair.b.tolist()) == (6, pair.network.step(before).tolist())
    with pytest.raises(kntui.InputError, match="q: must be from 0 to 1"):
        pair.q = 2


def test_a_table_prints_as_one_and_keeps_names_as_text():
    long = repr(kntui.run(n=20, steps=100, seed=1)).splitlines()
    assert (long[0].split()[:2], long[7], long[13].split()[0], long[14]) == (["t", "D"], "...", "100", "101 rows")
    table = kntui.network(network="`<b>$x$`, !`<b>$x$`\n", coupled=["<b>$x$"], steps=5)
    assert "<td>&lt;b&gt;$x$</td>" in table._repr_html_()
    assert table.to_pandas()["site"].tolist() == ["<b>$x$"]
    assert table.plot()._repr_png_().startswith(b"\x89PNG")


def test_a_long_call_shows_progress_on_a_terminal_and_ctrl_c_stops_it():
    code = "import kntui\ntry: kntui.sweep(n=50_000, eta=1e-3, steps=10**8)\nexcept KeyboardInterrupt: print('stopped')"
    with Session([sys.executable, "-c", code]) as terminal:
        terminal.expect(r"\[[#-]+\] +\d+%")
        terminal.process.send_signal(signal.SIGINT)
        terminal.expect("stopped")
        assert terminal.process.wait(30) == 0


def test_the_code_of_the_python_page_runs():
    page = (Path(__file__).parents[2] / "docs" / "python.md").read_text()
    names = {}
    exec("".join(re.findall(r"```python\n(.*?)```", page, re.S)), names)
    assert names["free"].min() > names["driven"][-1] == 0
    state = names["pair"].a
    expected = names["network"].step(state).tolist()
    assert names["theirs"].update_network_synchronously(state).tolist() == expected
    assert names["back"].update_network_synchronously(state).tolist() == expected


def test_cases_of_the_critical_search_are_compared_by_their_slopes_and_no_inset_repeats_the_legend():
    def legend(axes):
        return [text.get_text() for text in axes.get_legend().get_texts()] if axes.get_legend() else []

    small = {"n": 4096, "steps": 32, "transient": 10, "realizations": 16, "seed": 1}
    main, *insets = kntui.critical(k=[4, 5], **small).plot().axes
    assert (main.get_ylabel(), legend(main)[:2]) == ("local slope", ["K=4", "K=5"])
    assert not any(map(legend, insets))
    main, slopes, *_ = kntui.critical(k=4, **small).plot().axes
    assert (main.get_ylabel(), legend(slopes)) == ("D", ["mean field 1", "directed percolation 0.159"])
