"""One site's rule."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from kntui_engine.networks.formula import Formula, evaluate, formula_of, table_of


@dataclass(frozen=True)
class Rule:
    """Given as a table or as a formula. A row is the number whose binary digits are the inputs, the first leading."""

    inputs: list[int]
    given_table: list[int] | None = None
    given_formula: Formula = ()

    @cached_property
    def table(self) -> list[int]:
        """It has 2^K entries, so ask only where K is small."""
        return self.given_table or table_of(self.given_formula, self.inputs)

    @property
    def formula(self) -> Formula:
        return self.given_formula or formula_of(self.table, self.inputs)

    def place_value(self, position: int) -> int:
        """Of that input, in a row."""
        return 1 << (len(self.inputs) - 1 - position)

    def outputs(self, rows: Sequence[int]) -> list[int]:
        if self.given_table:
            return [self.given_table[row] for row in rows]
        columns = {}
        for position, site in enumerate(self.inputs):
            place_value = self.place_value(position)
            columns[site] = sum(1 << case for case, row in enumerate(rows) if row & place_value)
        outputs = evaluate(self.given_formula, columns, (1 << len(rows)) - 1)
        return [outputs >> case & 1 for case in range(len(rows))]
