"""The conversion of an SBML-qual model into rules as text.

The library AEON derives the rules. It runs in a separate process, because a file can crash it. AEON receives only the
model's species and transitions, under plain names. It therefore never sees a declaration that could pull in another
file, and its restrictions on names do not matter.
"""

import json
import re
import subprocess
import sys
from importlib.util import find_spec
from xml.parsers import expat
from xml.sax.saxutils import escape, quoteattr

from kntui.errors import InputError, printable, quoted
from kntui.networks import limits
from kntui.networks.expression import MULTI_VALUED, spelled

_LEFT_OUT = {"notes", "annotation", "listOfLayouts"}
_WORK_OUT_RULES = """
import json, sys
from biodivine_aeon import BooleanNetwork
try:
    network = BooleanNetwork.from_sbml(sys.stdin.buffer.read().decode())
    rules = {name: network.get_update_function(name) for name in network.variable_names()}
    answer = {name: name if rule is None else str(rule.to_and_or_normal_form()) for name, rule in rules.items()}
except BaseException as error:
    answer = str(error)
json.dump(answer, sys.stdout)
"""


def _local(name: str) -> str:
    """Return an XML name without its namespace prefix."""
    return name.rpartition(":")[2]


class _Filter:
    """An XML filter that copies the elements AEON needs, and finds faults for which AEON would give no line number."""

    def __init__(self) -> None:
        self.pieces: list[str] = []
        self.names: dict[str, str] = {}
        """A map from each species' id to its name."""
        self._has_a_rule: set[str] = set()
        self._thresholds: dict[str, str] = {}
        """The threshold of each input, by its id.

        The id stands for the threshold in a formula, but AEON does not know that convention, so the filter substitutes
        the number.
        """
        self._open: list[str] = []
        self._depth_left_out = 0
        self._parser = expat.ParserCreate()
        self._parser.buffer_text = True
        self._parser.StartDoctypeDeclHandler = self._refuse_doctype
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._text

    def read(self, text: str) -> None:
        # XML allows no blank lines before its declaration, so they are stripped and added back to line numbers.
        blank_lines = text[: text.index("<")].count("\n")
        try:
            self._parser.Parse(text.lstrip(), True)
        except expat.ExpatError as error:
            cause = expat.errors.messages[error.code]
            raise InputError(f"line {error.lineno + blank_lines}: not valid XML ({cause}); export it again") from None
        except InputError as error:
            raise InputError(f"line {self._parser.CurrentLineNumber + blank_lines}: {error}") from None

    def _refuse_doctype(self, *_: object) -> None:
        raise InputError("a DOCTYPE could pull in other files, and SBML needs none; remove it")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if len(self._open) + self._depth_left_out > limits.NESTING:
            raise InputError(f"elements are nested more than {limits.NESTING:,} deep; simplify the model")
        if self._depth_left_out or _local(tag) in _LEFT_OUT:
            self._depth_left_out += 1
            return
        self._open.append(_local(tag))
        values = {_local(key): value.strip() for key, value in attributes.items()}
        for level in ("maxLevel", "resultLevel", "thresholdLevel"):
            if values.get(level, "1") not in ("0", "1"):
                owner = values.get("name") or values.get("id") or "a rule"
                raise InputError(f"{quoted(owner)} has {level} {quoted(values[level])}; {MULTI_VALUED}")
        if self._open[-1] == "qualitativeSpecies":
            plain_name = self._add_species(values)
            attributes = {key: value for key, value in attributes.items() if _local(key) != "name"}
            attributes[tag.removesuffix("qualitativeSpecies") + "name"] = plain_name
        elif self._open[-1] in ("input", "output"):
            self._check_reference(values.get("qualitativeSpecies", ""))
            if "id" in values and "thresholdLevel" in values:
                self._thresholds[values["id"]] = values["thresholdLevel"]
            # Signs play no part in the dynamics, and AEON refuses those that contradict each other.
            attributes = {key: value for key, value in attributes.items() if _local(key) != "sign"}
        written = "".join(f" {key}={quoteattr(value)}" for key, value in attributes.items())
        self.pieces.append(f"<{tag}{written}>")

    def _add_species(self, values: dict[str, str]) -> str:
        """Record a species, and return the plain name under which AEON sees it."""
        id_ = values.get("id", "")
        if not id_ or id_ in self.names:
            raise InputError("a species has no id, or the same as another; give each its own")
        if len(self.names) == limits.SITES_IN_A_FILE:
            raise InputError(f"a file may have at most {limits.SITES_IN_A_FILE:,} sites; split the model")
        self.names[id_] = values.get("name") or id_
        return f"s{len(self.names) - 1}"

    def _check_reference(self, id_: str) -> None:
        if id_ not in self.names:
            raise InputError(f"{quoted(id_)} is not among the species; declare it, or mend its id")
        if self._open[-1] == "output":
            if id_ in self._has_a_rule:
                raise InputError(f"{quoted(self.names[id_])} is the output of a second transition; keep one")
            self._has_a_rule.add(id_)

    def _end(self, tag: str) -> None:
        if self._depth_left_out:
            self._depth_left_out -= 1
            return
        is_name = self._open.pop() == "ci"
        if is_name and self.pieces[-1] in self._thresholds and self.pieces[-1] not in self.names:
            tag = tag.removesuffix("ci") + "cn"
            self.pieces[-2:] = [f"<{tag}>", self._thresholds[self.pieces[-1]]]
        self.pieces.append(f"</{tag}>")

    def _text(self, text: str) -> None:
        if not self._depth_left_out and not text.isspace():
            self.pieces.append(escape(text.strip()))


