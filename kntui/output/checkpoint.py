"""A file that keeps a long study's partial sums beside its output, so that the same command can resume the study."""

import glob
import hashlib
import json
import time
import zlib
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from kntui.errors import RunError
from kntui.files.atomic import remove, replacing, short_name
from kntui.scenarios.scenario import Scenario
from kntui.scenarios.writing import as_document
from kntui.version import __version__
from kntui_engine.arrays import Arrays
from kntui_engine.simulate.ensembles.batch import Batch

INTERVAL = 2.0
"""The shortest time between two periodic saves, in seconds."""


class Checkpoint:
    """The saved progress of one study.

    The file's name contains a digest of the version, the command and the scenario, so a study never resumes from the
    checkpoint of a different study.
    """

    def __init__(self, output: Path, study: str, scenario: Scenario, tell: Callable[[str], None]) -> None:
        identity = json.dumps([__version__, study, as_document(scenario, defaults=False)], sort_keys=True)
        self._digest = hashlib.sha256(identity.encode()).hexdigest()
        stem = short_name(output)
        self.path = output.with_name(f"{stem}.{self._digest[:10]}.resume")
        self._tell = tell
        self._due = time.monotonic() + INTERVAL
        self._warned = False
        self._saved = self._read()
        self.scenario = scenario.with_defaults(seed=int(self._saved["seed"])) if self._saved else scenario.seeded()
        for other in output.parent.glob(f"{glob.escape(stem)}.{'?' * 10}.resume"):
            if other != self.path:
                tell(f"{other} is left from another scenario or version; only the command that made it can resume it.")

    def _checksum(self, content: Arrays) -> int:
        """Return a checksum of the study and its arrays. A zip file's own checksums do not notice a lost array."""
        checksum = zlib.crc32(self._digest.encode())
        for name, array in content.items():
            checksum = zlib.crc32(f"{name} {array.dtype} {array.shape}".encode(), checksum)
            checksum = zlib.crc32(np.ascontiguousarray(array).data, checksum)
        return checksum

    def _read(self) -> Arrays:
        try:
            with self.path.open("rb") as file, np.load(file) as archive:
                saved = dict(archive)
            if saved.pop("checksum") != self._checksum(saved):
                raise ValueError("the content has changed")
        except FileNotFoundError:
            return {}
        except Exception:  # The readers of zip files and of arrays raise almost any error on damaged bytes.
            self._tell(f"{self.path} is damaged or belongs to another study, so this one starts afresh.")
            return {}
        self._tell(f"Resuming from {self.path}.")
        return saved

    def restore(self, number: int, batch: Batch) -> None:
        prefix = f"{number}/"
        keys = [key for key in self._saved if key.startswith(prefix)]
        if keys:
            batch.restore({key.removeprefix(prefix): self._saved.pop(key) for key in keys})

    def save_if_due(self, batches: Sequence[Batch]) -> None:
        if time.monotonic() >= self._due:
            self.save(batches)

    def save(self, batches: Sequence[Batch]) -> bool:
        """Write the state of the batches to the file, and return True if that succeeded."""
        started = time.monotonic()
        saved = True
        content = dict(self._saved)  # The saved batches that this run has not reached yet must be kept.
        for number, batch in enumerate(batches):
            content |= {f"{number}/{name}": array for name, array in batch.arrays().items()}
        content["seed"] = np.array(self.scenario.seed)
        content["checksum"] = np.array(self._checksum(content))
        try:
            with replacing(self.path) as file:
                np.savez(file, **content)  # type: ignore[arg-type]
        except RunError as error:
            if not self._warned:
                self._tell(f"{error}. The study goes on, but its progress is not being kept.")
            self._warned = True
            saved = False
        self._due = time.monotonic() + max(INTERVAL, 4 * (time.monotonic() - started))
        return saved

    def discard(self) -> None:
        remove(self.path)
