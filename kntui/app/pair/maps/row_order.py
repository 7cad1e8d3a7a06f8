"""The order of the labelled rows, which keeps a run's story in sight when not all sites fit."""

from functools import lru_cache

import numpy as np

from kntui.studies.run.genes import first_changes
from kntui_engine.arrays import Bits, Floats, Integers
from kntui_engine.models.given import GivenNetwork
from kntui_engine.models.model import Model
from kntui_engine.progress import Work
from kntui_engine.simulate.pair.course import unpacked
from kntui_engine.simulate.pair.watched_pair import WatchedPair

STEPS_PREVIEWED = 200
QUIET, SURPRISING, HELD_INPUT, DIFFERING, CHANGING, CHOSEN = range(6)
"""The strengths of a site's claim to a row. A surprising site moves although the preview of the run did not say so."""


@lru_cache(maxsize=1)
def _prominence(network: GivenNetwork) -> Floats:
    """Rank the genes from 0 to below 1. A fate is read from the genes that no rule reads, or that many rules read."""
    readers = np.zeros(network.n)
    for site in range(network.n):
        readers[[read for read in network.network.rule_of(site).inputs if read != site]] += 1
    ranks: Floats = np.where(readers == 0, readers.max() - 0.5, readers) / (readers.max() + 1)
    return ranks.clip(0)


class RowOrder:
    """The order of the sites from the top row down, which lasts from one picture to the next."""

    def __init__(self) -> None:
        self.sites: Integers = np.arange(0)
        self._claims: Floats = np.zeros(0)
        self._first_changes: Integers = np.arange(0)
        self._rows = 0

    def preview(self, twin: WatchedPair) -> Work[None]:
        """Run a twin of the watched pair ahead, and plan the rows from what it does."""
        assert twin.recorder
        yield from twin.start()
        since = -twin.pair.transient if twin.pair.transient and not twin.differing else -1
        yield from twin.advance(STEPS_PREVIEWED)
        self.plan(twin.model, unpacked(twin.recorder.course().between(since, STEPS_PREVIEWED)[1], twin.model.n))

    def plan(self, model: Model, values: Bits) -> None:
        """Set the claims for a whole run, from a preview of its values, indexed [step, network, site].

        A gene that will change thus has its row from the start, and need not push another out of sight.
        """
        self._first_changes = first_changes(values)
        claims = np.where((values[:, 0] != values[:, 1]).any(axis=0), DIFFERING, QUIET).astype(float)
        claims[self._first_changes < len(values)] = CHANGING
        if isinstance(model, GivenNetwork):
            claims += _prominence(model) * (claims > QUIET)
            for site in model.held_sites:
                is_signal = site in model.network.input_sites and claims[site] == QUIET
                claims[site] = HELD_INPUT if is_signal else CHOSEN
        self._claims = claims

    def bring_into_sight(self, model: Model, values: Bits, rows: int, inspected: int | None) -> None:
        """Give the first `rows` rows to the sites with the strongest claims. `values` holds the steps on display.

        The rows are first sorted by the time at which their sites change, so that a cascade reads downwards. A site in
        sight then never moves. Within a run, only a quiet site gives up its row, and the inspected site never does.
        """
        rows = self._rows if self._rows == rows + 1 else rows  # A field's explanation borrows a line for a while.
        if len(self._claims) != model.n:
            self.plan(model, values)
        self._claims = np.maximum(self._claims, SURPRISING * (values != values[0, 0]).any(axis=(0, 1)))
        claims = self._claims.copy()
        claims[sorted(model.coupled_sites or ())[: rows // 2]] = CHOSEN
        ranked = np.argsort(-claims, kind="stable")
        if len(self.sites) != model.n or rows != self._rows:
            best = ranked[:rows]
            self.sites, self._rows = best[np.lexsort((self._first_changes[best], claims[best] < CHOSEN))], rows
        in_sight = self.sites[:rows].copy()
        waiting = ranked[~np.isin(ranked, in_sight)]
        weakest_first = [row for row in np.argsort(claims[in_sight], kind="stable") if in_sight[row] != inspected]
        for row, site in zip(weakest_first, waiting, strict=False):
            if claims[site] > claims[in_sight[row]]:
                in_sight[row] = site
        self.sites = np.concatenate([in_sight, ranked[~np.isin(ranked, in_sight)]])
