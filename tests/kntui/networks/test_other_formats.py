"""A file in a format that kntui does not read gets a message that names the format and a way to convert it."""

import io
import zipfile
from pathlib import Path

import pytest

import kntui
from kntui import InputError, Network

GINML = '<?xml version="1.0"?>\n<!DOCTYPE gxl SYSTEM "GINML_2_2.dtd">\n<gxl><graph/></gxl>\n'


def zipped(name):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, GINML)
    return data.getvalue()


FORMATS = {
    ".aeon": (b"A -> B\nB -| A\n$A: !B\n$B: A\n", "an AEON model.*to_bnet"),
    ".bnd": (
        b"Node A\n{\n  logic = !B;\n}\nnode B { logic = A; }\n",
        "a MaBoSS model.*MaBoSS -c.*Above 64 nodes.*division, the file is incomplete",
    ),
    ".cnet": (b"# two genes\n.v 2\n\n.n 1 1 2\n0 1\n1 0\n", "a CNET file.*bioLQM"),
    ".ginml": (GINML.encode(), "a GINsim model.*export it as SBML-qual"),
    ".zginml": (zipped("GINsim-data/regulatoryGraph.ginml"), "export a GINsim model as SBML-qual"),
    ".sif": (b"A\t1\tB\nB\t-1\tA\n", "SIF.*list of links.*CellNOptR"),
    ".xlsx": (zipped("xl/workbook.xml"), "save a spreadsheet as CSV"),
}


@pytest.mark.parametrize("read", [kntui.load, Network.read])
@pytest.mark.parametrize("suffix", FORMATS)
def test_the_content_shows_the_format_under_any_name(read, suffix):
    content, words = FORMATS[suffix]
    for name in (f"model{suffix}", "model.txt", "model.bnet"):
        Path(name).write_bytes(content)
        with pytest.raises(InputError, match=f"^{name}: .*{words}"):
            read(name)


@pytest.mark.parametrize("name", ["model.aeon", "model.sif", "model.bnet"])
def test_a_faulty_rule_is_not_blamed_on_another_format(name):
    Path(name).write_text("A, !B\nB 1 A\n")
    with pytest.raises(InputError, match="line 2: cannot read"):
        kntui.load(name)


@pytest.mark.parametrize("content", [b"", b" \r\n", b"\xef\xbb\xbf"])
@pytest.mark.parametrize("suffix", [".sbml", ".json", ".bnet", ".toml", ".txt", ".aeon"])
def test_an_empty_file_is_called_empty(suffix, content):
    Path(f"model{suffix}").write_bytes(content)
    with pytest.raises(InputError, match="the file is empty"):
        kntui.load(f"model{suffix}")
