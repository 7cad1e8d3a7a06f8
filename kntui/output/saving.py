"""Choosing the format of an output file, and writing a result in that format."""

import codecs
import io
from collections.abc import Iterable
from importlib import import_module
from importlib.util import find_spec
from itertools import chain
from pathlib import Path
from typing import TextIO, cast

from kntui.errors import InputError, missing_extra
from kntui.files.atomic import check_writable, is_stream, replacing
from kntui.output.formats import aligned, write_csv, write_json
from kntui.results.result import Result, cells_of, in_pieces

TEXT_FORMATS = {".csv": "csv", ".json": "json", ".txt": "table"}
PICTURES = {".png": "png", ".svg": "svg", ".pdf": "pdf"}


def _require_matplotlib() -> None:
    if not find_spec("matplotlib"):
        raise missing_extra("A picture", "matplotlib")


def checked_format(path: Path, asked: str | None = None, pictures: bool = True) -> str:
    """Return the format in which to write the file, after checking that it can be written in that format."""
    check_writable(path)
    known = TEXT_FORMATS | PICTURES if pictures else TEXT_FORMATS
    implied = known.get(path.suffix.lower())
    if implied and asked and implied != asked:
        raise InputError(f"{path} does not match --format {asked}; drop the flag or change the extension")
    chosen = implied or asked
    if chosen is None:
        raise InputError(f"cannot tell the format of {path}; end its name in {', '.join(known)}")
    if chosen in PICTURES.values():
        _require_matplotlib()
    return chosen


def write_result(result: Result, stream: TextIO, format_: str) -> None:
    if format_ == "csv":
        write_csv(stream, result.keys(), in_pieces(result))
    elif format_ == "json":
        details = None if result.details == type(result.details)() else result.details
        head = {"version": result.written_by, "notes": result.notes, "fits": result.fits}
        write_json(stream, result.scenario, in_pieces(result), details, **head, columns=not result and result.keys())
    else:
        stream.write("\n".join(aligned(result.keys(), cells_of(result))).replace("–", "-") + "\n")


def load_matplotlib() -> None:
    """Import matplotlib, which is loaded only on demand because it is optional and slow to import."""
    _require_matplotlib()
    try:
        import_module("matplotlib")
    except ValueError as error:
        raise InputError(f"matplotlib cannot start ({error}); check MPLBACKEND and your matplotlibrc") from None


def encoding_for(path: Path, format_: str, texts: Iterable[str]) -> str:
    """Return the file's encoding. Excel garbles a CSV file that is not ASCII, unless it has a byte order mark."""
    needs_mark = format_ == "csv" and not is_stream(path) and not all(map(str.isascii, texts))
    return "utf-8-sig" if needs_mark else "utf-8"


def save_result(result: Result, path: Path, format_: str | None = None) -> list[str]:
    """Write the result to the file, and return notes on anything that the file could not hold."""
    format_ = format_ or checked_format(path)
    if format_ in PICTURES.values():
        load_matplotlib()
        from kntui.output.figure import draw_figure

        # The picture is drawn in memory because some formats need to seek, which a pipe cannot do.
        picture = io.BytesIO()
        notes = draw_figure(result.as_shown, picture, format_)
        with replacing(path) as file:
            file.write(picture.getvalue())
        return notes
    cells = (str(cell) for column in result.columns.values() if column.dtype.kind in "UO" for cell in column)
    encoding = encoding_for(path, format_, chain(result.keys(), cells))
    with replacing(path) as file:
        write_result(result, cast(TextIO, codecs.getwriter(encoding)(file)), format_)
    return []
