"""The driver sets are those that a plain simulation finds, and the table claims no more than the search has shown."""

import re
import signal
import subprocess
from itertools import combinations, product

import numpy as np
import pytest

import kntui
from kntui.results.presenter import charts_of
from kntui.studies.drivers.compute import STOPPED, DriversStudy
from kntui.studies.drivers.notes import THESE_CELLS
from kntui.studies.drivers.present import DriverCursor
from kntui.text.lines import length
from tests.comparing import assert_same_columns
from tests.processes import KNTUI, interruptible

LATCHES = "".join(f"s{site}, s{site} & !(s38 & s39)\n" for site in range(40))
"""These sites keep their values while s38 is 0, but are not inputs. A set must hold all that differ."""


def sets_of(table, method):
    return {frozenset(sites.split(",")) for sites in table.sites[table.method == method]}


def plain_lock_time(network, start, sites, steps):
    a, b = (np.array(list(map(int, state))) for state in start)
    for t in range(steps + 1):
        if (a == b).all():
            return t
        a, b = network.step(a), network.step(b)
        b[list(sites)] = a[list(sites)]
    return None


@pytest.mark.parametrize("seed", [1, 2, 4, 5, 8])
def test_the_smallest_sets_and_their_times_are_those_of_a_plain_simulation(seed):
    pair = kntui.Pair(n=10, k=4, transient=0, seed=seed)
    start = ["".join(map(str, state)) for state in (pair.a, pair.b)]
    table = kntui.drivers(pair.scenario, start=start, steps=8)
    for size in range(11):
        times = {sites: plain_lock_time(pair.network, start, sites, 8) for sites in combinations(range(10), size)}
        expected = {",".join(f"x{site}" for site in sites) or "none": t for sites, t in times.items() if t is not None}
        if expected:
            break
    smallest = table.method == "exhaustive"
    assert dict(zip(table.sites[smallest], table.time[smallest], strict=True)) == expected
    assert set(table["size"][smallest]) == {size}
    assert set(table.synchronized_sem) == {0}


def test_with_random_updates_a_set_must_work_in_nearly_every_run():
    """Gata1 and Pu1 turn a monocyte into a red cell only if Eklf happens to update before Fli1."""
    start = "01110100000,00000011110"
    table = kntui.drivers("myeloid", start=start)
    assert sets_of(table, "exhaustive") == {frozenset(["Gata1", "Eklf"]), frozenset(["Gata1", "Fli1"])}
    by_chance = kntui.run("myeloid", start=start, coupled="Gata1,Pu1", realizations=512).synchronized[-1]
    assert 0.3 < by_chance < 0.7


@pytest.mark.parametrize("options", [{}, {"alpha": 0.5}, {"coupling": "symmetric"}, {"q": 0.6}], ids=str)
def test_pruned_sets_work_on_other_pairs_and_are_not_called_smallest(options):
    network = kntui.Pair(n=80, seed=2).network
    table = kntui.drivers(network, **options, seed=1)
    assert (table.method[0], table.method[-1]) == ("pruned", "loops")
    assert list(table["size"]) == sorted(table["size"])
    assert "a smaller set may exist" in table.notes[0]
    others = kntui.run(table.scenario, coupled=table.sites[0], seed=2)
    assert min(table.synchronized[0], others.synchronized[-1]) >= 0.99


def test_the_loop_cutting_set_holds_the_free_inputs_but_no_held_site():
    rules = "x, y & signal\ny, x\n"
    assert [len(sites) for sites in sets_of(kntui.drivers(network=rules), "loops")] == [2]
    assert sets_of(kntui.drivers(network=rules, hold="x=1"), "loops") == {frozenset(["signal"])}


def test_it_says_when_no_coupling_is_needed():
    table = kntui.drivers(network="x, y & 0\ny, x\n", transient=0)
    assert (table["size"][0], table.sites[0], table.method[0]) == (0, "none", "exhaustive")
    assert table.notes[0].startswith("No coupling is needed")


