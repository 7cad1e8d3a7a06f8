"""The order of the labelled rows, which keeps the differing sites in sight when not all sites fit."""

from collections.abc import Collection

import numpy as np

from kntui_engine.arrays import Flags, Integers, Words

RECENT_STEPS = 8
"""A site keeps its claim to a row for this many steps, so that the rows do not change at every step."""
LATEST_STEPS = 3
QUIET, CHANGED, DIFFERED, JUST_DIFFERED, PINNED = range(5)
"""The strengths of a site's claim to a row in sight. All but the last say what the site did in the recent steps."""


def _flags(words: Words, n: int) -> Flags:
    return np.unpackbits(words.view(np.uint8), count=n, bitorder="little").astype(bool)


def _claims(steps: list[Words], n: int) -> Integers:
    """Return each site's claim to a row in sight, from steps that are indexed [network, word]."""
    words = np.stack(steps)
    claims = np.full(n, QUIET)
    claims[_flags(np.bitwise_or.reduce(words ^ words[-1], axis=(0, 1)), n)] = CHANGED
    differences = words[:, 0] ^ words[:, 1]
    claims[_flags(np.bitwise_or.reduce(differences), n)] = DIFFERED
    claims[_flags(np.bitwise_or.reduce(differences[-LATEST_STEPS:]), n)] = JUST_DIFFERED
    return claims


class RowOrder:
    """The order of the sites from the top row down, which lasts from one picture to the next."""

    def __init__(self) -> None:
        self.sites: Integers = np.arange(0)

    def bring_into_sight(
        self, steps: list[Words], n: int, rows: int, inspected: int | None, coupled: Collection[int] = ()
    ) -> None:
        """Give the first `rows` rows to the sites with the strongest claims in these steps.

        A site in sight never moves to another row. It only gives up its row to a site with a stronger claim, and the
        inspected site does not even do that. The sites out of sight are sorted by their claims. If only some
        sites are `coupled`, they get up to half of the rows, because they explain what happens to the others.
        """
        claims = _claims(steps, n)
        claims[sorted(coupled)[: rows // 2]] = PINNED
        ranked = np.argsort(-claims, kind="stable")
        if len(self.sites) != n:
            self.sites = ranked
        in_sight = self.sites[:rows].copy()
        waiting = ranked[~np.isin(ranked, in_sight)]
        weakest_first = [row for row in np.argsort(claims[in_sight], kind="stable") if in_sight[row] != inspected]
        for row, site in zip(weakest_first, waiting, strict=False):
            if claims[site] > claims[in_sight[row]]:
                in_sight[row] = site
        self.sites = np.concatenate([in_sight, ranked[~np.isin(ranked, in_sight)]])
