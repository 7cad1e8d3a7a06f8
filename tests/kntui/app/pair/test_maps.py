"""The maps show real sites as solid blocks, in the same places in A, B and Difference."""

from itertools import product

import numpy as np
import pytest

from kntui.app.pair.frame import Frame
from kntui.app.pair.maps.blocks import QUADRANTS
from kntui.app.pair.maps.picture import DIFFERENCE, NO_SITE, A, B, Viewport, ViewRequest
from kntui.app.pair.maps.placement import next_differing, tiling
from kntui.app.pair.maps.source import Memory, Source, load_view
from kntui.app.pair.selection import Selection
from kntui.text.lines import length
from kntui.text.look import Look
from kntui_engine.analysis.forecast import Forecast
from kntui_engine.controls import Controls
from tests.specs import pair_spec, picture_of, watched
from tests.styled_lines import plain_rows, text_of

LOOKS = [Look(), Look(ascii=True)]


def dots_of(lines):
    """Read the dots back from a map that is drawn in quadrants."""
    codes = np.array([[list(QUADRANTS).index(glyph) for glyph in row] for row in plain_rows(lines)])
    dots = np.zeros((2 * len(codes), 2 * codes.shape[1]), int)
    for corner in range(4):
        dots[corner // 2 :: 2, corner % 2 :: 2] = codes >> corner & 1
    return dots


def lit_cells(lines, role):
    cells = [[(glyph, own) for text, own in line for glyph in text] for line in lines]
    return {
        (row, column): glyph
        for row, line in enumerate(cells)
        for column, (glyph, own) in enumerate(line)
        if own == role and glyph not in " ·"
    }


@pytest.mark.parametrize("view", ["grid", "spacetime"])
@pytest.mark.parametrize("first_site", [None, 70_001, 10**7])
def test_a_large_network_shows_a_window_of_real_sites(view, first_site):
    watch = watched(pair_spec(100_000, transient=3))
    picture = picture_of(watch, view, first_site=first_site)
    window = picture.placement.window
    assert window.start == min(first_site or 0, 100_000 - len(window))
    a, b = (network[window.start : window.stop] for network in watch.pair.networks)
    for lines, values in zip(picture.maps, (a, b, a ^ b), strict=True):
        np.testing.assert_array_equal(dots_of(lines)[-1] if view == "spacetime" else dots_of(lines).ravel(), values)


@pytest.mark.parametrize("view", ["grid", "spacetime", "activity", "rows"])
@pytest.mark.parametrize("n", [1, 8, 20, 150, 1000, 1345, 5000, 100_000])
def test_every_view_fits_any_size_without_braille_and_includes_the_inspected_site(view, n):
    watch = watched(pair_spec(n, transient=5), 2)
    sizes = [(1, 1), (3, 2), (13, 8), (24, 7), (38, 18), (64, 27)]
    for (columns, rows), look, inspected in product(sizes, LOOKS, (None, n - 1)):
        picture = load_view(view)(
            Source(watch, ViewRequest(site=inspected), Memory()), Viewport(columns, rows, look, n // 3)
        )
        sites, _, window, _ = placement = picture.placement
        shown = [placement.site_in(position) for position in window or range(n)]
        assert np.unique(sites[sites != NO_SITE]).tolist() == sorted(shown)
        assert inspected is None or inspected in shown
        for lines in picture.maps:
            assert len(lines) <= rows
            assert max(map(length, lines)) <= columns
            assert max(text_of(lines)) < "\u2800"


@pytest.mark.parametrize("look", LOOKS)
@pytest.mark.parametrize("view", ["grid", "spacetime", "activity", "rows"])
@pytest.mark.parametrize("n", [1, 10, 1000, 3000, 300_000])
def test_a_single_differing_site_is_in_view_and_changes_b_and_difference_in_the_same_cells(n, view, look):
    watch = watched(pair_spec(n, q=1, transient=5), 50)
    equal = picture_of(watch, view, look=look).maps
    assert equal[A] == equal[B]
    assert not lit_cells(equal[DIFFERENCE], "difference")
    watch.change(Controls(q=1.0), kick=1)
    kicked = picture_of(watch, view, look=look).maps
    marked = set(lit_cells(kicked[DIFFERENCE], "difference"))
    changed = {cell for cell, _ in lit_cells(kicked[A], "network").items() ^ lit_cells(kicked[B], "network").items()}
    assert marked
    # One more flip need not change a site's shade in the activity view.
    assert changed <= marked if view == "activity" else changed == marked


def test_the_window_stays_while_it_shows_a_difference_and_otherwise_goes_to_one():
    watch, memory = watched(pair_spec(20_000, q=0.45, transient=20)), Memory()
    previous, jumps = None, 0
    while watch.differing:
        differs = np.not_equal(*watch.pair.networks)
        window = load_view("grid")(Source(watch, ViewRequest(), memory), Viewport(24, 7)).placement.window
        assert differs[window].any()
        if previous and window != previous:
            assert not differs[previous].any()
            jumps += 1
        previous = window
        list(watch.advance(1))
    assert jumps


def test_damage_on_a_ring_stays_within_its_cone():
    watch = watched(pair_spec(60, rule=90, q=1, transient=0), 1)
    watch.change(Controls(), kick=1)
    list(watch.advance(7))
    rows = plain_rows(picture_of(watch, "spacetime", (60, 8), Look(ascii=True)).maps[DIFFERENCE])
    assert [len(row.strip()) for row in rows] == [1, 3, 5, 7, 9, 11, 13, 15]


def test_the_next_differing_site_goes_round():
    bits = np.zeros(256, np.uint8)
    assert next_differing(np.zeros(4, np.uint64), 5) is None
    bits[[3, 70, 75]] = 1
    words = np.packbits(bits, bitorder="little").view(np.uint64)
    assert [next_differing(words, start) for start in (0, 3, 4, 71, 76, 255)] == [3, 3, 70, 75, 3, 3]


@pytest.mark.parametrize("size", [(24, 7), (38, 14)])
def test_a_click_on_a_cell_of_several_sites_finds_the_site_that_differs(size):
    spec = pair_spec(1000, q=1, transient=1)
    watch = watched(spec, 1)
    watch.change(Controls(), kick=1)
    picture = picture_of(watch, "grid", size)
    ((row, column),) = lit_cells(picture.maps[DIFFERENCE], "difference")
    a, b = Source(watch, ViewRequest(), Memory()).now
    selection = Selection()
    selection.click(Frame(1, spec, picture=picture, viewport=Viewport(*size), differences=a ^ b), column, row)
    assert selection.site == 499


@pytest.mark.parametrize("size", [(38, 18), (64, 27)])
@pytest.mark.parametrize(("view", "n"), list(product(["grid", "spacetime", "activity"], [8, 20, 150, 1000])))
def test_the_sites_span_three_quarters_of_the_map_each_way(view, n, size):
    is_site = picture_of(watched(pair_spec(n, transient=1)), view, size).placement.sites != NO_SITE
    for places, available in zip(np.nonzero(is_site), is_site.shape, strict=True):
        assert np.ptp(places) + 1 >= 0.75 * available


@pytest.mark.parametrize(("rows", "pitch"), [(11, 1), (16, 1), (22, 2), (32, 2), (50, 3)])
def test_every_gene_has_the_same_whole_number_of_lines_and_its_name_lies_on_them(rows, pitch):
    watch = watched(pair_spec(11, transient=30))
    picture = picture_of(watch, "rows", (20, rows))
    named = {int(name): line for line, name in enumerate(plain_rows(picture.names)) if name}
    assert [named[site] // pitch for site in range(11)] == list(range(11))
    lit = lit_cells(picture.maps[A], "network")
    assert [(line, 19) in lit for line in range(11 * pitch)] == watch.pair.networks[A].repeat(pitch).tolist()


@pytest.mark.parametrize("gaps", [False, True])
@pytest.mark.parametrize("count", [1, 7, 16, 50, 101, 333, 1000])
def test_tiles_are_all_one_size(count, gaps):
    numbers = tiling(count, 152, 56, gaps).sites
    areas = np.bincount(numbers[numbers != NO_SITE])
    assert (len(areas), len(set(areas))) == (count, 1)


def test_no_character_cell_is_shared_by_two_tiles_that_are_each_a_cell_wide():
    tiles = tiling(1000, 76, 36)
    assert (tiles.sites[:, ::2] == tiles.sites[:, 1::2]).all()


@pytest.mark.parametrize("n", [400, 100_000])
def test_activity_marks_the_frozen_sites_and_gives_their_share_of_the_whole_network(n):
    watch, states = watched(pair_spec(n, p=0.26)), []
    for _ in range(41):
        list(watch.advance(1))
        states.append(watch.pair.state[:n] & 1)
    frozen = np.ptp(states, axis=0) == 0
    picture = picture_of(watch, "activity", first_site=70_001)
    sites, glyphs = picture.placement.sites, np.array(list(map(list, plain_rows(picture.maps[A]))))
    assert 0.1 < frozen.mean() < 0.9
    np.testing.assert_array_equal(glyphs[sites != NO_SITE] == "·", frozen[sites[sites != NO_SITE]])
    assert f"{frozen.mean():.0%}" in picture.titles[A]


def test_on_a_ring_the_inputs_are_marked_one_step_before_the_site():
    watch = watched(pair_spec(150, rule=22, transient=3), 2)
    before, now = plain_rows(
        load_view("spacetime")(Source(watch, ViewRequest(site=70), Memory()), Viewport(24, 7)).maps[A]
    )[-2:]
    assert [before.index(letter) - now.index("◆") for letter in "xyz"] == [-2, 0, 2]


@pytest.mark.parametrize("size", [(24, 7), (64, 27)])
def test_the_forecast_sorts_the_sites_by_their_prediction(size):
    watch = watched(pair_spec(1000, q=0.1), 30)
    forecast = Forecast(by_site=np.linspace(0.35, 0, 1000))
    predicted = load_view("forecast")(Source(watch, ViewRequest(forecast=forecast), Memory()), Viewport(*size)).maps[0]
    heights = np.bincount([column for _, column in lit_cells(predicted, "pair")])[4:]
    assert plain_rows(predicted)[0].startswith("40%")
    assert (np.diff(heights) >= 0).all()
    assert heights[-1] == np.ceil((size[1] - 1) * 0.35 / 0.4 - 0.2)
