"""Reading a scenario from a hand-written TOML file, from a JSON result that kntui wrote, or from a network file."""

import re
from pathlib import Path

from kntui.errors import InputError, note, quoted
from kntui.files.atomic import user_path
from kntui.files.decoding import decode, read_start, remark_on
from kntui.networks import limits as network_limits
from kntui.networks.network import network_in
from kntui.networks.other_formats import advice_on_format
from kntui.scenarios import limits
from kntui.scenarios.network_kinds import SavedRules, is_path
from kntui.scenarios.parameters import ALIASES, PARAMETERS
from kntui.scenarios.scenario import Scenario
from kntui.scenarios.syntax import Decimal, Document, check_nesting, line_of, parse_json, parse_toml
from kntui.scenarios.writing import FORMAT
from kntui.version import __version__

RESULT_KEYS = {"version", "scenario", "rows", "notes", "fits"}
TABLE_KEYS = ("realizations_at", "hold", "network")
SCENARIO_SUFFIXES = (".toml", ".json")
NETWORK_SUFFIXES = (".bnet", ".sbml", ".xml", ".rules", ".booleannet")
_HOLDS_A_NETWORK = re.compile(rb'(?m)"network"\s*+[:=]|^[ \t]*+\[?network[] =]')
_ROWS_OF_A_RESULT = b',\n  "rows": ['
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


def _json_scenario(text: str, complete: bool, path: Path) -> Document:
    if not complete:  # The file is a long result. Its scenario comes before the rows, which are not needed.
        before_rows = re.split(r',\s*"rows"\s*:', text, maxsplit=1)[0]
        text = before_rows + "}"
    document = parse_json(text)
    if not isinstance(document, dict):
        raise InputError(_NO_SCENARIO)
    check_format(document)
    if RESULT_KEYS.isdisjoint(document):  # The document is a scenario on its own, not a result.
        return document
    scenario = document.get("scenario")
    if not isinstance(scenario, dict):
        raise InputError(_NO_SCENARIO)
    if unknown := sorted(set(document) - RESULT_KEYS):
        raise InputError(f'unknown key {quoted(unknown[0])}; parameters go inside "scenario"', unknown[0])
    version = document.get("version", __version__)
    if version != __version__:
        note(f"{path} was written by kntui {version}; {__version__} may draw other random numbers")
    return scenario


def scenario_values(document: Document, folder: Path) -> Document:
    """Return a document's values as `Scenario` takes them. A network's path is taken relative to `folder`."""
    values = {key: str(value) if isinstance(value, Decimal) else value for key, value in document.items()}
    for key, value in values.items():
        if key.strip().lower() == "network" and value and is_path(value):
            values[key] = folder / user_path(str(value))
        elif key.strip().lower() == "network" and isinstance(value, str):
            values[key] = SavedRules(value)
    return values


def _scenario(document: Document, folder: Path) -> Scenario:
    """Build the scenario from a parsed document."""
    check_format(document)
    if not document:
        raise InputError("the file sets nothing; `kntui presets sync` prints one to start from")
    for key, value in document.items():
        if isinstance(value, dict) and key.lower() not in TABLE_KEYS:
            raise InputError(f"{quoted(key)} is a table, but a scenario is flat; remove its heading or braces", key)
        if value is None:
            raise InputError(f"{key} has no value; give one or remove the key", key)
    return Scenario(**scenario_values(document, folder))


def _parse(text: str, complete: bool, path: Path) -> Document:
    """Parse the text as JSON or TOML. `text` is the whole file if `complete` is True, and its beginning otherwise."""
    is_json = text.lstrip().startswith("{") or path.suffix.lower() == ".json"
    if not complete:
        is_result = is_json and '"rows"' in text.partition('"scenario"')[2]
        if not is_result:
            raise InputError(f"the file is larger than {limits.FILE_BYTES // 2**20} MiB; is it really a scenario?")
    check_nesting(text)
    return _json_scenario(text, complete, path) if is_json else parse_toml(text)


def _part_to_parse(data: bytes) -> tuple[bytes, bool]:
    """Return the bytes to parse, and True if they are the whole file. Only a scenario with a network may be long."""
    if len(data) <= limits.FILE_BYTES:
        return data, True
    if not _HOLDS_A_NETWORK.search(data, 0, limits.FILE_BYTES):
        return data[: limits.FILE_BYTES + 4], False
    head, rows, _ = data.partition(_ROWS_OF_A_RESULT)
    return (head + rows, False) if rows else (data, len(data) <= limits.FILE_BYTES_WITH_NETWORK)


def _scenario_in(data: bytes, path: Path) -> Scenario:
    """Parse the bytes of a scenario file. An error names the file, and the line if that can be found."""
    text, code_page = "", None
    try:
        data, complete = _part_to_parse(data)
        text, code_page = decode(data, complete)
        scenario = _scenario(_parse(text, complete, path), path.parent)
    except InputError as error:
        line = line_of(error.key, text) if error.key else None
        place = f"{path}: line {line}" if line else str(path)
        raise InputError(f"{place}: {error}{remark_on(code_page)}") from None
    if code_page and not (scenario.title + scenario.description).isascii():
        note(f"{path} is not valid UTF-8, so its text was read as {code_page}; if that looks wrong, save it as UTF-8")
    return scenario


def _resembles_a_scenario(data: bytes) -> bool:
    """Return True if a file that could not be read was probably meant as a scenario, and not as a network.

    A file counts as a scenario if it is JSON, or if at least half of its lines set a parameter to something other than
    a Boolean expression. A file that is not text counts too, so that the first error is reported.
    """
    try:
        text, _ = decode(data[: 2**16], complete=False)
    except InputError:
        return True
    lines = [line for line in map(str.strip, text.lower().split("\n")) if line and not line.startswith("#")]
    keys = "|".join(["format", *PARAMETERS, *ALIASES])
    settings = [line for line in lines if re.match(rf"(?:{keys})\s*=(?!.*([&|!~]|\b(and|or|not)\b))", line)]
    return text.lstrip().startswith("{") or 2 * len(settings) >= len(lines)


def read_scenario(path: Path) -> Scenario:
    """Read a scenario from a scenario file, a result or a network file.

    The extension tells a scenario from a network. If the extension is not a known one, the content decides.
    """
    suffix = path.suffix.lower()
    is_network = suffix in NETWORK_SUFFIXES
    data = read_start(path, network_limits.FILE_BYTES if is_network else limits.FILE_BYTES_WITH_NETWORK)
    if not is_network:
        try:
            return _scenario_in(data, path)
        except InputError:
            if suffix in SCENARIO_SUFFIXES or (_resembles_a_scenario(data) and not advice_on_format(data)):
                raise
    return Scenario(network=network_in(data, path))
