"""A result as a Python user gets it."""

import os
import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING

from kntui.charts.chart import Chart
from kntui.errors import missing_extra
from kntui.files.atomic import user_path
from kntui.output.printed import as_html, as_text
from kntui.output.saving import load_matplotlib, save_result
from kntui.presenters.presenter import charts_of
from kntui.studies.result import Result
from kntui_engine.arrays import Array

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


@dataclass(frozen=True, eq=False, repr=False)
class Table(Result, dict[str, Array]):  # type: ignore[misc]
    """The result of a study, as columns of numpy arrays: `table["D"]` or `table.D`.

    A number that does not exist is NaN. `len(table)` counts the rows, and iterating gives the columns' names.
    It prints as a table, in a notebook too.

    Attributes:
        columns: The arrays by name.
        scenario: Complete and seeded, so running it again gives this table.
        notes: Sentences on what to keep in mind, such as a theory that does not apply.
        fits: For a scenario with `fit_above`, dicts with `name`, `at`, `value` and `error`.
    """

    # pandas takes only a real dict for a set of columns. In all else a table behaves as a Result.
    __eq__ = object.__eq__
    __ne__ = object.__ne__
    __hash__ = object.__hash__  # type: ignore[assignment]

    def __post_init__(self) -> None:
        dict.update(self, self.columns)

    def __setitem__(self, name: str, values: Array) -> None:
        raise TypeError("a Table is frozen; make a dict or a data frame of it first")

    def __reduce__(self) -> tuple[type["Table"], tuple[object, ...]]:
        return Table, (self.columns, self.scenario, self.notes, self.fits, self.details)

    def __repr__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str:
        return as_html(self)

    def to_pandas(self) -> "DataFrame":
        """A data frame with a copy of the columns. It needs pandas."""
        try:
            import pandas
        except ImportError:
            raise missing_extra("to_pandas", "pandas") from None
        return pandas.DataFrame(self.columns)

    def charts(self) -> list[Chart]:
        """Return the data of the charts that `plot` draws."""
        return charts_of(self)

    def plot(self) -> "Figure":
        """The figure that `save` would write. It needs matplotlib."""
        load_matplotlib()
        from kntui.output.figure import figure_of

        figure, notes = figure_of(self)
        for note in notes:
            warnings.warn(note, stacklevel=2)
        return figure

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the table, replacing the file if there is one.

        Args:
            path: Its extension picks the format: .csv, .json or .txt for the numbers, and .png, .svg or .pdf
                for a figure, which needs matplotlib. The JSON form holds the scenario too.

        Raises:
            InputError: If the extension is unknown, or the file cannot be written there.
        """
        for note in save_result(self, user_path(path)):
            warnings.warn(note, stacklevel=2)
