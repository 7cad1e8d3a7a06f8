"""The maps and their strip, drawn as text, never lose a differing site, and the inspector's marks lie on its inputs."""

import re
from dataclasses import replace

import numpy as np
import pytest

from kntui.app.pair.maps.picture import DIFFERENCE, A, B, Viewport, load_view
from kntui.app.pair.maps.source import Source
from kntui.app.pair.panels.heatmap import heatmap, next_differing, site_at
from kntui.app.pair.panels.strip import differing_before, network_strip, sites_on_strip
from kntui.app.pair.panels.wiring import wiring_diagram
from kntui.app.pair.reveal import Reveal
from kntui.text.lines import length
from kntui.text.look import Look
from kntui_engine.analysis.outlook import Outlook
from kntui_engine.controls import Controls
from kntui_engine.simulate.pair.inspecting import inspect, wiring
from tests.specs import pair_spec, picture_of, watched


def plain(line):
    return "".join(text for text, _ in line)


def packed(n, sites):
    bits = np.zeros(-(-n // 64) * 64, np.uint8)
    bits[sites] = 1
    return np.packbits(bits, bitorder="little").view(np.uint64)


def glyphs(watch, view, panel, size=(38, 14), look=None, first_site=None):
    look = look or Look()
    picture = picture_of(watch, view, size, 1 if look.ascii else 2, first_site)
    return [plain(line) for line in heatmap(picture, panel, look)]


@pytest.mark.parametrize("look", [Look(), Look(ascii=True)])
@pytest.mark.parametrize("view", ["grid", "spacetime", "activity"])
@pytest.mark.parametrize("n", [1, 10, 1000, 3000, 300_000])
def test_a_single_differing_site_changes_b_and_difference_in_the_same_cells(n, view, look):
    watch = watched(pair_spec(n, q=1, transient=5), 50)

    def drawn():
        return np.array([list(map(list, glyphs(watch, view, panel, (38, 14), look, n // 2 - 9))) for panel in range(3)])

    equal = drawn()
    assert set(equal[DIFFERENCE].ravel()) <= set(" ·.")
    np.testing.assert_array_equal(equal[A], equal[B])
    watch.change(Controls(q=1.0), kick=1)
    kicked = drawn()
    marked = kicked[DIFFERENCE] != equal[DIFFERENCE]
    assert marked.any()
    # One more flip need not change a site's shade in the activity view.
    changed = kicked[A] != kicked[B]
    np.testing.assert_array_equal(changed, marked & changed if view == "activity" else marked)


def test_damage_on_a_ring_stays_within_its_cone():
    watch = watched(pair_spec(60, rule=90, q=1, transient=0), 1)
    watch.change(Controls(), kick=1)
    list(watch.advance(7))
    rows = glyphs(watch, "spacetime", DIFFERENCE, (60, 8), Look(ascii=True))
    assert [len(row.strip()) for row in rows] == [1, 3, 5, 7, 9, 11, 13, 15]


def test_the_next_differing_site_goes_round():
    bits = np.zeros(256, np.uint8)
    assert next_differing(np.zeros(4, np.uint64), 5) is None
    bits[[3, 70, 75]] = 1
    words = np.packbits(bits, bitorder="little").view(np.uint64)
    assert [next_differing(words, start) for start in (0, 3, 4, 71, 76, 255)] == [3, 3, 70, 75, 3, 3]


@pytest.mark.parametrize("size", [(24, 7), (38, 14)])
def test_a_click_on_a_cell_of_several_sites_finds_the_site_that_differs(size):
    watch = watched(pair_spec(1000, q=1, transient=1), 1)
    watch.change(Controls(), kick=1)
    picture = picture_of(watch, "grid", size)
    row, column = np.argwhere(np.array(list(map(list, glyphs(watch, "grid", DIFFERENCE, size)))) != " ")[0]
    a, b = Source(watch).now
    assert site_at(picture.panels[DIFFERENCE], picture.viewport, column, row, a ^ b) == 499


def test_differing_sites_are_counted_up_to_any_site():
    sites = [0, 63, 64, 100, 127]
    counts = differing_before(packed(128, sites), np.arange(129))
    assert counts.tolist() == [sum(site < end for site in sites) for end in range(129)]


@pytest.mark.parametrize("look", [Look(), Look(ascii=True)])
@pytest.mark.parametrize("width", [60, 80, 120, 200])
@pytest.mark.parametrize("site", [0, 500_100, 999_999])
def test_the_strip_shows_one_site_in_a_million_and_a_click_there_finds_it(site, width, look):
    window = range(500_000, 500_672)
    line = network_strip(packed(10**6, [site]), 10**6, window, look, width)
    text = plain(line)
    (bar,) = re.finditer("[▁:]", text)
    assert length(line) == width
    assert site in sites_on_strip(10**6, window, width, bar.start())
    assert (text.index("[") < bar.start() < text.index("]")) == (site in window)
    assert ("d goes to next" in text) == (site not in window)
    assert sites_on_strip(10**6, window, width, 2) is None


def inspected_steps(n=8):
    """Yield a pair, its trail and the inspection of each of its sites, for several steps."""
    watch = watched(pair_spec(n, q=0.1, transient=2))
    for _ in range(4):
        list(watch.advance(1))
        trail = Source(watch)
        for site in range(n):
            yield watch, trail, inspect(watch, trail, site)


@pytest.mark.parametrize("look", [Look(), Look(ascii=True)])
@pytest.mark.parametrize("size", [(13, 8), (38, 18)])
@pytest.mark.parametrize("view", ["grid", "spacetime"])
def test_the_bits_under_x_y_and_z_are_the_marked_rows_of_the_table(view, size, look):
    for _, trail, inspection in inspected_steps():
        viewport = Viewport(*size, 1 if look.ascii else 2, inspected=inspection.site)
        picture = load_view(view).picture(trail, viewport)
        for network in (A, B):
            bare = "".join(map(plain, heatmap(picture, network, look)))
            marked = "".join(map(plain, heatmap(picture, network, look, inspection)))
            under = {mark: str(int(bare[marked.index(mark)] in "█#")) for mark in "xyz◆" if mark in marked}
            # An input that is read twice may have room for only one of its letters.
            letters = ["xyz"[inspection.inputs.index(site)] for site in inspection.inputs]
            assert int("".join(under[letter] for letter in letters), 2) == inspection.step.rows[network]
            assert int(under["◆"]) == inspection.values[network]


def test_the_wiring_shows_the_inputs_before_the_step_and_the_site_after_it():
    for watch, trail, inspection in inspected_steps():
        lines = wiring_diagram(wiring(watch, trail, before_the_step=True), None, inspection, Look(), Reveal.ALL, 60, 15)
        text = "\n".join(map(plain, lines)).replace("█", "1").replace("·", "0")
        read = [re.search(f"{letter}[xyz◆]*\\d(..)", text)[1] for letter in "xyz"]
        assert tuple(int("".join(bits), 2) for bits in zip(*read, strict=True)) == inspection.step.rows
        assert re.search(r"◆\d..→(..)", text)[1] == "{}{}".format(*inspection.values)


@pytest.mark.parametrize("rows", [8, 13, 27])
def test_labelled_rows_highlight_the_inputs_before_the_step_and_the_site_after_it(rows):
    for _, trail, inspection in inspected_steps():
        picture = load_view("rows").picture(trail, Viewport(24, rows, inspected=inspection.site))
        for network in (A, B):
            lines = [line for line in heatmap(picture, network, Look(), inspection) if len(line) > 1]
            assert [lines[site][-3] for site in inspection.inputs] == [
                (str(values[network]), "input") for values in inspection.step.inputs
            ]
            assert lines[inspection.site][-1] == (str(inspection.values[network]), "cursor")


@pytest.mark.parametrize("dots", [1, 2])
@pytest.mark.parametrize("size", [(18, 4), (24, 7), (64, 27)])
def test_the_forecasts_plots_have_numbered_and_named_axes_and_share_their_columns(size, dots):
    watch = watched(pair_spec(1000, q=0.1), 30)
    outlook = replace(Outlook(), by_site=np.linspace(0.35, 0, 1000))
    picture = load_view("forecast").picture(Source(watch, outlook=outlook), Viewport(*size, dots))
    np.testing.assert_array_equal(picture.panels[A].sites, picture.panels[B].sites)
    bars = "40%┤time apart", "1 site rank 1,000"
    for number, (top, foot) in enumerate([bars, bars, ("40%┤measured", "0% predicted 40%")]):
        lines = [plain(line) for line in heatmap(picture, number, Look())]
        assert [len(line) for line in lines] == [size[0]] * size[1]
        assert lines[0].lstrip().startswith(top)
        assert lines[-1].split() == foot.split()
