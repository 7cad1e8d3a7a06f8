"""The `Result` that every study returns: columns of numbers, with their scenario, notes and fits."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import repeat
from typing import TYPE_CHECKING, Any, TypedDict, TypeVar

from kntui.scenarios.scenario import Scenario
from kntui.version import __version__

if TYPE_CHECKING:
    from kntui_engine.arrays import Array, Arrays

CELLS_AT_ONCE = 100_000
ALL_ROWS = slice(None)
PARTIAL = "Partial: "
"""The beginning of the note of a result that was exported before its study had finished."""
Setting = dict[str, float]
"""A single value for each parameter that varies."""


class Fit(TypedDict):
    name: str
    at: Setting
    """The setting of the fitted curve. It is empty for a fit over all the curves."""
    value: float
    error: float


@dataclass(frozen=True)
class Details:
    """The base of what a study's charts need beside its columns, such as the curves behind a fit.

    Every field is plain data with a default, so details can be saved as JSON, and a result can do without them.
    """


OwnDetails = TypeVar("OwnDetails", bound=Details)


@dataclass(frozen=True, eq=False)
class Result:
    columns: "Arrays"
    scenario: Scenario
    """The complete scenario, including its seed. Running it again gives the same table."""
    notes: list[str] = field(default_factory=list)
    fits: list[Fit] = field(default_factory=list)
    details: Details = field(default=Details(), repr=False)
    written_by: str = __version__
    corrected: "Result | None" = field(default=None, repr=False)
    """What screens and figures show in place of a result that was read from a file, whose own rows never change."""

    @property
    def as_shown(self) -> "Result":
        return self if self.corrected is None else self.corrected

    @property
    def unfinished(self) -> str:
        """The note that says that the study had not finished, or "" if it had."""
        return next((note for note in self.notes if note.startswith(PARTIAL)), "")

    def details_as(self, kind: type[OwnDetails]) -> OwnDetails:
        return self.details if isinstance(self.details, kind) else kind()

    def where(self, rows: "Array") -> "Result":
        """Return the result with only the rows in which `rows` is True."""
        return Result({name: column[rows] for name, column in self.columns.items()}, self.scenario)

    def __getitem__(self, name: str) -> "Array":
        return self.columns[name]

    def __getattr__(self, name: str) -> "Array":
        if name not in self.__dict__.get("columns", ()):
            raise AttributeError(f"this table has no column {name!r}")
        return self.columns[name]

    def __contains__(self, name: object) -> bool:
        return name in self.columns

    def __iter__(self) -> Iterator[str]:
        return iter(self.columns)

    def __len__(self) -> int:
        """Return the number of rows."""
        return len(next(iter(self.columns.values())))

    def keys(self) -> list[str]:
        """Return the names of the columns."""
        return list(self.columns)

    def rows(self) -> Iterator[dict[str, Any]]:
        """Yield each row as a dict of plain Python values by column name, with None for a missing value."""
        for cells in in_pieces(self):
            yield from map(dict, map(zip, repeat(list(cells)), zip(*cells.values(), strict=True)))


def _plain_values(column: "Array") -> list[Any]:
    values: list[Any] = column.tolist()
    is_complete = column.dtype.kind in "iuf" and math.isfinite(sum(values))
    return values if is_complete else list(map(_existing, values))


def _existing(value: object) -> object:
    missing = value == "" or (isinstance(value, float) and not math.isfinite(value))
    return None if missing else value


def cells_of(result: Result, rows: "slice | Array" = ALL_ROWS) -> dict[str, list[Any]]:
    """Return these rows as a list of plain Python values for each column, with None for a missing value."""
    return {name: _plain_values(column[rows]) for name, column in result.columns.items()}


def in_pieces(result: Result) -> Iterator[dict[str, list[Any]]]:
    """Yield the cells of all rows, in pieces that take little memory."""
    rows_at_once = max(CELLS_AT_ONCE // len(result.columns), 1)
    for start in range(0, len(result), rows_at_once):
        yield cells_of(result, slice(start, start + rows_at_once))


def as_columns(values: Mapping[str, object]) -> "Arrays":
    """Return the values as arrays of equal length. A single value is repeated, and None becomes NaN."""
    import numpy as np  # This import is late because the app needs the Result type before its first frame.

    arrays = [np.atleast_1d(np.asarray(math.nan if value is None else value)) for value in values.values()]
    return dict(zip(values, map(np.array, np.broadcast_arrays(*arrays)), strict=True))
