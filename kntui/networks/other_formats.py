"""Recognizing the network formats that kntui does not read, so that the message can say how to convert them."""

import re

CHARACTERS_SEARCHED = 2**16
_ADVICE = {
    r"(?:<\?xml[^>]{0,200}>)?<(?:!DOCTYPE )?gxl\b": (
        "this is a GINsim model, which kntui does not read; open it in GINsim and export it as SBML-qual"
    ),
    r"\$\w++ *+:|#position:\w|\w++ *+-(?:[>|?]\?|\?) *+\w++ *+$": (
        "this is an AEON model, which kntui does not read; with the Python package biodivine_aeon, "
        '`BooleanNetwork.from_file("model.aeon").to_bnet()` gives the text of a .bnet file'
    ),
    r"(?i:node) ++\w++\s*+\{": (
        "this is a MaBoSS model, which kntui does not read; "
        "write its rules to a file with `MaBoSS -c model.cfg -l model.bnd > model.rules`. Above 64 nodes, use "
        "a larger build such as MaBoSS_128n. If MaBoSS reports an error, as it does for a rate with a division, "
        "the file is incomplete and must not be used"
    ),
    r"\.v[ \t]++\d": (
        "this is a CNET file of truth tables, which kntui does not read; "
        "convert it with `java -jar bioLQM.jar model.cnet model.bnet`"
    ),
    r"\A[\w.-]++[ \t]++(?:-?1|p[pd]|POSITIVE|NEGATIVE)[ \t]++(?!(?i:and|or|xor)\b)[\w.-]++[ \t]*+$": (
        "this is a SIF file, a list of links that holds no rules; write a rule for each site, or, if the links are "
        "marked 1 and -1, make an SBML file with readSIF and toSBML in the R package CellNOptR"
    ),
}
"""The advice for each format, under a pattern that matches at the start of some line of such a file."""


def advice_on_format(text: str) -> str | None:
    """Return a message that names the format of a file that could not be read, or None if its content shows none."""
    for mark, advice in _ADVICE.items():
        if re.search(rf"(?m)^[ \t]*+(?:{mark})", text[:CHARACTERS_SEARCHED]):
            return advice
    return None
