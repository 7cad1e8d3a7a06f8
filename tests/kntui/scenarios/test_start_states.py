"""A start may set sites by name. The other sites are drawn as the same seed would draw them."""

from pathlib import Path

import numpy as np
import pytest

import kntui
from kntui.scenarios.writing import as_toml, command_line
from tests.processes import words_of
from tests.specs import by_network_model

NAMES = ["Ana", "Bel", "Off switch", 'say "hi", ok', "x=1", "01", *(f"x{i}" for i in range(14))]
MEMORIES = kntui.Network([[site] for site in range(20)], [[0, 1]] * 20, NAMES)


@pytest.mark.parametrize(
    ("start", "of_a", "of_b"),
    [
        ("Ana=1 Bel=0, Ana=0", {0: 1, 1: 0}, {0: 0}),
        ("Off switch = on 01=0,", {2: 1, 5: 0}, {}),
        (', "say ""hi"", ok"=1 "x=1"=0', {}, {3: 1, 4: 0}),
        ('"say ""hi"", ok=0" Ana=1, random', {3: 0, 0: 1}, {}),
        (["1" * 20, "Bel=1"], dict.fromkeys(range(20), 1), {1: 1}),
    ],
)
def test_named_sites_are_set_and_survive_saving_and_the_command_line(start, of_a, of_b):
    base = kntui.Scenario(network=MEMORIES, seed=1)
    scenario = base.replace(start=start)
    for seed in range(4):
        drawn, pair = kntui.Pair(base, seed=seed), kntui.Pair(scenario, seed=seed)
        assert pair.a.tolist() == [of_a.get(site, bit) for site, bit in enumerate(drawn.a)]
        assert pair.b.tolist() == [of_b.get(site, bit) for site, bit in enumerate(drawn.b)]
    Path("saved.toml").write_text(as_toml(scenario))
    assert kntui.load("saved.toml").start == scenario.start
    *_, flag, value = words_of(command_line(scenario, "base.toml", base))
    assert (flag, base.replace(start=value)) == ("--start", scenario)


def test_an_ensemble_and_the_network_model_set_the_named_sites_and_draw_the_others():
    sizes = {"network": MEMORIES, "q": 0, "steps": 1, "settle": 0, "realizations": 512, "seed": 1}
    drawn, named = kntui.network(**sizes), kntui.network(**sizes, start="Ana=1 Bel=0 x0=1, Ana=0 Bel=0")
    assert named.D[:2].tolist() == [1, 0]
    assert np.array_equal(named.D[7:], drawn.D[7:])
    assert named.D[6] == pytest.approx(0.5, abs=4 * 0.5 / np.sqrt(512))
    assert by_network_model("by_site", 1, 1, **named.scenario.given).tolist() == [1, 0] + [0.5] * 18


def test_an_ensemble_of_drawn_networks_draws_the_side_that_is_left_empty():
    table = kntui.run(n=50, start="1" * 50 + ",", transient=0, steps=1, realizations=512, seed=1)
    assert table.D[0] == pytest.approx(0.5, abs=4 * 0.5 / np.sqrt(50 * 512))


def test_pairs_that_share_only_some_start_values_are_not_said_to_have_the_same_start():
    def notes(start):
        return " ".join(kntui.run(network="a, 1\nb, a\n", start=start, steps=1, seed=1).notes)

    assert "the same start state" in notes("a=1 b=0, b=0 a=1")
    assert "already equal" in notes("a=1, a=1")
    assert "the same start state" not in notes("a=1, a=1")


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"start": "Anna=1,"}, "no site is named 'Anna'. Did you mean 'Ana'"),
        ({"start": "Ana=1 Ana=0,"}, "both 0 and 1"),
        ({"start": "Ana=2,"}, "must be 0 or 1"),
        ({"start": "Ana=1"}, "with a comma between them"),
        ({"start": "Ana,Bel"}, "with a comma between them"),
        ({"start": '"Ana=1,'}, "with a comma between them"),
        ({"start": "Ana=1,Bel=0,Ana=0"}, "spaces between the sites"),
        ({"start": "01,10"}, "a digit for each of the 20 sites"),
        ({"start": "Ana=1,", "hold": "Ana=0"}, "is held at 0"),
        ({"start": "Ana=1,", "network": None}, "have no names"),
    ],
)
def test_a_bad_start_is_refused_with_its_cause(values, message):
    with pytest.raises(kntui.InputError, match=f"^start: .*{message}"):
        kntui.Scenario(**({"network": MEMORIES} | values))


def test_a_later_hold_overrides_a_named_start():
    scenario = kntui.Scenario(network=MEMORIES, start="Ana=1 Bel=0, Ana=1")
    assert scenario.replace(hold="Ana=0").start == ("Bel=0", "")
