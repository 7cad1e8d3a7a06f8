"""The table of fates shows what each site does on each attractor, and its cursor starts a pair on two of them."""

import re

import numpy as np
import pytest

import kntui
from kntui.results.presenter import charts_of, presenter_of
from kntui.studies.attractors.fates import fate_table
from kntui.studies.attractors.present import AttractorCursor
from kntui.studies.follow_ups import study_of
from kntui.text.lines import length

SWITCH = "x = not y\ny = not x\nalways = 1\n"
SIGNALLED = "x = x and not (off or stop)\n"
"""The free inputs `off` and `stop` each switch x off for good."""
RED_CELL, MONOCYTE = "01110100000", "00000011110"


def shown(table, cursor=None, size=(78, 17)):
    sheet = (cursor or AttractorCursor(table.scenario)).sheet(table, *size)
    assert len(sheet.lines) <= size[1] and max(map(length, sheet.lines)) <= size[0]
    return "\n".join("".join(text for text, _ in line) for line in sheet.lines)


def cells(text, label):
    return re.split(r" {2,}", re.search(rf"(?m)^{re.escape(label)} +(.*)", text)[1].strip())


def test_each_site_is_on_off_or_changing_and_a_site_that_never_differs_comes_last():
    text = shown(kntui.attractors(network=SWITCH))
    assert cells(text, "kind") == ["cycle 2", "fixed", "fixed"]
    assert cells(text, "basin") == ["50%", "25%", "25%"]
    assert cells(text, "x") == ["changing", "off", "■ on"]
    assert cells(text, "y") == ["changing", "■ on", "off"]
    assert text.splitlines()[-1].startswith("always")


def test_the_only_attractor_has_all_its_sites_shown_and_no_period_if_the_updates_are_random():
    text = shown(kntui.attractors(network="x = not x\nalways = 1\n", alpha=0.5, seed=1))
    assert (cells(text, "kind"), cells(text, "x"), cells(text, "always")) == (["trap space"], ["changing"], ["■ on"])


def test_attractors_that_differ_only_in_free_inputs_share_a_column_with_their_joint_basin():
    table = kntui.attractors(network=SIGNALLED)
    text = shown(table)
    assert (len(table), cells(text, "variants"), cells(text, "basin")) == (5, ["4", "1"], ["87.5%", "12.5%"])
    assert (cells(text, "x"), cells(text, "off (input), stop (input)")) == (["off", "■ on"], ["either", "off"])
    assert "--hold" in table.notes[0]


def test_different_cycles_in_which_the_same_sites_change_are_not_grouped():
    table = kntui.attractors(network="x = not x\ny = not y\nsignal = signal\n")
    assert (len(table), cells(shown(table), "variants")) == (4, ["2", "2"])


def test_a_group_has_a_measured_basin_even_if_its_members_have_none():
    inputs = "".join(f"i{site} = i{site}\n" for site in range(30))
    table = kntui.attractors(network="x = i0 and i1\n" + inputs, seed=1)
    off, on = fate_table(table).fates
    assert not (table.basin > 0).any()
    assert on.error == pytest.approx(np.sqrt(1 / 4 * 3 / 4 / 4096), rel=0.05)
    assert (abs(on.basin - 1 / 4) < 4 * on.error, on.basin + off.basin) == (True, 1)


def test_the_table_opens_on_the_attractors_of_the_pair_and_enter_keeps_that_pair():
    table = kntui.attractors("myeloid", start=[RED_CELL, MONOCYTE])
    cursor = AttractorCursor(table.scenario)
    marked = {cell[0]: column for column, cell in enumerate(cells(shown(table, cursor), "fate"))}
    assert (table.states[marked["A"]], table.states[marked["B"]]) == (RED_CELL, MONOCYTE)
    assert cursor.pair(table).start == (RED_CELL, MONOCYTE)


def test_the_columns_scroll_with_the_selection_and_both_marks_stay_in_sight():
    table = kntui.attractors(network="".join(f"s{site} = s{site} and one\n" for site in range(6)), hold="one=1")
    cursor = AttractorCursor(table.scenario)
    assert not re.search("[AB] ", shown(table, cursor))
    cursor.move(table, 0, 1)
    for number in [*range(2, 65), 1]:
        cursor.move(table, 0, 1)
        heading = cells(shown(table, cursor), "fate")
        assert ("A B 2" in heading) if number == 2 else ({f"A {number}", "B 2"} <= set(heading))
    cursor.move(table, -2, 0)
    assert {"B 64", "63"} <= set(cells(shown(table, cursor), "fate"))
    assert cursor.pair(table).start == (table.states[0], table.states[63])


