"""Reading a scenario from a hand-written TOML file, from a JSON result that kntui wrote, or from a network file."""

import re
from pathlib import Path

from kntui.errors import InputError, note, quoted
from kntui.files.atomic import user_path
from kntui.files.decoding import TextFile, read_text
from kntui.networks.network import network_in
from kntui.networks.other_formats import advice_on_format
from kntui.scenarios import limits
from kntui.scenarios.network_kinds import SavedRules, is_path
from kntui.scenarios.parameters import ALIASES, PARAMETERS
from kntui.scenarios.scenario import Scenario
from kntui.scenarios.syntax import Decimal, Document, check_nesting, line_of, parse_json, parse_toml
from kntui.scenarios.writing import FORMAT
from kntui.version import __version__

RESULT_KEYS = {"version", "scenario", "rows", "notes", "fits", "columns", "details"}
TABLE_KEYS = ("realizations_at", "hold", "network")
SCENARIO_SUFFIXES = (".toml", ".json")
NETWORK_SUFFIXES = (".bnet", ".sbml", ".xml", ".rules", ".booleannet")
_HOLDS_A_NETWORK = re.compile(r'(?m)"network"\s*+[:=]|^[ \t]*+\[?network[] =]')
_ROWS_OF_A_RESULT = re.compile(r',\s*+"rows"\s*+:')
_NO_SCENARIO = 'there is no "scenario" object; give a result written by kntui'


def check_format(document: Document, newest: int = FORMAT) -> None:
    """Check that this version can read the document's `format`, and remove that key from the document."""
    format_keys = [key for key in document if key.strip().lower() == "format"]
    for key in format_keys:
        version = str(document.pop(key)).strip().removesuffix(".0")
        if re.fullmatch("[0-9]{1,9}", version) and int(version) > newest:
            raise InputError(
                f"format {version} is newer than kntui {__version__} reads (format {newest}); upgrade kntui", key
            )
        if version != str(newest):
            raise InputError(f"format must be {newest}, not {quoted(version)}", key)


def holds_rows(file: TextFile) -> bool:
    """Return True if the file is a saved result, and not only a scenario."""
    return file.text.lstrip().startswith("{") and bool(re.search(r'[{,]\s*+"rows"\s*+:', file.text))


def _json_scenario(text: str, path: Path) -> object:
    document = parse_json(text)
    if not isinstance(document, dict):
        raise InputError(_NO_SCENARIO)
    check_format(document)
    if RESULT_KEYS.isdisjoint(document):  # The document is a scenario on its own, not a result.
        return document
    if unknown := sorted(set(document) - RESULT_KEYS):
        raise InputError(f'unknown key {quoted(unknown[0])}; parameters go inside "scenario"', unknown[0])
    version = document.get("version", __version__)
    if version != __version__:
        note(f"{path} was written by kntui {version}; {__version__} may draw other random numbers")
    return document.get("scenario")


def scenario_values(document: Document, folder: Path) -> Document:
    """Return a document's values as `Scenario` takes them. A network's path is taken relative to `folder`."""
    values = {key: str(value) if isinstance(value, Decimal) else value for key, value in document.items()}
    for key, value in values.items():
        if key.strip().lower() == "network" and value and is_path(value):
            values[key] = folder / user_path(str(value))
        elif key.strip().lower() == "network" and isinstance(value, str):
            values[key] = SavedRules(value)
    return values


def scenario_of(document: object, folder: Path) -> Scenario:
    """Build the scenario from a parsed document."""
    if not isinstance(document, dict):
        raise InputError(_NO_SCENARIO)
    check_format(document)
    if not document:
        raise InputError("the file sets nothing; `kntui presets sync` prints one to start from")
    for key, value in document.items():
        if isinstance(value, dict) and key.lower() not in TABLE_KEYS:
            raise InputError(f"{quoted(key)} is a table, but a scenario is flat; remove its heading or braces", key)
        if value is None:
            raise InputError(f"{key} has no value; give one or remove the key", key)
    return Scenario(**scenario_values(document, folder))


def _parse(file: TextFile) -> object:
    """Parse the file as JSON or TOML. Only a result's rows and a network may make it long."""
    path, text, is_whole = file
    is_json = text.lstrip().startswith("{") or path.suffix.lower() == ".json"
    is_long = not is_whole or len(text) > limits.FILE_BYTES
    if is_long and is_json and (rows := _ROWS_OF_A_RESULT.search(text)):
        text, is_whole = text[: rows.start()] + "}", True  # The scenario comes before the rows, which are not needed.
    if not is_whole or (len(text) > limits.FILE_BYTES and not _HOLDS_A_NETWORK.search(text, 0, limits.FILE_BYTES)):
        raise InputError(f"the file is larger than {limits.FILE_BYTES // 2**20} MiB; is it really a scenario?")
    check_nesting(text)
    return _json_scenario(text, path) if is_json else parse_toml(text)


def _resembles_a_scenario(text: str) -> bool:
    """Return True if the text is JSON, or if half of its lines set a parameter to something other than a rule.

    A scenario with a mistake, such as `q = 1` and `sede = 1`, would otherwise be read as a network.
    """
    lines = [line for line in map(str.strip, text[: 2**16].lower().split("\n")) if line and not line.startswith("#")]
    keys = "|".join(["format", *PARAMETERS, *ALIASES])
    settings = [line for line in lines if re.match(rf"(?:{keys})\s*=(?!.*([&|!~]|\b(and|or|not)\b))", line)]
    return text.lstrip().startswith("{") or (2 * len(settings) >= len(lines) and not advice_on_format(text))


def scenario_in(file: TextFile) -> Scenario:
    """Parse a scenario file, a result or a network file. An error names the file, and the line if that can be found.

    The extension tells a scenario from a network. If the extension is not a known one, the content decides.
    """
    suffix = file.path.suffix.lower()
    if suffix not in NETWORK_SUFFIXES:
        try:
            return scenario_of(_parse(file), file.path.parent)
        except InputError as error:
            if suffix in SCENARIO_SUFFIXES or _resembles_a_scenario(file.text):
                line = line_of(error.key, file.text) if error.key else None
                raise InputError(f"{file.path}: line {line}: {error}" if line else f"{file.path}: {error}") from None
    return Scenario(network=network_in(file))


def read_scenario(path: Path) -> Scenario:
    return scenario_in(read_text(path, limits.FILE_BYTES_WITH_NETWORK))
