"""Scenario files: TOML as people write it, JSON results as kntui writes them, and the way back."""

import re
import shlex
import warnings
from pathlib import Path
from typing import Any

from kntui.errors import InputError, printable, quoted
from kntui.scenarios import limits
from kntui.scenarios.decoding import decode
from kntui.scenarios.numerals import spell
from kntui.scenarios.parameters import PARAMETERS, PHYSICAL
from kntui.scenarios.scenario import Scenario
from kntui.scenarios.syntax import Decimal, check_nesting, line_of, parse_json, parse_toml
from kntui.version import __version__

FORMAT = 1
RESULT_KEYS = {"version", "scenario", "rows", "notes", "fits"}


class FileNote(UserWarning):
    """The file was read, and there is something its user should know."""


def _check_format(document: dict[str, Any]) -> None:
    for key in [key for key in document if key.strip().lower() == "format"]:
        version = str(document.pop(key)).strip().removesuffix(".0")
        if re.fullmatch("[0-9]{1,9}", version) and int(version) > FORMAT:
            raise InputError(
                f"format {version} is newer than kntui {__version__} reads (format {FORMAT}); upgrade kntui", key
            )
        if version != str(FORMAT):
            raise InputError(f"format must be {FORMAT}, not {quoted(version)}", key)


def _json_scenario(text: str, complete: bool, path: Path) -> dict[str, Any]:
    if not complete:  # a long result: its scenario stands before the rows, which are not needed
        text = re.split(r',\s*"rows"\s*:', text, maxsplit=1)[0] + "}"
    document = parse_json(text)
    if not isinstance(document, dict):
        raise InputError('there is no "scenario" object; give a result written by kntui')
    _check_format(document)
    if not RESULT_KEYS & set(document):
        return document
    scenario = document.get("scenario")
    if not isinstance(scenario, dict):
        raise InputError('there is no "scenario" object; give a result written by kntui')
    if unknown := sorted(set(document) - RESULT_KEYS):
        raise InputError(f'unknown key {quoted(unknown[0])}; parameters go inside "scenario"', unknown[0])
    if (version := document.get("version", __version__)) != __version__:
        message = f"{path} was written by kntui {version}; {__version__} may draw other random numbers"
        warnings.warn(printable(message), FileNote, stacklevel=2)
    return scenario


def _scenario(document: dict[str, Any]) -> Scenario:
    _check_format(document)
    if not document:
        raise InputError("the file sets nothing; `kntui presets sync` prints one to start from")
    for key, value in document.items():
        if isinstance(value, dict) and key.lower() != "realizations_at":
            raise InputError(f"{quoted(key)} is a table, but a scenario is flat; remove its heading or braces", key)
        if value is None:
            raise InputError(f"{key} has no value; give one or remove the key", key)
    return Scenario(**{key: str(value) if isinstance(value, Decimal) else value for key, value in document.items()})


def read_scenario(path: Path) -> Scenario:
    text = ""
    try:
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 4)
        complete = len(data) <= limits.FILE_BYTES
        text, code_page = decode(data, complete)
        is_json = text.lstrip().startswith("{") or path.suffix.lower() == ".json"
        if not complete and not (is_json and re.search(r'(?s)"scenario".*"rows"', text[: limits.FILE_BYTES])):
            raise InputError(f"the file is larger than {limits.FILE_BYTES >> 20} MiB; is it really a scenario?")
        check_nesting(text)
        scenario = _scenario(_json_scenario(text, complete, path) if is_json else parse_toml(text))
    except OSError as error:
        raise InputError(f"{path}: cannot read it ({error.strerror}); check the path and its permissions") from None
    except InputError as error:
        line = error.key and line_of(error.key, text)
        raise InputError(f"{path}: {f'line {line}: ' if line else ''}{error}") from None
    if code_page and not (scenario.title + scenario.description).isascii():
        message = (
            f"{path} is not valid UTF-8, so its text was read as {code_page}; if that looks wrong, save it as UTF-8"
        )
        warnings.warn(printable(message), FileNote, stacklevel=2)
    return scenario


def as_document(scenario: Scenario, defaults: bool = True) -> dict[str, Any]:
    """Plain data. With `defaults` every parameter is spelled out, so it outlives a change of them."""
    document: dict[str, Any] = {}
    defaults = defaults and scenario.study != "critical"  # it sizes itself, so there what is unset must stay so
    for name, parameter in PARAMETERS.items():
        value = getattr(scenario, name)
        implied = defaults and parameter.physical and parameter.model in (None, scenario.model)
        if name in scenario.given or (implied and value is not None):
            document[name] = list(value) if isinstance(value, tuple) else value
    if scenario.realizations_at:
        document["realizations_at"] = {str(size): count for size, count in scenario.realizations_at}
    if scenario.changes:
        document["changes"] = [
            {"t": c.t, "q": c.q, "eta": c.eta, "coupling": "drive" if c.drive else "symmetric", "kick": c.kick}
            for c in scenario.changes
        ]
    return document


def as_toml(scenario: Scenario) -> str:
    import tomli_w

    document = as_document(scenario)
    for name in ("steps", "settle", "realizations", "transient"):
        if name not in scenario.given:  # each study has its own default for these
            document.pop(name, None)
    return tomli_w.dumps({"format": FORMAT} | document)


def command_line(scenario: Scenario, source: str, base: Scenario) -> str:
    """The command that opens `scenario`, as flags on top of `base`, which was loaded from `source`."""
    words = ["kntui", source]
    inherited = base.replace(model=scenario.model)
    for name in (*(parameter.name for parameter in PHYSICAL), "study", "view", "scale"):
        value = getattr(scenario, name)
        before = base if name == "model" else inherited
        newly_set = scenario.study != "pair" and name in scenario.given and name not in before.given
        if value is not None and (newly_set or value != getattr(before, name)):
            words += [f"--{name}", spell(value)]
    if "--realizations" in words and "--study" not in words and scenario.shown_as == "pair":
        words += ["--study", "pair"]  # on its own, the flag asks for an average
    return printable(shlex.join(words))
