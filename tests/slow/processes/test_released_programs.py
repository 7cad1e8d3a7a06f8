"""Programs that were written against a release still run."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.paths import DATA

PROGRAMS = sorted((DATA / "programs").glob("*.py"))


@pytest.mark.parametrize("program", PROGRAMS, ids=lambda path: path.stem)
def test_a_program_written_against_a_release_still_runs_beside_the_users_own_engine(program):
    Path("engine.py").write_text("raise SystemExit('this is not the engine of kntui')")
    done = subprocess.run([sys.executable, "-"], input=program.read_text(), capture_output=True, text=True)
    assert done.stdout == "all is well\n", done.stderr
