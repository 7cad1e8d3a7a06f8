"""Writing a table as CSV, JSON or aligned text. CSV and JSON are streamed in pieces of many rows."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import TextIO

from rich.cells import cell_len, set_cell_size

from kntui.columns import COLUMNS
from kntui.errors import printable
from kntui.scenarios.scenario import Scenario
from kntui.scenarios.writing import FORMAT, as_document
from kntui.text.numbers import format_number
from kntui.version import __version__

Value = str | int | float | None
Cells = Mapping[str, Sequence[Value]]
"""The values of some rows, by column name. A missing value is None."""
_BITS: dict[Value, str] = {0.0: "0.0", 1.0: "1.0"}


def _holds_only_numbers(values: Sequence[Value]) -> bool:
    """Judge a column by its first value, since it holds either numbers or text."""
    return type(next((value for value in values if value is not None), 0)) in (int, float)


def _written(name: str, values: Sequence[Value], write: Callable[[Value], str]) -> list[str]:
    """Return `write` of each value. msgspec writes a column of numbers many times faster, with the same precision."""
    import msgspec  # This import is late because the app starts without it.

    if name in COLUMNS and COLUMNS[name].is_whole:
        values = [int(value) if isinstance(value, float) and value.is_integer() else value for value in values]
    # Most columns of a table of attractors hold only 0.0 and 1.0, which are faster to look up than to write.
    if values and type(values[0]) is float:
        with suppress(KeyError):
            return list(map(_BITS.__getitem__, values))
    if values and _holds_only_numbers(values) and '"' not in (numbers := msgspec.json.encode(values).decode()):
        return numbers[1:-1].replace("null", write(None)).split(",")
    return list(map(write, values))


def _lines(cells: Cells, write: Callable[[Value], str], before: list[str], end: str) -> str:
    """Return the text of the rows. Each cell follows its column's text in `before`, and each row ends in `end`."""
    row = [part for text in before for part in (text, "")] + [end]
    parts = row * len(next(iter(cells.values())))
    for number, (name, values) in enumerate(cells.items()):
        parts[2 * number + 1 :: len(row)] = _written(name, values, write)
    return "".join(parts)


def _csv_cell(value: Value) -> str:
    """Return a cell's text, with a leading apostrophe if it is text that a spreadsheet would run as a formula."""
    if not isinstance(value, str):
        return "" if value is None else str(value)
    text = printable(value)
    if text.lstrip().startswith(("=", "+", "-", "@")):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if "," in text or '"' in text else text


def write_csv(stream: TextIO, names: Sequence[str], pieces: Iterable[Cells]) -> None:
    stream.write(",".join(map(_csv_cell, names)) + "\n")
    for cells in pieces:
        stream.write(_lines(cells, _csv_cell, ["", *"," * (len(names) - 1)], "\n"))


def write_json(
    stream: TextIO, scenario: Scenario | None, pieces: Iterable[Cells], details: object = None, **extras: object
) -> None:
    """Write a table as JSON. The long parts come last, so a reader of the scenario can stop early."""
    import msgspec

    document = None if scenario is None else as_document(scenario)
    head: dict[str, object] = {"format": FORMAT, "version": __version__, "scenario": document}
    head |= {name: value for name, value in extras.items() if value}
    stream.write("{\n")
    for name, value in head.items():
        stream.write(f"  {json.dumps(name)}: {json.dumps(value)},\n")
    stream.write('  "rows": [')
    keys: list[str] = []
    for number, cells in enumerate(pieces):
        keys = keys or [f"{json.dumps(name)}: " for name in cells]
        text = _lines(cells, json.dumps, [",\n    {" + keys[0], *(", " + key for key in keys[1:])], "}")
        stream.write(text if number else text.removeprefix(","))
    tail = f',\n  "details": {msgspec.json.encode(details).decode()}' if details else ""
    stream.write(f"\n  ]{tail}\n}}\n")


@lru_cache(maxsize=4096, typed=True)
def cell_text(value: Value) -> str:
    if isinstance(value, str):
        return printable(value)
    if isinstance(value, int):
        return str(value)
    return format_number(value, digits=6)


def _aligned_column(name: str, values: Sequence[Value]) -> list[str]:
    texts = [printable(name), *map(cell_text, values)]
    if _holds_only_numbers(values):
        width = max(cell_len(texts[0]), max(map(len, texts)))
        return [text.rjust(width) for text in texts]
    width = max(map(cell_len, texts))
    return [set_cell_size(text, width) for text in texts]


def aligned(names: Sequence[str], cells: Cells) -> list[str]:
    """Return a header line and a line for each row. Numbers are aligned to the right, and text to the left."""
    columns = [_aligned_column(name, cells[name]) for name in names]
    return ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]