def test_the_time_is_the_median_over_only_the_pairs_that_became_equal():
    """A pair locks by step t with probability 1 - 0.9^t, which is 0.1, 0.19, 0.27, 0.34 and 0.41."""
    table = kntui.drivers(network="x, x\n", start="1,0", q=0.1, steps=5, seed=1)
    assert table.synchronized[0] == pytest.approx(1 - 0.9**5, abs=4 * table.synchronized_sem[0])
    assert table.time[0] == 3


def test_a_start_that_leaves_out_only_held_sites_is_one_pair_whose_smallest_sets_are_exact():
    values = {"network": "x, y & signal\ny, x\n", "hold": "signal=1", "transient": 0, "seed": 1}
    by_name = kntui.drivers(**values, start="x=1 y=1, x=0 y=0")
    assert_same_columns(by_name, kntui.drivers(**values, start="111,001"))
    assert sets_of(by_name, "exhaustive") == {frozenset("x"), frozenset("y")}
    assert "Both are held with signal on." in by_name.notes


def test_a_set_is_not_called_smallest_if_there_were_too_many_smaller_sets_to_try(monkeypatch):
    monkeypatch.setattr("kntui_engine.analysis.drivers.search.WORK_FOR_ALL_SETS", 10**6)
    table = kntui.drivers(network=LATCHES, start=["1" * 5 + "0" * 35, "0" * 40])
    assert (table.method[0], table.sites[0]) == ("pruned", "s0,s1,s2,s3,s4")
    assert table.status[0] == "enough"
    assert table.notes[0].endswith("a smaller set may exist. Every set of up to 2 sites fails." + THESE_CELLS)


def test_a_list_of_smallest_sets_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr("kntui_engine.analysis.drivers.search.MOST_SMALLEST_SETS", 2)
    table = kntui.drivers(network="x, y\ny, z\nz, x\n", start="111,000")
    assert list(table.method) == ["exhaustive", "exhaustive", "loops"]
    assert table.notes[0].endswith("There may be other sets of this size." + THESE_CELLS)


def test_noise_the_coupled_sites_and_the_threads_change_nothing():
    assert_same_columns(
        kntui.drivers("myeloid", threads=1), kntui.drivers("myeloid", threads=2, eta=0.1, coupled="Pu1")
    )


def test_each_value_in_a_list_gets_its_own_sets():
    table = kntui.drivers(network="x, x\n", q=[0.01, 1], alpha=[1, 0.5], steps=3, seed=1)
    assert list(zip(table.alpha, table.q, table.synchronized > 0.99, strict=True)) == [
        (alpha, q, q == 1) for alpha in (1, 0.5) for q in (0.01, 1)
    ]


@pytest.mark.parametrize(("size", "limit"), [({"n": 10**7}, "5,000 sites"), ({"k": 12}, "250,000")])
def test_a_network_that_is_too_large_is_refused_with_the_limit(size, limit):
    with pytest.raises(kntui.InputError, match=limit):
        kntui.drivers(**size)


def test_ctrl_c_in_python_returns_the_best_sets_so_far(monkeypatch):
    work = DriversStudy.own_work

    def interrupted(study):
        for share in work(study):
            if len(study.result()) == 2:
                raise KeyboardInterrupt
            yield share

    monkeypatch.setattr(DriversStudy, "own_work", interrupted)
    table = kntui.drivers("enough")
    assert (list(table.method), table.notes[0]) == (["pruned", "loops"], STOPPED)
    assert 130 < table["size"][0] < table["size"][1]


