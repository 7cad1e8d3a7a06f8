"""The Derrida plot draws the annealed map, the diagonal, and the pair's latest steps."""

import numpy as np
import pytest

import kntui
from kntui.app.pair.panels.derrida import derrida_plot
from tests.driving import running, shows, text
from tests.specs import frame_after, watched
from tests.styled_lines import plain_rows

WIDTH, HEIGHT = 60, 31


def formula(distance, k, p, q, eta, alpha):
    after_rules = (1 - alpha) * distance + alpha * 2 * p * (1 - p) * (1 - (1 - distance) ** k)
    return eta + (1 - 2 * eta) * (1 - q) * after_rules


def places_of(role, lines, reach):
    """Return D(t) and D(t+1) at the middle of each cell of the plot that is drawn in this role."""
    margin = plain_rows(lines)[-2].index("⣀") + 1
    cells = []
    for row, line in enumerate(reversed(lines[:-1])):
        glyphs = [(glyph, own) for span, own in line for glyph in span][margin:]
        cells += [(column, row) for column, (glyph, own) in enumerate(glyphs) if own.endswith(role) and glyph != " "]
    return ((np.reshape(cells, (-1, 2)) + 0.5) * reach / [WIDTH - margin, HEIGHT - 1]).T


@pytest.mark.parametrize(("q", "eta", "alpha"), [(0.1, 0, 1), (0.3, 0.05, 1), (0.15, 0, 0.5)])
def test_the_curve_is_the_formula_and_the_dots_of_a_large_network_land_on_it(q, eta, alpha):
    values = {"k": 3, "p": 0.5, "q": q, "eta": eta, "alpha": alpha}
    scenario = kntui.Scenario(n=200_000, transient=60, seed=1, **values)
    frame = frame_after(scenario, 30)
    distances = np.array(frame.latest_counts) / scenario.n
    assert len(distances) == 31
    np.testing.assert_allclose(distances[1:], formula(distances[:-1], **values), atol=0.004)
    lines = derrida_plot(frame, scenario.spec(), WIDTH, HEIGHT)
    for role, fewest_cells in (("theory", 40), (" on area", 2)):
        before, after = places_of(role, lines, reach=0.42)
        assert len(before) >= fewest_cells
        np.testing.assert_allclose(after, formula(before, **values), atol=0.016)


def test_the_crossing_slides_into_the_origin_as_q_reaches_the_threshold():
    columns = []
    for q in (0, 0.2, 0.3, 1 / 3):
        scenario = kntui.Scenario(n=5000, q=q, seed=1)
        columns.append(
            plain_rows(derrida_plot(frame_after(scenario, 5), scenario.spec(), WIDTH, HEIGHT))[-1].find("D*")
        )
    assert columns == sorted(set(columns), reverse=True)
    assert 0 <= columns[-1] < 6


@pytest.mark.parametrize("preset", ["eca", "myeloid"])
def test_there_are_only_dots_and_the_diagonal_where_the_map_does_not_apply(preset):
    scenario = kntui.load(preset).replace(q=0)
    lines = derrida_plot(frame_after(scenario, 20), scenario.spec(), WIDTH, HEIGHT)
    roles = {role for line in lines for _, role in line}
    assert any(role.endswith(" on area") for role in roles)
    assert "theory" not in roles


def test_the_steps_do_not_hide_the_crossing():
    scenario = kntui.Scenario(n=1000, q=0.15, seed=1)
    lines = derrida_plot(frame_after(scenario, 60), scenario.spec(), 38, 15)
    assert ("●", "label on area") in [span for line in lines for span in line]


def test_the_dots_are_only_those_of_the_present_controls():
    watch = watched(kntui.Scenario(n=1000, q=0.1).spec(), steps=20)
    watch.change(kntui.Scenario(q=0.3).spec().controls)
    list(watch.advance(3))
    assert len(watch.latest_counts) == 4


async def test_the_plot_is_in_the_maximized_panel_and_on_a_screen_with_room_to_spare():
    async with running(size=(80, 24)) as (app, pilot):
        assert "D(t+1)" not in text(app)
        await pilot.press("m", "m")
        await shows(app, r"D\(t\+1\)")
    async with running(size=(200, 50)) as (app, pilot):
        await shows(app, r"(?s)Parameters.*D\(t\+1\).*Network A")