def _rules_by_aeon(xml: str) -> dict[str, str]:
    """Run AEON in a separate process, and return the rule of each species by its plain name."""
    if not find_spec("biodivine_aeon"):
        raise InputError("SBML needs AEON, which this platform has no wheel of; run: pip install biodivine-aeon")
    # The flag -P stops Python from importing any file in the user's folder.
    command = [sys.executable, "-P", "-c", _WORK_OUT_RULES]
    try:
        done = subprocess.run(command, input=xml.encode(), capture_output=True, timeout=limits.SBML_SECONDS)
        answer = json.loads(done.stdout)
    except (subprocess.TimeoutExpired, ValueError):
        raise InputError("its rules are too deep or too large for the SBML reader; export it as .bnet") from None
    if not isinstance(answer, dict):
        raise InputError(f"this is not a Boolean SBML-qual model ({answer[:200].rstrip('.')}); export it again")
    return answer


def _readable_names(names: dict[str, str]) -> list[str]:
    """Return a distinct name for each species. A repeated name gets the species' id appended, or else its number."""
    found: dict[str, None] = {}
    for number, (id_, name) in enumerate(names.items()):
        choices = (name, f"{name[:100]}_{id_}", f"{name[:100]}_{number}_")
        cleaned = (printable(re.sub('[`"]', "'", choice))[: limits.NAME_LENGTH - 2] for choice in choices)
        found[next((choice for choice in cleaned if choice not in found), f"species {number}")] = None
    return list(found)


def rules_of_sbml(text: str) -> str:
    """Return the rules of an SBML-qual model as text, with one rule per line."""
    model = _Filter()
    model.read(text)
    if not model.names:
        raise InputError("it has no qualitative species, so it is not SBML-qual; export a logical model")
    rules = _rules_by_aeon("".join(model.pieces))
    words = {f"s{number}": spelled(name) for number, name in enumerate(_readable_names(model.names))}
    lines = [f"{plain}, {rules[plain]}\n" for plain in words]
    return re.sub(r"\bs\d+\b", lambda plain: words.get(plain[0], plain[0]), "".join(lines))
