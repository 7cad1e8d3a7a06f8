"""Collecting the species and the transitions of an SBML-qual document from the events of an XML parser."""

from dataclasses import dataclass, field
from xml.parsers import expat

from kntui.errors import InputError
from kntui.networks import limits
from kntui.networks.mathml import MathElement

_CHILDREN = {
    "sbml": {"model"},
    "model": {"listOfQualitativeSpecies", "listOfTransitions", "listOfParameters"},
    "listOfParameters": {"parameter"},
    "listOfQualitativeSpecies": {"qualitativeSpecies"},
    "listOfTransitions": {"transition"},
    "transition": {"listOfInputs", "listOfOutputs", "listOfFunctionTerms"},
    "listOfInputs": {"input"},
    "listOfOutputs": {"output"},
    "listOfFunctionTerms": {"defaultTerm", "functionTerm"},
    "functionTerm": {"math"},
}
"""The elements that are read, by the element in which they stand."""
_KNOWN = set().union(*_CHILDREN.values())
_REMARKS = {"notes", "annotation", "annotation-xml"}


@dataclass
class SbmlElement:
    """An element of the model, with the elements that it holds."""

    tag: str
    line: int
    attributes: dict[str, str]
    children: list["SbmlElement"] = field(default_factory=list)
    math: list[MathElement] = field(default_factory=list)
    """The condition of a function term, which is empty for any other element."""

    def get(self, attribute: str) -> str:
        return self.attributes.get(attribute, "")

    def find(self, tag: str) -> list["SbmlElement"]:
        """Return the elements with this tag in the element's lists, such as the inputs in a `listOfInputs`."""
        return [item for child in self.children for item in child.children if item.tag == tag]


@dataclass(slots=True)
class _OpenMath:
    """An element of MathML whose end has not been reached."""

    tag: str
    texts: list[str] = field(default_factory=list)
    children: int = 0
    separator: str = "/"
    """The text that a <sep/> stands for in a number: / in a fraction, and e before an exponent."""


def _local(name: str) -> str:
    """Return an XML name without its namespace prefix."""
    return name.rpartition(":")[2]


class _Collector:
    """The handlers of expat's events. They skip notes, layouts and anything else that has no part in the rules."""

    def __init__(self, lines_before: int) -> None:
        self.models: list[SbmlElement] = []
        self._lines_before = lines_before
        self._open: list[tuple[str, SbmlElement]] = []
        """The namespace prefix and the content of each open element outside MathML."""
        self._open_math: list[_OpenMath] = []
        self._depth_skipped = 0
        self._parser = expat.ParserCreate()
        self._parser.buffer_text = True
        self._parser.StartDoctypeDeclHandler = self._refuse_doctype
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._text

    @property
    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._lines_before

    def read(self, text: str) -> None:
        try:
            self._parser.Parse(text, True)
        except expat.ExpatError as error:
            cause = expat.errors.messages[error.code]
            line = error.lineno + self._lines_before
            raise InputError(f"line {line}: this is not valid XML ({cause}); export the model again") from None

    def _fault(self, message: str) -> InputError:
        return InputError(f"line {self._line}: {message}")

    def _refuse_doctype(self, *_: object) -> None:
        raise self._fault("a DOCTYPE could pull in other files, and SBML needs none; remove it")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if len(self._open_math) + self._depth_skipped > limits.NESTING:
            raise self._fault(f"elements are nested more than {limits.NESTING:,} deep; simplify the model")
        prefix, _, tag = name.rpartition(":")
        if not self._open and tag != "sbml":
            raise self._fault(f"this is XML that starts with <{tag[:40]}>, not SBML; export the model as SBML-qual")
        if self._depth_skipped or tag in _REMARKS:
            self._depth_skipped += 1
        elif self._open_math:
            self._start_in_math(tag, attributes)
        elif self._open and not self._belongs(prefix, tag):
            self._depth_skipped = 1
        elif tag == "math":
            if self._open[-1][1].math:
                raise self._fault("a function term has a second <math>; keep one")
            self._open_math.append(_OpenMath(tag))
        else:
            values = {_local(key): value.strip() for key, value in attributes.items()}
            element = SbmlElement(tag, self._line, values)
            if tag == "model":
                self.models.append(element)
            elif self._open:
                self._open[-1][1].children.append(element)
            self._open.append((prefix, element))

    def _belongs(self, prefix: str, tag: str) -> bool:
        """Return True if the element is to be read, and False if it belongs to another part of SBML."""
        parent_prefix, parent = self._open[-1]
        if tag in _CHILDREN.get(parent.tag, ()):
            return True
        # Skipping a misplaced or misspelt part of a transition would silently change a rule.
        if tag in _KNOWN or (prefix == parent_prefix and parent.tag not in ("sbml", "model")):
            raise self._fault(f"<{tag[:40]}> does not belong in <{parent.tag}>; export the model again")
        return False

    def _start_in_math(self, tag: str, attributes: dict[str, str]) -> None:
        parent = self._open_math[-1]
        if tag == "sep" and parent.tag == "cn":
            parent.texts.append(parent.separator)
            self._depth_skipped = 1
        else:
            parent.children += 1
            self._open_math.append(_OpenMath(tag, separator="e" if attributes.get("type") == "e-notation" else "/"))

    def _end(self, _: str) -> None:
        if self._depth_skipped:
            self._depth_skipped -= 1
        elif self._open_math:
            ended = self._open_math.pop()
            text = "".join(piece.strip() for piece in ended.texts)
            self._open[-1][1].math.append(MathElement(ended.tag, text, ended.children))
        else:
            self._open.pop()

    def _text(self, text: str) -> None:
        if self._open_math and not self._depth_skipped and not text.isspace():
            self._open_math[-1].texts.append(text)


def model_in(text: str) -> SbmlElement:
    """Parse an SBML document, and return its model."""
    # XML allows no blank lines before its declaration, so they are stripped and added back to line numbers.
    collector = _Collector(lines_before=text[: text.index("<")].count("\n"))
    collector.read(text.lstrip())
    if len(collector.models) != 1:
        raise InputError(f"an SBML file must hold one model, not {len(collector.models)}; export the model again")
    return collector.models[0]
