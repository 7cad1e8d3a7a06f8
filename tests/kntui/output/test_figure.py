"""A figure shows every line and its title, whatever the user's matplotlib settings and fonts are."""

from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import kntui
from kntui.output.figure import _line_width
from tests.processes import run_kntui


def test_in_a_figure_each_line_is_thinner_than_those_that_it_may_cover():
    chart = kntui.theory("fig5").charts()[0]
    assert (np.diff([_line_width(series, chart) for series in chart.series]) < -1).all()


@pytest.mark.parametrize("backend", ["module://matplotlib_inline.backend_inline", "no such backend"])
def test_a_figure_is_the_same_whatever_the_users_matplotlib_settings(backend):
    kntui.theory("fig5").save("plain.png")
    Path("matplotlibrc").write_text("text.usetex: True\nsavefig.transparent: True\nfont.family: cursive")
    done = run_kntui("theory fig5 -o odd.png", {"MPLBACKEND": backend})
    assert (done.returncode, done.stderr) == (0, "Wrote a figure to odd.png.\n")
    assert Path("odd.png").read_bytes() == Path("plain.png").read_bytes()


def test_a_missing_extra_is_named_before_the_work_with_a_fix_that_needs_no_checkout(cli, monkeypatch):
    monkeypatch.setattr("kntui.output.saving.find_spec", lambda name: None)
    outcome = cli("sweep fig7 -o fig7.png")
    assert outcome.code == 2
    assert "pip install matplotlib" in outcome.err


def test_a_name_falls_back_on_another_font_or_gets_a_note(monkeypatch, recwarn):
    Path("g.bnet").write_text("`\N{MATHEMATICAL BOLD CAPITAL A}`, b\nb, b\n", encoding="utf-8")
    table = kntui.attractors("g.bnet")
    monkeypatch.setattr("kntui.output.figure.FONTS", "DejaVu Sans, No Such Font, STIXGeneral")
    table.save("a.svg")
    assert not recwarn
    monkeypatch.setattr("kntui.output.figure.FONTS", "DejaVu Sans")
    with pytest.warns(UserWarning, match="boxes for '\N{MATHEMATICAL BOLD CAPITAL A}'"):
        table.save("a.svg")


def test_a_title_cannot_spoil_a_picture():
    kntui.theory(title="a \uffff").save("a.svg")
    assert ElementTree.parse("a.svg").getroot().tag.endswith("svg")
