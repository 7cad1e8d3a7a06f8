"""Writing a table as CSV, JSON or aligned text. CSV and JSON are streamed row by row."""

import csv
import json
from collections.abc import Iterable, Mapping, Sequence
from typing import TextIO

from rich.cells import cell_len, set_cell_size

from kntui.columns import COLUMNS
from kntui.errors import printable
from kntui.scenarios.scenario import Scenario
from kntui.scenarios.writing import FORMAT, as_document
from kntui.text.numbers import format_number
from kntui.version import __version__

Value = str | int | float | None
TableRow = Mapping[str, Value]
_WHOLE = [column.name for column in COLUMNS.values() if column.is_whole]


def _with_whole_numbers(row: TableRow) -> TableRow:
    whole = {name: int(value) for name in _WHOLE if isinstance(value := row.get(name), float)}
    return {**row, **whole} if whole else row


def _spreadsheet_safe(value: Value) -> Value:
    """Return the value, with a leading apostrophe if it is text that a spreadsheet would run as a formula."""
    if not isinstance(value, str):
        return value
    text = printable(value)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def write_csv(stream: TextIO, names: Sequence[str], rows: Iterable[TableRow]) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(map(_spreadsheet_safe, names))
    for row in rows:
        writer.writerow(map(_spreadsheet_safe, _with_whole_numbers(row).values()))


def write_json(stream: TextIO, scenario: Scenario | None, rows: Iterable[TableRow], **extras: object) -> None:
    """Write the scenario and the rows as JSON. The rows come last, so a reader of the scenario can stop early."""
    document = None if scenario is None else as_document(scenario)
    head: dict[str, object] = {"format": FORMAT, "version": __version__, "scenario": document}
    head |= {name: value for name, value in extras.items() if value}
    stream.write("{\n")
    for name, value in head.items():
        stream.write(f"  {json.dumps(name)}: {json.dumps(value)},\n")
    stream.write('  "rows": [')
    separator = ""
    for row in rows:
        stream.write(f"{separator}\n    {json.dumps(_with_whole_numbers(row))}")
        separator = ","
    stream.write("\n  ]\n}\n")


def cell_text(value: Value) -> str:
    if isinstance(value, str):
        return printable(value)
    if isinstance(value, int):
        return str(value)
    return format_number(value, digits=6)


def _aligned_column(name: str, rows: Sequence[TableRow]) -> list[str]:
    texts = [printable(name)] + [cell_text(row[name]) for row in rows]
    width = max(map(cell_len, texts))
    if any(isinstance(row[name], str) for row in rows):
        return [set_cell_size(text, width) for text in texts]
    return [text.rjust(width) for text in texts]


def aligned(names: Sequence[str], rows: Sequence[TableRow]) -> list[str]:
    """Return a header line and a line for each row. Numbers are aligned to the right, and text to the left."""
    columns = [_aligned_column(name, rows) for name in names]
    return ["  ".join(column[line] for column in columns).rstrip() for line in range(1 + len(rows))]