def test_ctrl_c_at_the_command_line_prints_the_best_sets_so_far():
    code = (
        "import signal, kntui.cli.main, kntui_engine.analysis.drivers.pruning as p; run = p.Pruning.run\n"
        "p.Pruning.run = lambda self: signal.raise_signal(signal.SIGINT) or run(self)\n"
        "kntui.cli.main.console()"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with interruptible([KNTUI[0], "-c", code, "drivers", "myeloid"], **pipes) as process:
        out, err = process.communicate()
    assert process.returncode == 128 + signal.SIGINT
    assert ",loops," in out.splitlines()[1] and STOPPED in err


def test_the_chosen_set_of_a_drawn_network_synchronizes_the_pair_that_enter_opens():
    table = kntui.drivers(n=200, seed=1)
    cursor = DriverCursor(table.scenario)
    for width, height in ((58, 4), (78, 12), (198, 40)):
        lines = cursor.sheet(table, width, height).lines
        assert len(lines) <= height and max(map(length, lines)) <= width
    pair = kntui.Pair(cursor.pair(table))
    assert len(pair.scenario.coupled) == table["size"][0]
    assert pair.D > pair.advance(1000)[-1] == 0


def test_the_figure_has_every_set_with_its_directions_and_the_screen_counts_those_out_of_sight():
    ring = "".join(f"s{site} = {'not ' * (site < 2)}s{(site - 1) % 30}\n" for site in range(30))
    table = kntui.drivers(network=ring, start=["01" + "1" * 28, "10" + "0" * 28], transient=0)
    (chart,) = charts_of(table)
    assert len(chart.x_names) == len(table) == 31 and "these two cells" in chart.note
    for column, direction in zip(chart.cells.T, table.directions, strict=True):
        drawn = {f"{name}={kind}" for name, kind in zip(chart.y_names, column, strict=True) if kind < 2}
        assert drawn == set(direction.split(","))
    cursor = DriverCursor(table.scenario)
    cursor.move(table, 0, -1)
    assert cursor.sheet(table, 76, 16).part == "sets 14-31 of 31, genes 18-30 of 30"


def test_it_says_that_free_inputs_ruled_out_the_smaller_sets():
    """A and B agree in the free input `three`, so that input does not count."""
    start = ["1001", "0111"]
    table = kntui.drivers(network="x, x | (one & two & three)\n", start=start, transient=0)
    network = table.scenario.network
    every_set = [sites for size in range(5) for sites in combinations(range(4), size)]
    working = [sites for sites in every_set if plain_lock_time(network, start, sites, 20) is not None]
    in_every_set = {network.names[site] for site in set.intersection(*map(set, working))}
    assert (min(map(len, working)), in_every_set) == (2, {"one", "two"})
    assert sets_of(table, "exhaustive") == {frozenset(in_every_set)}
    assert table.notes[0] == "The smallest set that is enough has 2 sites." + THESE_CELLS
    assert "They share these free inputs: three on." in table.notes
    assert "Every set needs these free inputs, in which A differs: one off, two off." in table.notes


def test_it_does_not_say_that_a_set_of_one_site_could_be_smaller():
    table = kntui.drivers(network="x, !x\ny, x\n", seed=1)
    network = table.scenario.network
    first_set = [network.names.index(name) for name in table.sites[0].split(",")]
    starts = list(product(["00", "01", "10", "11"], repeat=2))
    assert table.notes[0].startswith("The smallest set that is enough has 1 site.")
    assert len(first_set) == 1
    assert None not in [plain_lock_time(network, start, first_set, 20) for start in starts]
    assert None in [plain_lock_time(network, start, [], 20) for start in starts]


def test_it_tells_of_the_pairs_that_were_equal_anyway_and_of_a_partial_start():
    notes = " ".join(kntui.drivers(network="x, !x\ny, y & y\n", start="y=1, y=1", seed=1).notes)
    assert re.search(r"B starts at random, but with y on\..* (4[89]|5[012])% of the pairs were equal before", notes)


CHAIN = "A, A\nB, A\nC, B\nD, C\n"


@pytest.mark.parametrize("values", [{"steps": 2, "transient": 0}, {"alpha": 0.005, "start": "0000,1111"}], ids=str)
def test_the_first_row_and_the_verdict_are_the_best_set_that_is_enough(values):
    """In both cases, the set that cuts the loop is the smallest row and is too slow."""
    table = kntui.drivers(network=CHAIN, seed=1, **values)
    assert list(table.status == "not enough") == list(table.synchronized < 0.99)
    assert list(table.status[table.method == "loops"]) == ["not enough"]
    assert table.synchronized[0] >= 0.99
    assert f"{table['size'][0]} sites" in table.notes[0]


def test_a_set_that_passes_the_search_and_fails_its_measurement_is_not_called_enough(monkeypatch):
    monkeypatch.setattr("kntui_engine.analysis.drivers.exhaustive.ENOUGH", 0.5)
    table = kntui.drivers(network=CHAIN, alpha=0.005, start="0000,1111", seed=1)
    failed = (table.method == "exhaustive") & (table.status == "not enough")
    assert failed.any()
    assert (table.status[0], table["size"][0] > table["size"][failed].min()) == ("smallest", True)


def test_when_no_set_is_found_it_says_only_what_was_tried():
    """Coupling more sites of this ring makes it worse. The input S alone is enough."""
    ring = "".join(f"r{i}, r{(i - 1) % 128} xor r{(i + 1) % 128}{' xor S' * (i == 0)}\n" for i in range(128))
    table = kntui.drivers(network=ring, q=0.02, realizations=512, seed=1)
    assert set(table.status) == {"not enough"}
    assert table.notes[0].startswith("No set that was tried makes 99% of the pairs equal")
    assert kntui.run(table.scenario, coupled="S").synchronized[-1] >= 0.99


def test_the_share_of_a_set_that_is_not_enough_is_right():
    table = kntui.drivers(network="x, x\n", q=0.1, steps=2, seed=1)
    assert abs(table.synchronized[0] - (1 - 0.9**2 / 2)) < 4 * table.synchronized_sem[0] < 0.05


def test_two_fixed_points_are_named_and_each_gene_has_its_direction():
    table = kntui.drivers("myeloid", start="01110100000,00000011110")
    assert list(table.directions[:2]) == ["Gata1=1,Eklf=1", "Gata1=1,Fli1=0"]
    assert table.notes[1:4] == [
        "B copies the sites of a set from A, with probability 0.3 in each step.",
        "A starts at the fixed point with Gata1, Fog1, Eklf, Scl on.",
        "B starts at the fixed point with Cebpa, Pu1, cJun, EgrNab on.",
    ]
    held = kntui.Pair("myeloid", start="00000011110,00000011110", hold=table.directions[1], q=0)
    assert "".join(map(str, held.b)) == "01110100000"


def test_symmetric_coupling_says_that_both_cells_move_and_gives_no_directions():
    table = kntui.drivers("myeloid", start="01110100000,00000011110", coupling="symmetric", realizations=512)
    assert "both cells move" in table.notes[1]
    assert "copies" not in " ".join(table.notes)
    assert set(table.directions) == {""}


def test_the_phase_of_a_cycle_is_its_place_in_the_states_of_the_attractor():
    rules = "x, z\ny, x\nz, y\n"
    cycle = next(states for states in kntui.attractors(network=rules).states if states.startswith("001")).split()
    table = kntui.drivers(network=rules, start=[cycle[1], cycle[2]], transient=0)
    assert table.notes[2:4] == [
        "A starts at phase 2 of a cycle of 3, with x on.",
        "B starts at phase 3 of a cycle of 3, with y on.",
    ]
    assert set(table.directions) == {""}


def test_random_starts_say_so_and_name_their_free_inputs():
    notes = kntui.drivers(network="G, G & S\n", seed=1).notes
    assert {"A and B start at random.", "They can differ in these free inputs: S."} <= set(notes)
