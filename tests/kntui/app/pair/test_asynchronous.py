"""The words on the live screen hold for asynchronous updating, and say when a cycle needs synchronous updating."""

import pytest

import kntui
from kntui.app.pair.frame import Frame, Phase
from kntui.app.pair.panels.rule import truth_table
from kntui.app.pair.panels.story import sentence, step_in_words
from kntui.app.pair.reveal import Reveal
from kntui.app.pair.selection import Selection
from kntui_engine.analysis.forecast import Forecast
from kntui_engine.simulate.pair.inspection import Cycles
from kntui_engine.simulate.pair.reconstruction import inspect
from kntui_engine.simulate.pair.trail import Trail
from tests.specs import watched


def plain(lines):
    return " ".join("".join(text for text, _ in line) for line in lines)


def test_a_site_that_did_not_update_uses_no_row_and_its_difference_is_followed_to_itself():
    spec = kntui.Scenario(n=100, q=0.1, alpha=0.5, transient=3).spec()
    watch = watched(spec, 2)
    kept_differences = 0
    for site in range(spec.n):
        inspection = inspect(watch, Trail(watch), site)
        updated = inspection.step.updated
        assert ("◀" in plain(truth_table(inspection, Reveal.ALL, 28, 10))) == updated
        assert ("rule gave" in step_in_words(inspection, spec.model)) == updated
        if inspection.values.differ and not updated:
            inspector = Selection(site)
            assert inspector.follow_back(Frame(1, spec, t=2, inspection=inspection)) == ""
            assert (inspector.site, inspector.t) == (site, 1)
            kept_differences += 1
    assert kept_differences


@pytest.mark.parametrize(
    ("name", "cycles", "is_said"),
    [("cellcycle", Cycles(7, 7, 3), True), ("cellcycle", Cycles(1, 1), False), ("cycles", Cycles(7, 7, 3), False)],
)
def test_a_gene_networks_cycle_is_called_synchronous(name, cycles, is_said):
    spec = kntui.load(name).spec()
    said, _ = sentence(Frame(1, spec, Phase.READY, t=20, cycles=cycles), spec, Forecast())
    assert ("synchronous" in said) == is_said
    assert len(said) <= 78
