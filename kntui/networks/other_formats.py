"""Recognizing the network formats that kntui does not read, so that the message can say how to convert them."""

import re
from contextlib import suppress
from typing import NamedTuple

from kntui.errors import InputError
from kntui.files.decoding import decode

BYTES_SEARCHED = 2**16
_ZIP_ARCHIVE = b"PK\x03\x04"


class _OtherFormat(NamedTuple):
    mark: str
    """A pattern that matches at the start of some line in a file of this format."""
    advice: str


_GINSIM = _OtherFormat(
    r"(?:<\?xml[^>]{0,200}>)?<(?:!DOCTYPE )?gxl\b",
    "this is a GINsim model, which kntui does not read; open it in GINsim and export it as SBML-qual",
)
_FORMATS = (
    _GINSIM,
    _OtherFormat(
        r"\$\w++ *+:|#position:\w|\w++ *+-(?:[>|?]\?|\?) *+\w++ *+$",
        "this is an AEON model, which kntui does not read; with the Python package biodivine_aeon, "
        '`BooleanNetwork.from_file("model.aeon").to_bnet()` gives the text of a .bnet file',
    ),
    _OtherFormat(
        r"(?i:node) ++\w++\s*+\{",
        "this is a MaBoSS model, which kntui does not read; "
        "write its rules to a file with `MaBoSS -c model.cfg -l model.bnd > model.rules`. Above 64 nodes, use "
        "a larger build such as MaBoSS_128n. If MaBoSS reports an error, as it does for a rate with a division, "
        "the file is incomplete and must not be used",
    ),
    _OtherFormat(
        r"\.v[ \t]++\d",
        "this is a CNET file of truth tables, which kntui does not read; "
        "convert it with `java -jar bioLQM.jar model.cnet model.bnet`",
    ),
    _OtherFormat(
        r"\A[\w.-]++[ \t]++(?:-?1|p[pd]|POSITIVE|NEGATIVE)[ \t]++(?!(?i:and|or|xor)\b)[\w.-]++[ \t]*+$",
        "this is a SIF file, a list of links that holds no rules; write a rule for each site, or, if the links are "
        "marked 1 and -1, make an SBML file with readSIF and toSBML in the R package CellNOptR",
    ),
)


def advice_on_format(data: bytes) -> str | None:
    """Return a message that names the format of a file that could not be read, or None if its content shows none."""
    if data.startswith(_ZIP_ARCHIVE):
        if b"ginml" in data:
            return _GINSIM.advice
        return "this is a zip archive or a spreadsheet; unpack the archive, or save the sheet as CSV"
    with suppress(InputError):
        text, _ = decode(data[:BYTES_SEARCHED], complete=False)
        for other in _FORMATS:
            if re.search(rf"(?m)^[ \t]*+(?:{other.mark})", text):
                return other.advice
    return None