def test_b_is_chosen_among_the_attractors_of_the_same_case():
    table = kntui.attractors(network=SWITCH, alpha=[1, 0.5], seed=1)
    cursor = AttractorCursor(table.scenario)
    for move in [(0, 1), (0, -1), (1, 0), (1, 0)]:
        cursor.move(table, *move)
    pair = cursor.pair(table)
    assert (pair.alpha, set(pair.start)) == (0.5, {"011", "101"})


def test_a_site_may_be_named_like_a_column_of_another_study():
    table = kntui.attractors(network="t = not D\nD = not t\nbasin = t\n")
    assert cells(shown(table), "t, basin")[0] == "changing"


def moved(table, *moves):
    cursor = AttractorCursor(table.scenario)
    for move in moves:
        cursor.move(table, *move)
    return cursor


def test_two_fates_get_the_same_free_inputs_where_they_can():
    table = kntui.attractors(network="G, G & S\n")
    pair = moved(table, (0, 1)).pair(table)
    assert sorted(pair.start) == ["01", "11"]
    assert kntui.drivers(study_of(pair, "drivers"))["size"][0] == 1


def test_that_holds_for_variants_that_the_sample_missed_and_needed_differences_stay():
    inputs = "".join(f"i{site} = i{site}\n" for site in range(40))
    table = kntui.attractors(network="x = not x\nG = i0\n" + inputs, realizations=64, seed=1)
    a, b = moved(table, (0, 1)).pair(table).start
    assert [site for site in range(42) if a[site] != b[site]] == [1, 2]


def test_genes_with_the_same_values_share_a_row_and_any_of_them_can_be_found():
    table = kntui.attractors(network="".join(f"g{site} = signal\n" for site in range(300)))
    cursor = AttractorCursor(table.scenario)
    text = shown(table, cursor)
    assert text.splitlines()[4].startswith("signal (input), g0, g1")
    assert len(re.findall(r"g\d+", text)) + int(re.search(r"\+(\d+)", text)[1]) == 300
    cursor.gene = 299
    assert shown(table, cursor).splitlines()[4].startswith("g299, ")


def test_the_first_rows_tell_all_fates_apart():
    """Only the last gene parts the fates in which both switches are on."""
    rules = "a = a and one\nb = b and one\n" + "c = a and b\nd = a or b\ne = not a\nlast = last and a and b\n"
    (chart,) = charts_of(kntui.attractors(network=rules, hold="one=1", alpha=0.5, seed=1))
    assert len(set(map(tuple, chart.cells[:3].T))) == len(chart.x_names) == 5
    assert chart.note == "Held on: one."


def test_a_printed_pattern_is_a_start_whose_stars_are_drawn():
    rules = "x = not x\nG = G and (x or not x or G)\n"
    patterns = sorted(kntui.attractors(network=rules, alpha=0.5, seed=1).states)
    assert patterns == ["*0", "*1"]
    starts = [kntui.Pair(network=rules, start=",".join(patterns), transient=0, seed=seed) for seed in range(20)]
    assert {tuple(map(int, pair.b)) for pair in starts} == {(0, 1), (1, 1)}
    assert kntui.Pair(n=4, start="1*0*,****", transient=0, seed=1).a[::2].tolist() == [1, 0]


@pytest.mark.parametrize("values", [{}, {"alpha": [1, 0.5], "seed": 1}], ids=str)
def test_each_row_names_its_column_and_the_figure_shows_genes_against_fates(values):
    table = kntui.attractors(network=SIGNALLED, **values)
    x_in_table = cells(shown(table), "x")
    assert [x_in_table[fate - 1] for fate in table.fate] == ["■ on" if x else "off" for x in table.x]
    (chart,) = charts_of(table)
    assert set(np.flatnonzero(chart.cells[chart.y_names.index("x")] == 1) + 1) == set(table.fate[table.x == 1])


def test_a_gene_named_fate_keeps_its_column():
    table = kntui.attractors(network="fate, fate\n")
    assert (list(table.fate), list(table.fate_)) == ([0, 1], [1, 1])


@pytest.mark.parametrize("study", ["attractors", "drivers"])
def test_a_table_can_be_drawn_in_a_window_of_any_small_size(study):
    result = getattr(kntui, study)("myeloid", hold="Gata1=0", realizations=64, steps=200)
    cursor = presenter_of(result.scenario).cursor(result.scenario)
    for width in (-4, 0, 1, 9):
        for height in (-4, 0, 1, 2):
            assert cursor.sheet(result, width, height).title
