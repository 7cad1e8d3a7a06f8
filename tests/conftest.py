"""The fixtures that all tests share, and the Hypothesis profiles."""

import csv
import io
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from kntui.cli.main import main

pytest.register_assert_rewrite("tests.sample_networks")

settings.register_profile("quick", derandomize=True, database=None, deadline=None, suppress_health_check=HealthCheck)
# The option --hypothesis-profile=fuzz chooses this long run with fresh examples.
settings.register_profile("fuzz", settings.get_profile("quick"), derandomize=False, max_examples=20_000)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def user_folder(tmp_path, monkeypatch):
    """Run each test in a folder of its own, and return its empty folder for the user's presets."""
    from kntui.scenarios.library import user_folder

    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.chdir(tmp_path)
    folder = user_folder()
    assert folder.is_relative_to(tmp_path), "the tests must not touch the real config folder"
    folder.mkdir(parents=True)
    return folder


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def rows(self):
        return list(csv.DictReader(io.StringIO(self.out)))


@pytest.fixture
def cli(capsys):
    """Return a function that runs a command line in this process and gives its `Outcome`."""

    def call(line):
        code = main(line.split() if isinstance(line, str) else line)
        return Outcome(code, *capsys.readouterr())

    return call


@pytest.fixture
def cells():
    """Write a small gene network to a file, and return the file's path."""
    from tests.sample_networks import CELL_RULES

    Path("models").mkdir()
    Path("models/cells.bnet").write_text(CELL_RULES)
    return "models/cells.bnet"
