"""A result as a Python user gets it."""

import os
import warnings
from dataclasses import dataclass

from kntui.output.atomic import user_path
from kntui.output.saving import save_result
from kntui.studies.result import Result
from kntui_engine.arrays import Array


@dataclass(frozen=True, eq=False)
class Table(Result, dict[str, Array]):  # type: ignore[misc]
    """The result of a study, as columns of numpy arrays: `table["D"]` or `table.D`.

    A number that does not exist is NaN. `len(table)` counts the rows, and iterating gives the columns' names.
    `pandas.DataFrame(table)` makes a data frame of it.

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
        return Table, (self.columns, self.scenario, self.notes, self.fits)  # the charts hold on to the whole study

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
