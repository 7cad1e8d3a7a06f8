import doctest
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas
import pytest

import kntui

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
