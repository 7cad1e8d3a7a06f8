"""Writing a scenario as plain data, as a TOML file, or as a command line."""

import os
import re
import shlex

from kntui.errors import printable
from kntui.registry import STUDIES
from kntui.scenarios.parameters import PARAMETERS, PHYSICAL
from kntui.scenarios.scenario import Scenario
from kntui.scenarios.syntax import Document

FORMAT = 1
COMMAND_NAMES = ("watch", "presets", *STUDIES, "show", "tour", "help")
"""The words that start a command. A scenario with such a name must be opened with `kntui watch`."""


def as_document(scenario: Scenario, defaults: bool = True) -> Document:
    """Return the scenario as a dict of plain data.

    If `defaults` is True, the default values are written out too, so that the document keeps its meaning in a version
    with different defaults.
    """
    document: Document = {}
    if scenario.study in STUDIES and STUDIES[scenario.study].computes_its_sizes:
        # The study computes only those sizes that are unset, so they must stay unset.
        defaults = False
    for name, parameter in PARAMETERS.items():
        value = getattr(scenario, name)
        implied = defaults and parameter in PHYSICAL and scenario.uses(name)
        is_stated = name in scenario.given or (implied and value not in (None, ()))
        if is_stated and name not in scenario.not_in_demand:
            document[name] = parameter.as_data(value)
    return document


def as_toml(scenario: Scenario) -> str:
    import tomli_w  # This import is late to save start-up time.

    document = as_document(scenario)
    for name in ("steps", "settle", "realizations", "transient"):
        if name not in scenario.given:  # Each study has its own default for these, so they must stay unset.
            document.pop(name, None)
    rules = ""
    if isinstance(document.get("network"), str):  # The rules get lines of their own, so that a person can read them.
        rules = tomli_w.dumps({"network": document.pop("network")}, multiline_strings=True)
    tables = {name: value for name, value in document.items() if isinstance(value, dict) or name == "changes"}
    plain = {name: value for name, value in document.items() if name not in tables}
    return tomli_w.dumps({"format": FORMAT} | plain) + rules + tomli_w.dumps(tables)


def command_line(scenario: Scenario, source: str, base: Scenario) -> str:
    """Return the command that opens `scenario`, as flags that override `base`, which was loaded from `source`."""
    flags: dict[str, str] = {}
    new_network = {"network": scenario.network} if scenario.network != base.network else {}
    inherited = base.replace(model=scenario.model, **new_network)
    physical = [parameter.name for parameter in PHYSICAL]
    for name in (*physical, "start", "study", "view", "scale", "y"):
        value = getattr(scenario, name)
        before = base if name in ("model", "network") else inherited
        newly_set = scenario.study != "pair" and name in scenario.given and name not in before.given
        can_be_spelled = value is not None or (name in ("coupled", "flip") and scenario.uses(name))
        if can_be_spelled and (newly_set or value != getattr(before, name)):
            flags[name] = PARAMETERS[name].spelled(value)
    if "realizations" in flags and "study" not in flags and scenario.shown_as == "pair":
        flags["study"] = "pair"  # The flag --realizations would open an average if --study were left out.
    return printable(" ".join(map(shell_word, _words(source, flags))))


def shell_word(word: str, windows: bool = os.name == "nt") -> str:
    """Return the word, in quotes if the platform's shell would otherwise split or interpret it."""
    if not windows:
        return shlex.quote(word)
    if re.fullmatch(r"[\w+=:,./\\-]+", word):
        return word
    # Within double quotes, a quote is doubled, and so are the backslashes directly before any quote.
    escaped = re.sub(r'(\\+)(?="|$)', r"\1\1", word).replace('"', '""')
    return f'"{escaped}"'


def _words(source: str, flags: dict[str, str]) -> list[str]:
    """Return the words of a command line, arranged so that no name or value is mistaken for a flag or a command."""
    words: list[str] = []
    for name, value in flags.items():
        words += [f"--{name}={value}"] if value.startswith("-") else [f"--{name}", value]
    if source.startswith("-"):
        return ["kntui", *words, "--", source]
    if source in COMMAND_NAMES:
        return ["kntui", "watch", source, *words]
    return ["kntui", source, *words]
