"""The folders that tests read from, so that no test depends on its own place in the tree."""

from pathlib import Path

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"
