"""The sentence that describes the pair never contradicts the numbers on the screen."""

import re

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import kntui
from kntui.app.pair.frame import Frame, Phase
from kntui.app.pair.panels.story import cycles_in_words, sentence
from kntui_engine.analysis.forecast import Forecast
from kntui_engine.simulate.pair.inspection import Cycles
from tests.driving import running, shows, stop_at, text
from tests.specs import frame_after

CHANCES = st.sampled_from([0, 1, 1 / 3, 0.01]) | st.floats(0, 1)
MODELS = st.fixed_dictionaries({"k": st.integers(1, 5), "p": CHANCES}) | st.fixed_dictionaries(
    {"rule": st.integers(0, 255), "theta": st.sampled_from([0, 0.2, 1, 1])}
)
WIDTH = 78
NUMBER = r"(\d[\d.]*(?:e-\d+)?)"


@pytest.mark.parametrize(
    ("cycles", "words"),
    [
        (Cycles(7, 7, 3), "same cycle of 7, 3 steps out of phase"),
        (Cycles(7, 7), "another attractor"),
        (Cycles(1, 1), "different fixed points"),
    ],
)
def test_cycles_in_words(cycles, words):
    assert words in cycles_in_words(cycles)


@settings(max_examples=300)
@given(
    MODELS,
    st.integers(1, 99) | st.integers(100, 500),
    CHANCES,
    st.just(0) | CHANCES,
    st.integers(0, 400),
    st.integers(0, 99),
)
@example({}, 30, 0, 0, 300, 1)
@example({"k": 1}, 1000, 0, 0.01, 300, 1)
@example({}, 1000, 1, 1, 300, 1)
@example({"rule": 184, "theta": 1}, 1000, 0.2, 0, 300, 2)
def test_a_models_number_is_the_models_and_a_mean_that_disagrees_is_said_to(model, n, q, eta, steps, seed):
    scenario = kntui.Scenario(**model, n=n, q=q, eta=eta, seed=seed)
    frame = frame_after(scenario, steps)
    said, _ = sentence(frame, scenario.spec(), Forecast())
    distances = kntui.run(scenario, steps=steps).D
    mean = distances[(steps + 1) // 2 :].mean()
    predicted = next(kntui.theory(scenario).rows())
    expected = predicted.get("D_pair", predicted["D_annealed"])

    assert len(said) <= WIDTH or "before any coupling" in said
    assert bool(re.search("are equal|were equal|synchronized", said)) == (distances[-1] == 0)
    if found := re.search(r"synchronized at t = (\d+)", said):
        assert distances[int(found[1]) - 1] > 0 == distances[int(found[1]) :].max()
    if found := re.search(f"this pair averages {NUMBER}", said):
        assert float(found[1].rstrip(".")) == pytest.approx(mean, rel=0.051)
    if found := re.search(f"near {NUMBER}", said):
        assert "model expects" in said
        assert float(found[1].rstrip(".")) == pytest.approx(expected, rel=0.051)
        if steps >= 30:
            assert (", but" in said) == (abs(mean - expected) > 0.2 * expected)
    if "fall to 0" in said:
        assert "model expects" in said
        assert expected == 0
        if steps >= 30 and "D_pair" not in predicted:
            foreseen = kntui.run(scenario, transient=0, steps=steps // 2).D_annealed[-1]
            assert mean <= 3 * foreseen + 3 / n
    if model.get("theta", 1) < 1 or n < 100:
        assert "expects" not in said


def test_a_network_that_stays_far_from_the_model_is_said_to():
    scenario = kntui.Scenario(n=100, q=0.2, eta=1e-3, seed=5)
    said, _ = sentence(frame_after(scenario, 100), scenario.spec(), Forecast())
    assert said.startswith("The annealed model expects D near 0.18, but this pair averages 0.012")


def test_the_differing_genes_are_counted_where_no_theory_applies():
    spec = kntui.load("myeloid").spec()
    assert sentence(Frame(1, spec, Phase.READY, t=5, differing=4), spec, Forecast())[0] == "4 of 11 genes differ."


async def test_one_line_opens_with_the_preset_and_goes_on_to_the_news_and_a_tall_screen_has_both():
    async with running(size=(80, 24), paused=True) as (app, pilot):
        await shows(app, "╯\n A and B follow the same rules[^\n]*\n╭")
        await stop_at(app, pilot, 10)
        await shows(app, "╯\n The annealed model expects[^\n]*\n╭")
        assert "same rules" not in text(app)
        await pilot.resize_terminal(120, 40)
        await shows(app, "╯\n A and B follow the same rules[^\n]*\n The annealed model expects[^\n]*\n╭")
