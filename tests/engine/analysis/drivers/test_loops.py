"""The loop cutting set cuts every loop, has no site to spare, and is as small as possible on small graphs."""

from graphlib import CycleError, TopologicalSorter
from itertools import combinations

import numpy as np
import pytest

from kntui_engine.analysis.drivers.loops import loop_cutting_sites
from kntui_engine.progress import finish


def random_graph(n, k, seed):
    return dict(enumerate(map(set, np.random.default_rng(seed).integers(n, size=(n, k)).tolist())))


def cuts_every_loop(graph, cut):
    try:
        TopologicalSorter({site: sources for site, sources in graph.items() if site not in cut}).prepare()
    except CycleError:
        return False
    return True


@pytest.mark.parametrize(("n", "k"), [(1, 1), (30, 1), (60, 2), (200, 3), (80, 6)])
def test_the_set_cuts_every_loop_and_needs_each_of_its_sites(n, k):
    for seed in range(5):
        graph = random_graph(n, k, seed)
        cut = set(finish(loop_cutting_sites(graph)))
        assert cuts_every_loop(graph, cut)
        assert not any(cuts_every_loop(graph, cut - {site}) for site in cut)


def test_on_small_graphs_no_smaller_set_cuts_every_loop():
    for seed in range(30):
        graph = random_graph(12, 2, seed)
        size = len(finish(loop_cutting_sites(graph)))
        assert not any(cuts_every_loop(graph, smaller) for smaller in combinations(graph, size - 1))
