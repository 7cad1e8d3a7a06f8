"""The one result type."""

import math
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from kntui.scenarios.scenario import Scenario

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from kntui.charts.chart import Chart

CHUNK = 10_000


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of numpy arrays: `table["D"]` or `table.D`. A number that does not exist is NaN."""

    columns: "dict[str, NDArray[Any]]"
    scenario: Scenario | None = None
    """Complete and seeded: running it again gives this table."""
    notes: list[str] = field(default_factory=list)
    fits: list[dict[str, Any]] = field(default_factory=list)
    charts: "Callable[[], list[Chart]]" = field(default=list, repr=False)
    """Makes the main chart, then any insets."""

    def __getitem__(self, name: str) -> "NDArray[Any]":
        return self.columns[name]

    def __getattr__(self, name: str) -> "NDArray[Any]":
        if name not in self.__dict__.get("columns", ()):
            raise AttributeError(f"this table has no column {name!r}")
        return self.columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.columns)

    def __len__(self) -> int:
        """The number of rows."""
        return len(next(iter(self.columns.values())))

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"charts": list}  # the charts hold on to the whole study

    def keys(self) -> list[str]:
        return list(self.columns)

    def rows(self) -> Iterator[dict[str, Any]]:
        """Plain Python values, with None for what does not exist."""
        for start in range(0, len(self), CHUNK):
            parts = [column[start : start + CHUNK].tolist() for column in self.columns.values()]
            for values in zip(*parts, strict=True):
                yield {name: _existing(value) for name, value in zip(self.columns, values, strict=True)}

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write csv, json, txt, png, svg or pdf, by the extension, replacing the file if there is one."""
        from kntui.output.saving import save_table

        save_table(self, path)


def _existing(value: Any) -> Any:
    return None if value == "" or (isinstance(value, float) and not math.isfinite(value)) else value


def stacked(parts: Sequence[Mapping[str, Any]]) -> "dict[str, NDArray[Any]]":
    """Parts one below the other. Within a part, single values are repeated; None becomes NaN."""
    import numpy as np

    blocks = [
        np.broadcast_arrays(*(np.atleast_1d(math.nan if value is None else value) for value in part.values()))
        for part in parts
    ]
    return {name: np.concatenate([block[i] for block in blocks]) for i, name in enumerate(parts[0])}
