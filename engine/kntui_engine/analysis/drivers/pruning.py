"""Pruning, which takes a set that is enough and drops its sites one by one for as long as the rest is enough.

Pruning fits the set to the pairs on which it is tried, so the set could fail on others. To guard against that, almost
all of those pairs must lock in half the time that is allowed. The pruned set is then checked on new pairs, and repaired
until it passes such a check.
"""

from itertools import count

from kntui_engine.analysis.drivers.trials import PairSample, Trials
from kntui_engine.progress import Work

TRAINING = PairSample("training", 1024)
TRAINING_SHARE = 0.998
CHECKED_PAIRS = 4096
CHECKED_SHARE = 0.995
"""The share that a check demands. It lies far enough above ENOUGH that a set which passes is almost surely enough."""


class Pruning:
    def __init__(self, trials: Trials, sites: list[int], steps: int) -> None:
        """Prepare to prune `sites`, of which the last is the first to be tried without."""
        self.kept = set(sites)
        self._trials = trials
        self._sites = sites
        self._steps = steps
        self._dropped: list[int] = []

    def run(self) -> Work[None]:
        """Try the set without each of its sites in turn, and yield the share of the sites that have been tried."""
        steps = self._steps if self._trials.is_deterministic else (self._steps + 1) // 2
        for tried, site in enumerate(reversed(self._sites)):
            if (yield from self._trials.is_enough(self.kept - {site}, TRAINING, steps, TRAINING_SHARE)):
                self.kept.remove(site)
                self._dropped.append(site)
            yield (tried + 1) / len(self._sites)

    def checked(self) -> Work[set[int]]:
        """Return the sites kept so far, with as many of the dropped sites as it takes to pass a check on new pairs."""
        sites = set(self.kept)
        for attempt in count():
            sample = PairSample(f"check {attempt}", CHECKED_PAIRS)
            if len(sites) == len(self._sites) or (yield from self._passes(sites, sample)):
                break
            sites = yield from self._repaired(sites, sample)
        return sites

    def _passes(self, sites: set[int], sample: PairSample) -> Work[bool]:
        return self._trials.is_enough(sites, sample, self._steps, CHECKED_SHARE)

    def _repaired(self, sites: set[int], sample: PairSample) -> Work[set[int]]:
        """Put dropped sites back, the latest first, until the sample passes. Then keep only those that it needs."""
        spare = [site for site in reversed(self._dropped) if site not in sites]
        put_back = 1
        while put_back < len(spare) and not (yield from self._passes(sites.union(spare[:put_back]), sample)):
            put_back *= 2
        repaired = sites.union(spare[:put_back])
        for site in spare[:put_back]:
            if (yield from self._passes(repaired - {site}, sample)):
                repaired.remove(site)
        return repaired
