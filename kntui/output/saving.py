"""Chooses a file's format and writes a table in it."""

import io
import os
from importlib.util import find_spec
from pathlib import Path
from typing import TextIO

from kntui.errors import InputError, missing_extra
from kntui.output.atomic import check_writable, replacing
from kntui.output.formats import aligned, write_csv, write_json
from kntui.studies.table import Table

TEXT_FORMATS = {".csv": "csv", ".json": "json", ".txt": "table"}
PICTURES = {".png": "png", ".svg": "svg", ".pdf": "pdf"}


def checked_format(path: Path, asked: str | None = None, pictures: bool = True) -> str:
    """The format to write, once it is clear that the file can be written in it."""
    check_writable(path)
    known = TEXT_FORMATS | (PICTURES if pictures else {})
    implied = known.get(path.suffix.lower())
    if implied and asked and implied != asked:
        raise InputError(f"{path} does not match --format {asked}; drop the flag or change the extension")
    if not (chosen := implied or asked):
        raise InputError(f"cannot tell the format of {path}; end its name in {', '.join(known)}")
    if chosen in PICTURES.values() and not find_spec("matplotlib"):
        raise missing_extra("A picture", "matplotlib", "figures")
    return chosen


def write_table(table: Table, stream: TextIO, format_: str) -> None:
    if format_ == "csv":
        write_csv(stream, table.keys(), table.rows())
    elif format_ == "json":
        write_json(stream, table.scenario, table.rows(), notes=table.notes, fits=table.fits)
    else:
        stream.writelines(line.replace("–", "-") + "\n" for line in aligned(table.keys(), list(table.rows())))


def save_table(table: Table, path: str | os.PathLike[str], format_: str | None = None) -> None:
    format_ = format_ or checked_format(Path(path))
    with replacing(Path(path)) as file:
        if format_ in PICTURES.values():
            from kntui.output.figure import draw_figure

            draw_figure(table, file, format_)
        else:
            stream = io.TextIOWrapper(file, "utf-8", newline="")
            write_table(table, stream, format_)
            stream.detach()
