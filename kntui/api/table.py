"""The public `Table`: a study's result, which can print, plot and save itself."""

import os
import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING, NoReturn

from kntui.charts.chart import Chart
from kntui.errors import missing_extra
from kntui.files.atomic import user_path
from kntui.files.sources import check_not_among
from kntui.output.printed import as_html, as_text
from kntui.output.saving import load_matplotlib, save_result
from kntui.results.presenter import charts_of
from kntui.results.result import Result
from kntui_engine.arrays import Array

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


class _FrozenColumns(dict[str, Array]):
    """A dict of columns in which every method that would add, replace or remove a column raises `TypeError`."""

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise TypeError("a Table cannot be changed; change a copy, from dict(table) or table.to_pandas()")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return _FrozenColumns, (dict(self),)


@dataclass(frozen=True, eq=False, repr=False)
class Table(Result, _FrozenColumns):  # type: ignore[misc]
    """The result of a study, as columns of numpy arrays: `table["D"]` or `table.D`.

    A missing number is NaN. `len(table)` counts the rows, and iterating gives the columns' names.
    A `Table` prints as rows and columns, both in a terminal and in a notebook. Adding, replacing or removing a column
    raises `TypeError`; `dict(table)` and `to_pandas()` give copies that allow it.

    Attributes:
        columns: A dict that maps each column's name to its array.
        scenario: The complete scenario, including its seed. Running it again in the same version gives the same
            table.
        notes: Caveats about the result, as sentences. A note may say, for example, that a theory does not apply.
        fits: The fitted exponents, if the scenario sets `fit_above`. Each is a dict of `name`, `at`, `value` and
            `error`.
    """

    _sources: frozenset[str] = frozenset()

    # A Table inherits from dict because pandas accepts only a real dict as a set of columns. It behaves as a Result in
    # every other respect.
    __eq__ = object.__eq__
    __ne__ = object.__ne__
    __hash__ = object.__hash__  # type: ignore[assignment]

    def __post_init__(self) -> None:
        object.__setattr__(self, "columns", _FrozenColumns(self.columns))
        dict.update(self, self.columns)

    def __reduce__(self) -> tuple[type["Table"], tuple[object, ...]]:
        return Table, tuple((vars(self) | {"columns": dict(self.columns)}).values())

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "Table":
        """Return the table that a JSON result holds, with its scenario, notes and fits. Nothing is simulated.

        Raises:
            InputError: The file cannot be read, is damaged, or holds no result.
        """
        from kntui.output.reading import read_result  # This import is late because it loads every study.

        return cls(**vars(read_result(user_path(path))), _sources=frozenset([os.path.realpath(user_path(path))]))

    def __repr__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str:
        return as_html(self)

    def to_pandas(self) -> "DataFrame":
        """Return a data frame with a copy of the columns. This method needs pandas."""
        try:
            import pandas
        except ImportError:
            raise missing_extra("to_pandas", "pandas") from None
        return pandas.DataFrame(self.columns)

    def charts(self) -> list[Chart]:
        """Return the data of the charts that `plot` draws."""
        return charts_of(self)

    def plot(self) -> "Figure":
        """Return the figure that `save` would write. This method needs matplotlib."""
        load_matplotlib()
        from kntui.output.figure import figure_of

        return figure_of(self)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the table, replacing the file if there is one, unless that file was read as input.

        Args:
            path: The file to write. Its extension chooses the format: .csv, .json or .txt for the numbers, and .png,
                .svg or .pdf for a figure, which needs matplotlib. A JSON file holds the scenario too.

        Raises:
            InputError: The extension is unknown, the file was read or cannot be written, or a figure lacks matplotlib.
        """
        check_not_among(self._sources, user_path(path))
        for note in save_result(self, user_path(path)):
            warnings.warn(note, stacklevel=2)
