"""A table as CSV, JSON or aligned text. Each is streamed, row by row."""

import csv
import json
from collections.abc import Iterable, Sequence
from typing import Any, TextIO

from kntui.errors import printable
from kntui.scenarios.files import FORMAT, as_document
from kntui.scenarios.scenario import Scenario
from kntui.text.numbers import format_number
from kntui.version import __version__

Row = dict[str, Any]


def _inert(value: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    if not isinstance(value, str):
        return value
    text = printable(value)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def write_csv(stream: TextIO, names: Sequence[str], rows: Iterable[Row]) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(names)
    writer.writerows(map(_inert, row.values()) for row in rows)


def write_json(stream: TextIO, scenario: Scenario | None, rows: Iterable[Row], **extras: Any) -> None:
    """The rows come last, so that a reader who wants only the scenario can stop early."""
    head = {"format": FORMAT, "version": __version__, "scenario": scenario and as_document(scenario)}
    head |= {name: value for name, value in extras.items() if value}
    stream.write("{\n" + "".join(f"  {json.dumps(k)}: {json.dumps(v)},\n" for k, v in head.items()) + '  "rows": [')
    for number, row in enumerate(rows):
        stream.write(("," if number else "") + "\n    " + json.dumps(row))
    stream.write("\n  ]\n}\n")


def cell_text(value: Any) -> str:
    return (
        printable(value)
        if isinstance(value, str)
        else str(value)
        if isinstance(value, int)
        else format_number(value, 6)
    )


def aligned(names: Sequence[str], rows: Sequence[Row]) -> list[str]:
    """A header line and a line for each row. Numbers go right, words left."""
    cells = [list(names), *([cell_text(row[name]) for name in names] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    pads = [str.ljust if any(isinstance(row[name], str) for row in rows) else str.rjust for name in names]
    return [
        "  ".join(pad(text, width) for pad, text, width in zip(pads, line, widths, strict=True)).rstrip()
        for line in cells
    ]
