"""Reading a result back from the JSON file in which it was saved. Nothing is simulated."""

from dataclasses import replace
from operator import itemgetter
from pathlib import Path
from typing import Annotated, get_type_hints

import msgspec
import numpy as np

from kntui.columns import COLUMNS
from kntui.errors import InputError, printable, quoted
from kntui.files.decoding import TextFile, read_text
from kntui.output.formats import Value
from kntui.results.cursors import TableCursor
from kntui.results.presenter import charts_of, presenter_of
from kntui.results.result import Fit, Result
from kntui.scenarios import limits
from kntui.scenarios.files import check_format, holds_rows, scenario_of
from kntui.scenarios.scenario import Scenario
from kntui.scenarios.syntax import parse_json
from kntui.scenarios.writing import FORMAT
from kntui.studies.older_results import corrected
from kntui.studies.run.genes import GeneHistory, gene_charts
from kntui.studies.study import study_class
from kntui_engine.arrays import Array, Arrays

MEMORY_PER_BYTE = 7
"""The memory that reading takes for each byte of the file."""
LARGEST_EXACT_FLOAT = 2**53


class _Format(msgspec.Struct):
    """The only key that a newer format is certain to share with this one."""

    format: float | str = FORMAT


class _Saved(_Format, forbid_unknown_fields=True, kw_only=True):
    version: Annotated[str, msgspec.Meta(pattern=r"^[0-9]{1,4}\.[0-9]{1,4}\.")]
    scenario: msgspec.Raw
    rows: list[dict[str, Value]]
    notes: list[str] = []
    fits: list[Fit] = []
    columns: list[str] = []
    """The names of the columns, if there are no rows to tell them."""
    details: msgspec.Raw = msgspec.Raw(b"{}")


def _column(name: str, rows: list[dict[str, Value]], scenario: Scenario) -> Array:
    declared = COLUMNS.get(name)
    is_text = declared and declared.is_text and (scenario.study in declared.studies.split() or name in scenario.varying)
    try:
        values = list(map(itemgetter(name), rows))
        if is_text and (name != "site" or scenario.network):  # The sites of a drawn network have only numbers.
            return np.array([text or "" for text in msgspec.convert(values, list[str | None])], object)
        numbers = np.array(msgspec.convert(values, list[float | None]), float)
    except KeyError:
        raise msgspec.ValidationError(f"some rows lack the column {quoted(name)}") from None
    except msgspec.ValidationError as error:
        raise msgspec.ValidationError(str(error).replace("`$[", "`$.rows[").removesuffix("`") + f".{name}`") from None
    is_whole = set(map(type, values)) == {int} and np.abs(numbers).max() < LARGEST_EXACT_FLOAT
    return numbers.astype(np.int64) if is_whole else numbers


def _columns(saved: _Saved, scenario: Scenario) -> Arrays:
    declared = [name for name, column in COLUMNS.items() if scenario.study in column.studies.split()]
    names = max(saved.rows, key=len, default=saved.columns or declared)
    columns = {name: _column(name, saved.rows, scenario) for name in names}
    if scenario.study == "theory":  # JSON has no infinity, so the relaxation time at q_c was saved as missing.
        columns["relaxation_time"][np.isnan(columns["relaxation_time"]) & np.isfinite(columns["D_annealed"])] = np.inf
    return columns


def _with_printable_text(result: Result) -> Result:
    """Return the result with the control characters in its cells escaped, so that they cannot command a terminal."""
    texts = {name: column for name, column in result.columns.items() if column.dtype == object}
    unsafe = {name: column for name, column in texts.items() if not all(map(str.isprintable, column))}
    safe = {name: np.array(list(map(printable, column)), object) for name, column in unsafe.items()}
    return replace(result, columns=result.columns | safe)


def _check_whole(result: Result) -> None:
    """Raise an error if the rows are not those of the scenario, so that no screen or figure fails on them later."""
    scenario = result.scenario
    presenter = presenter_of(scenario)
    cursor = presenter.cursor(scenario)
    for name in scenario.varying:
        found, listed = set(result[name].tolist()), set(scenario.values(name))
        # A search may find nothing for some values.
        if found - listed or (listed - found and not isinstance(cursor, TableCursor)):
            raise msgspec.ValidationError(f"the rows and the scenario have different values of {name}")
    cursor.marked(charts_of(result), result)
    cursor.line(result, width=80)
    gene_charts(result)
    presenter.findings(result, width=80)
    if isinstance(cursor, TableCursor):
        cursor.sheet(result, width=80, height=24)
    if not result.unfinished:
        presenter.sentence(result)


def _result(text: str, folder: Path) -> Result:
    check_format({"format": msgspec.json.decode(text, type=_Format).format})
    saved = msgspec.json.decode(text, type=_Saved)
    scenario = scenario_of(parse_json(bytes(saved.scenario).decode()), folder)
    kind = GeneHistory if scenario.study == "pair" else get_type_hints(study_class(scenario.study).details)["return"]
    details = msgspec.json.decode(saved.details, type=kind)
    try:
        result = Result(_columns(saved, scenario), scenario, saved.notes, saved.fits, details, saved.version)
        result = replace(result, corrected=_with_printable_text(corrected(result)))
        _check_whole(result.as_shown)
    except msgspec.ValidationError:
        raise
    except KeyError as error:
        raise msgspec.ValidationError(f"the rows lack {quoted(error.args[0])}") from None
    except (ValueError, TypeError, IndexError, ArithmeticError, StopIteration):
        raise msgspec.ValidationError("the rows do not fit the scenario") from None
    return result


def result_in(file: TextFile) -> Result:
    """Return the result that a file holds. If `file` is only the beginning of a long file, the rest is read too."""
    path = file.path
    if not holds_rows(file):
        raise InputError(f"{path} holds no result, or only its beginning; give a JSON file that kntui wrote")
    size = len(file.text) if file.is_whole else path.stat().st_size
    limits.require_memory(MEMORY_PER_BYTE * size, f"Open {path} on a larger machine.")
    try:
        return _result(file.text if file.is_whole or not size else read_text(path, size).text, path.parent)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (msgspec.DecodeError, RecursionError) as error:
        raise InputError(f"{path} is damaged or was edited ({error}); copy it again, or compute it again") from None


def read_result(path: Path) -> Result:
    return result_in(read_text(path, limits.FILE_BYTES_WITH_NETWORK))
