"""A result as a Python user gets it."""

import os
from pathlib import Path

from kntui.output.saving import save_result
from kntui.studies.result import Result


class Table(Result):
    """The result of a study, as columns of numpy arrays: `table["D"]` or `table.D`.

    A number that does not exist is NaN. `len(table)` counts the rows, and iterating gives the columns' names.

    Attributes:
        columns: The arrays by name.
        scenario: Complete and seeded, so running it again gives this table.
        notes: Sentences on what to keep in mind, such as a theory that does not apply.
        fits: For a scenario with `fit_above`, dicts with `name`, `at`, `value` and `error`.
    """

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the table, replacing the file if there is one.

        Args:
            path: Its extension picks the format: .csv, .json or .txt for the numbers, and .png, .svg or .pdf
                for a figure, which needs matplotlib. The JSON form holds the scenario too.

        Raises:
            InputError: If the extension is unknown, or the file cannot be written there.
        """
        save_result(self, Path(path))
