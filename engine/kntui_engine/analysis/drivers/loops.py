"""A small set of sites that cuts every feedback loop of a network, which graph theory calls a feedback vertex set.

If A and B are made equal on such a set in every step, a difference has no loop in which to last. It is passed along a
path of at most N sites and then disappears, whatever the start states are.

Finding the smallest such set is NP-hard. This module simplifies the graph with the rules of Levy and Low, which lose
nothing, and chooses a site greedily whenever none of the rules applies. The exact solver of the library igraph is not
used, because it cannot be interrupted and does not finish on large random networks.
"""

from collections import deque
from collections.abc import Collection

from kntui_engine.progress import Work
from kntui_engine.rules.rules import RuleSet

Graph = dict[int, set[int]]
"""The set of the sites that each site reads."""


def wiring_graph(rules: RuleSet, held: Collection[int]) -> Graph:
    """Return the wiring without the held sites, which never differ and so pass no difference on."""
    free = [site for site in range(rules.n) if site not in held]
    return {site: {source for source in rules.rule_of(site).inputs if source not in held} for site in free}


class _ShrinkingGraph:
    """A copy of a graph, from which sites are taken away until none is left."""

    def __init__(self, graph: Graph) -> None:
        self.sources = {site: set(sources) for site, sources in graph.items()}
        self.targets: Graph = {site: set() for site in graph}
        for site, sources in graph.items():
            for source in sources:
                self.targets[source].add(site)
        self.changed = deque(graph)
        """The sites whose links have changed, so that a rule may apply to them."""

    def remove(self, site: int) -> tuple[set[int], set[int]]:
        """Remove a site with its links, and return the sites that it read and the sites that read it."""
        sources, targets = self.sources.pop(site) - {site}, self.targets.pop(site) - {site}
        for source in sources:
            self.targets[source].remove(site)
        for target in targets:
            self.sources[target].remove(site)
        self.changed.extend(sorted(sources | targets))
        return sources, targets

    def bypass(self, site: int) -> None:
        """Remove a site, and link its sources straight to its targets so that every loop through it remains."""
        sources, targets = self.remove(site)
        for source in sources:
            self.targets[source] |= targets
        for target in targets:
            self.sources[target] |= sources


def _greedy_cut(graph: Graph) -> Work[list[int]]:
    """Return sites that cut every loop, in the order in which they were chosen."""
    rest = _ShrinkingGraph(graph)
    chosen = []
    while rest.sources:
        if not rest.changed:
            # No rule applies, so the site that lies on the most paths of two links is chosen.
            chosen.append(max(rest.sources, key=lambda site: len(rest.sources[site]) * len(rest.targets[site])))
            rest.remove(chosen[-1])
            yield None
        elif (site := rest.changed.popleft()) not in rest.sources:
            continue
        elif site in rest.sources[site]:
            # Only the site itself can cut a loop from itself to itself.
            chosen.append(site)
            rest.remove(site)
        elif len(rest.sources[site]) <= 1 or len(rest.targets[site]) <= 1:
            # Any loop through this site also runs through its only neighbour, which is at least as good a choice.
            rest.bypass(site)
    return chosen


def _lies_on_a_loop(graph: Graph, site: int, cut: set[int]) -> bool:
    """Return True if a path leads from the site back to itself without meeting another site of `cut`."""
    seen = set(cut)
    unvisited = [site]
    while unvisited:
        sources = graph[unvisited.pop()]
        if site in sources:
            return True
        unvisited += sources - seen
        seen |= sources
    return False


def loop_cutting_sites(graph: Graph) -> Work[list[int]]:
    """Return sites that cut every loop and of which none can be spared, with the best connected sites first."""
    chosen = yield from _greedy_cut(graph)
    cut = set(chosen)
    for site in reversed(chosen):
        if not _lies_on_a_loop(graph, site, cut):
            cut.remove(site)
        yield None
    return [site for site in chosen if site in cut]
