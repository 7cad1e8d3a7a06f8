"""Parsing an SBML document, and refusing any part of it that could change the rules but is not read."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from kntui.errors import InputError, quoted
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
_REMARKS = {"notes", "annotation", "annotation-xml"}
_HARMLESS = {f"listOf{kind}" for kind in ("Compartments", "UnitDefinitions", "Species", "Reactions", "Constraints")}
"""The parts of a model that can change neither a qualitative species nor a constant parameter."""
_NO_EFFECT = _REMARKS | _HARMLESS | {"listOfLayouts"}
_NOT_READ = "could change the rules, and kntui does not read it; write its effect into the transitions instead"


class SbmlElement(Element):
    """An element that knows its line. Its tag and, below the root, its attributes have no namespace prefix."""

    line: int
    namespaces: dict[str, str]
    """The namespace of each prefix that is declared here or further out. The default namespace has the prefix ""."""
    is_optional: bool
    """True if the element belongs to a package that declares that it changes no mathematics."""

    def value(self, attribute: str) -> str:
        return self.get(attribute, "").strip()

    def items_of(self, tag: str) -> list["SbmlElement"]:
        """Return the elements with this tag in the element's lists, such as the inputs in a `listOfInputs`."""
        return self.findall(f"*/{tag}")  # type: ignore[return-value]

    def fault(self, message: str) -> InputError:
        return InputError(f"line {self.line}: {message}")


def _parsed(text: str) -> SbmlElement:
    """Return the root of the document. ElementTree's own parser has no line numbers and no limit on the depth."""
    # XML allows no blank lines before its declaration, so they are stripped and added back to line numbers.
    lines_before = text[: text.index("<")].count("\n")
    builder = TreeBuilder(SbmlElement)
    parser = expat.ParserCreate()
    path: list[SbmlElement] = []
    optional: set[str] = set()

    def start(name: str, attributes: dict[str, str]) -> None:
        namespaces = path[-1].namespaces if path else {}
        if declared := {key[6:]: value.strip() for key, value in attributes.items() if key.split(":")[0] == "xmlns"}:
            namespaces = namespaces | declared

        def is_optional(name: str) -> bool:
            prefix = name.rpartition(":")[0]
            return namespaces.get(prefix, prefix) in optional

        if path:
            attributes = {
                key.rpartition(":")[2]: value
                for key, value in attributes.items()
                if ":" not in key or not (is_optional(key) or key.startswith("xmlns:"))
            }
        tag = name.rpartition(":")[2]
        element = builder.start(tag, attributes)
        assert isinstance(element, SbmlElement)
        element.line = parser.CurrentLineNumber + lines_before
        element.namespaces, element.is_optional = namespaces, is_optional(name)
        if not path:
            optional.update(namespaces.get(prefix, prefix) for prefix, required in _packages(element) if not required)
        if not path and tag != "sbml":
            raise element.fault(f"this is XML that starts with <{tag[:40]}>, not SBML; export the model as SBML-qual")
        if len(path) > limits.NESTING:
            raise element.fault(f"elements are nested more than {limits.NESTING:,} deep; simplify the model")
        path.append(element)

    def refuse_doctype(*_: object) -> None:
        line = parser.CurrentLineNumber + lines_before
        raise InputError(f"line {line}: a DOCTYPE could pull in other files, and SBML needs none; remove it")

    parser.StartDoctypeDeclHandler = refuse_doctype
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: builder.end(path.pop().tag)
    parser.CharacterDataHandler = builder.data
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        line, cause = error.lineno + lines_before, expat.errors.messages[error.code]
        raise InputError(f"line {line}: this is not valid XML ({cause}); export the model again") from None
    return builder.close()  # type: ignore[return-value]


def _packages(root: SbmlElement) -> Iterator[tuple[str, bool]]:
    """Yield the prefix of each package other than qual, and whether the package declares itself required."""
    for prefix in (key.removesuffix(":required") for key in root.attrib if key.endswith(":required")):
        if prefix != "qual" and "/qual/" not in root.namespaces.get(prefix, ""):
            yield prefix, root.value(f"{prefix}:required").lower() not in ("false", "0")


def _keep_what_is_read(parent: SbmlElement) -> None:
    """Remove the elements that have no effect on the rules, and refuse any other element that is not read."""
    kept = []
    for element in parent:
        assert isinstance(element, SbmlElement)
        if element.tag in _NO_EFFECT or element.is_optional:
            continue
        if element.tag in _CHILDREN.get(parent.tag, ()):
            kept.append(element)
            if element.tag != "math":
                _keep_what_is_read(element)
        elif parent.tag != "model" or not element.tag.startswith("listOf"):
            raise element.fault(f"<{element.tag[:40]}> does not belong in <{parent.tag}>; export the model again")
        elif item := next((item.tag for item in element if item.tag not in _REMARKS), None):
            raise element.fault(f"the <{item[:40]}> in <{element.tag[:40]}> {_NOT_READ}")
    if parent.tag == "functionTerm" and len(kept) > 1:
        raise kept[1].fault("a function term has a second <math>; keep one")
    parent[:] = kept


def model_in(text: str) -> SbmlElement:
    """Parse an SBML-qual document, and return its model with only the elements that are read."""
    root = _parsed(text)
    if root.find("model/listOfQualitativeSpecies/qualitativeSpecies") is None:
        raise InputError("this SBML file has no qualitative species, so it is not SBML-qual; export a logical model")
    if package := next((prefix for prefix, required in _packages(root) if required), None):
        raise root.fault(f"the required package {quoted(package)} {_NOT_READ}")
    _keep_what_is_read(root)
    if len(root) != 1:
        raise InputError(f"an SBML file must hold one model, not {len(root)}; export the model again")
    return root[0]  # type: ignore[return-value]


def condition_of(term: Element) -> list[MathElement]:
    """Return the MathML of a function term in postfix order."""
    backwards = []
    pending = list(term)
    while pending:
        element = pending.pop()
        text = (element.text or "").strip()
        children = []
        for child in element:
            if child.tag == "sep" and element.tag == "cn":
                text += "e" if element.get("type") == "e-notation" else "/"
            elif child.tag not in _REMARKS:
                children.append(child)
            text += (child.tail or "").strip()
        backwards.append(MathElement(element.tag, text, len(children)))
        pending += children
    return backwards[::-1]
