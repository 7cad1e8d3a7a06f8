"""Scenario files: TOML as people write it, JSON results as kntui writes them, and the way back."""

import re
import shlex
import warnings
from pathlib import Path

from kntui.errors import InputError, printable, quoted
from kntui.scenarios import limits
from kntui.scenarios.decoding import decode, east_asian_readings
from kntui.scenarios.numerals import spell
from kntui.scenarios.parameters import PARAMETERS, PHYSICAL
from kntui.scenarios.scenario import Scenario
from kntui.scenarios.syntax import Decimal, Document, check_nesting, line_of, parse_json, parse_toml
from kntui.version import __version__
from kntui_engine.controls import Change

FORMAT = 1
RESULT_KEYS = {"version", "scenario", "rows", "notes", "fits"}
_NO_SCENARIO = 'there is no "scenario" object; give a result written by kntui'


class FileNote(UserWarning):
    """The file was read, and there is something its user should know."""


def _check_format(document: Document) -> None:
    """Also takes the key out of the document."""
    format_keys = [key for key in document if key.strip().lower() == "format"]
    for key in format_keys:
        version = str(document.pop(key)).strip().removesuffix(".0")
        if re.fullmatch("[0-9]{1,9}", version) and int(version) > FORMAT:
            raise InputError(
                f"format {version} is newer than kntui {__version__} reads (format {FORMAT}); upgrade kntui", key
            )
        if version != str(FORMAT):
            raise InputError(f"format must be {FORMAT}, not {quoted(version)}", key)


def _json_scenario(text: str, complete: bool, path: Path) -> Document:
    if not complete:  # a long result: its scenario stands before the rows, which are not needed
        before_rows = re.split(r',\s*"rows"\s*:', text, maxsplit=1)[0]
        text = before_rows + "}"
    document = parse_json(text)
    if not isinstance(document, dict):
        raise InputError(_NO_SCENARIO)
    _check_format(document)
    if RESULT_KEYS.isdisjoint(document):  # a bare scenario
        return document
    scenario = document.get("scenario")
    if not isinstance(scenario, dict):
        raise InputError(_NO_SCENARIO)
    if unknown := sorted(set(document) - RESULT_KEYS):
        raise InputError(f'unknown key {quoted(unknown[0])}; parameters go inside "scenario"', unknown[0])
    version = document.get("version", __version__)
    if version != __version__:
        message = f"{path} was written by kntui {version}; {__version__} may draw other random numbers"
        warnings.warn(printable(message), FileNote, stacklevel=3)
    return scenario


def _scenario(document: Document) -> Scenario:
    _check_format(document)
    if not document:
        raise InputError("the file sets nothing; `kntui presets sync` prints one to start from")
    for key, value in document.items():
        if isinstance(value, dict) and key.lower() != "realizations_at":
            raise InputError(f"{quoted(key)} is a table, but a scenario is flat; remove its heading or braces", key)
        if value is None:
            raise InputError(f"{key} has no value; give one or remove the key", key)
    values = {key: str(value) if isinstance(value, Decimal) else value for key, value in document.items()}
    return Scenario(**values)


def _parse(text: str, complete: bool, path: Path) -> Document:
    """`text` is the whole file if `complete`, and otherwise its beginning."""
    is_json = text.lstrip().startswith("{") or path.suffix.lower() == ".json"
    if not complete:
        is_result = is_json and re.search(r'(?s)"scenario".*"rows"', text[: limits.FILE_BYTES])
        if not is_result:
            raise InputError(f"the file is larger than {limits.FILE_BYTES // 2**20} MiB; is it really a scenario?")
    check_nesting(text)
    return _json_scenario(text, complete, path) if is_json else parse_toml(text)


def _blame_encoding(data: bytes, complete: bool, path: Path) -> None:
    """Read as Western text, half of an East Asian character can look like a backslash or a bracket."""
    for name, text in east_asian_readings(data):
        try:
            _parse(text, complete, path)
        except InputError:
            continue
        raise InputError(f"the file is not UTF-8, and seems to be in {name} or a similar encoding; save it as UTF-8")


def read_scenario(path: Path) -> Scenario:
    text = ""
    try:
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 4)  # one more character, in any encoding
        complete = len(data) <= limits.FILE_BYTES
        text, code_page = decode(data, complete)
        try:
            document = _parse(text, complete, path)
        except InputError:
            _blame_encoding(data, complete, path)
            raise
        scenario = _scenario(document)
    except OSError as error:
        raise InputError(f"{path}: cannot read it ({error.strerror}); check the path and its permissions") from None
    except InputError as error:
        line = line_of(error.key, text) if error.key else None
        place = f"{path}: line {line}" if line else str(path)
        raise InputError(f"{place}: {error}") from None
    if code_page and not (scenario.title + scenario.description).isascii():
        message = (
            f"{path} is not valid UTF-8, so its text was read as {code_page}; if that looks wrong, save it as UTF-8"
        )
        warnings.warn(printable(message), FileNote, stacklevel=2)
    return scenario


def _change_as_document(change: Change) -> Document:
    coupling = "drive" if change.drive else "symmetric"
    return {"t": change.t, "q": change.q, "eta": change.eta, "coupling": coupling, "kick": change.kick}


def as_document(scenario: Scenario, defaults: bool = True) -> Document:
    """Plain data. With `defaults` every parameter is spelled out, so it outlives a change of them."""
    document: Document = {}
    if scenario.study == "critical":  # it sizes itself, so what is unset must stay so
        defaults = False
    for name, parameter in PARAMETERS.items():
        value = getattr(scenario, name)
        implied = defaults and parameter.physical and scenario.uses(name)
        if name in scenario.given or (implied and value is not None):
            document[name] = list(value) if isinstance(value, tuple) else value
    if scenario.realizations_at:
        document["realizations_at"] = {str(size): count for size, count in scenario.realizations_at}
    if scenario.changes:
        document["changes"] = [_change_as_document(change) for change in scenario.changes]
    return document


def as_toml(scenario: Scenario) -> str:
    import tomli_w  # here, to save start-up time

    document = as_document(scenario)
    for name in ("steps", "settle", "realizations", "transient"):
        if name not in scenario.given:  # each study has its own default for these
            document.pop(name, None)
    return tomli_w.dumps({"format": FORMAT} | document)


def command_line(scenario: Scenario, source: str, base: Scenario) -> str:
    """The command that opens `scenario`, as flags on top of `base`, which was loaded from `source`."""
    words = ["kntui", source]
    inherited = base.replace(model=scenario.model)
    physical = [parameter.name for parameter in PHYSICAL]
    for name in (*physical, "study", "view", "scale"):
        value = getattr(scenario, name)
        before = base if name == "model" else inherited
        newly_set = scenario.study != "pair" and name in scenario.given and name not in before.given
        if value is not None and (newly_set or value != getattr(before, name)):
            words += [f"--{name}", spell(value)]
    if "--realizations" in words and "--study" not in words and scenario.shown_as == "pair":
        words += ["--study", "pair"]  # on its own, --realizations asks for an average
    return printable(shlex.join(words))
