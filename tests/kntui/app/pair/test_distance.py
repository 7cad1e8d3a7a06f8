"""The panel of D(t) draws the pair's distance to an eighth of a row, with the theory, the marks and the last run."""

import numpy as np
import pytest

import kntui
from kntui.app.pair.frame import Frame, Phase
from kntui.app.pair.panels.distance import column_means, draw, marks
from kntui.charts.plot import EIGHTHS
from kntui.charts.scale import Scale
from kntui.text.look import Look
from kntui_engine.controls import Change, Controls
from kntui_engine.simulate.pair.history import Trace
from tests.driving import edit, running, shows, stop_at, text, until
from tests.specs import frame_after
from tests.styled_lines import cells_of, plain_rows, text_of


def trace_of(distances):
    times = np.arange(len(distances))
    return Trace(times, times, np.array(distances, float), np.full(len(distances), np.nan))


def drawn(frame, scale="linear", size=(35, 10), with_theory=False):
    return draw(frame, frame.spec, Scale(scale), None, with_theory, Look(), *size)


def heights(lines):
    """Return the height of the area in each column that has one, in eighths of a row."""
    columns = {}
    for line in lines[:-1]:
        for column, (glyph, role) in enumerate((glyph, role) for span, role in line for glyph in span):
            if role == "area" and glyph != " ":
                columns[column] = columns.get(column, 0) + list(EIGHTHS).index(glyph)
    return list(columns.values())


def test_a_wide_column_averages_its_steps_and_a_narrow_one_shows_one_step():
    trace = trace_of([0.8, 0.4, 0.2, 0.0, 0.1])
    np.testing.assert_allclose(column_means(trace, np.array([-0.5, 1.5, 3.5, 5.5, 7.5])), [0.6, 0.1, 0.1, np.nan])
    np.testing.assert_allclose(column_means(trace, np.arange(-0.45, 1.2, 0.4)), [0.8, 0.8, 0.4, 0.4])


def test_the_area_is_as_high_as_d():
    frame = Frame(1, kntui.Scenario().spec(), Phase.READY, t=29, trace=trace_of([0.4] * 15 + [0.1] * 15))
    found = heights(drawn(frame))  # The axis ends at 0.45, so each of the nine rows stands for 0.05.
    assert (found[0], found[-1]) == (8 * 8, 2 * 8)


@pytest.mark.parametrize("scale", list(Scale))
def test_one_differing_site_in_a_million_is_visibly_above_zero(scale):
    spec = kntui.Scenario(n=10**6).spec()

    def columns(last):
        return len(heights(drawn(Frame(1, spec, Phase.READY, t=29, trace=trace_of([0.4] * 5 + [last] * 25)), scale)))

    assert columns(1e-6) >= columns(0.1) - 1 > columns(0) + 5  # The longer labels of a log axis take a column.


def test_the_theory_runs_ahead_at_the_height_of_its_fixed_point():
    lines = drawn(frame_after(kntui.load("below"), 10), with_theory=True)
    # D* = 0.116 is 2.3 rows above the axis, which is the second dot of the third row.
    assert plain_rows(lines)[-4].endswith("⠤" * 4)
    assert cells_of("dots on area", lines)


@pytest.mark.parametrize(("name", "scale"), [("million", "semilog"), ("critical", "loglog"), ("sync", "linear")])
def test_the_theory_and_the_area_both_stay_visible_where_they_agree(name, scale):
    lines = drawn(frame_after(kntui.load(name).replace(transient=20), 100), scale, with_theory=True)
    cells = [[(glyph, role) for span, role in line for glyph in span] for line in lines[:-1]]
    columns = [{role for glyph, role in column if glyph != " "} for column in zip(*cells, strict=True)][9:24]
    # Along the area's edge the theory is dashed, with one cell of dots in every four.
    for roles, gap in (({"theory", "dots on area"}, "----"), ({"area", "dots on area"}, "---")):
        assert gap not in "".join("+" if column & roles else "-" for column in columns)


def test_the_fall_of_critical_takes_most_of_the_height_on_log_axes():
    found = heights(drawn(frame_after(kntui.load("critical"), 100), "loglog"))
    assert found[0] - found[-1] >= 6 * 8


def test_the_moment_of_synchronization_is_marked_where_the_area_ends():
    lines = drawn(frame_after(kntui.load("sync"), 120), size=(60, 10))
    bottom = plain_rows(lines)[-2]
    assert "synchronized" in text_of(lines)
    assert len(plain_rows(lines)[3].rstrip()) - 1 - bottom.rindex("▁") in (0, 1)


def test_each_mark_names_what_changed_since_the_mark_before():
    changes = (Change(100, Controls(0.2)), Change(200, Controls(0.2, 0.01)), Change(300, Controls(0.0, 0.01, True)))
    frame = Frame(1, kntui.Scenario(q=0).spec(), t=400, changes=changes)
    assert marks(frame, frame.spec, 400) == [(100, "q=0.2"), (200, "eta=0.01"), (300, "q=0 drive")]


async def test_the_previous_run_stays_with_a_label_until_another_preset_opens():
    async with running(q=0.1, paused=True) as (app, pilot):
        panel = app.live.pair_panels.distance
        await stop_at(app, pilot, 25)
        await edit(app, pilot, "q", "0.3")
        await pilot.press("r")
        await shows(app, "·· q=0.1→0.3")
        assert cells_of("earlier", panel._rows[:-1]) > 20
        await stop_at(app, pilot, 3)
        await pilot.press("r")  # A mere repeat keeps the run that was different.
        await stop_at(app, pilot, 3)
        assert "q=0.1→0.3" in text(app)
        await edit(app, pilot, "k", "4")
        await shows(app, "·· K=3 ")
        await pilot.press("4")
        await until(lambda: "Uncoupled" in text(app) and app.live.owner.has_pair and "K=3" not in text(app))
