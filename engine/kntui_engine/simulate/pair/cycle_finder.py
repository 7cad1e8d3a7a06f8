"""The detection, in bounded memory, of the cycle that a watched network follows under its own rules.

A state that recurs is only a hint, since the coupling or the noise may have brought it back. A copy of the network is
therefore run from that state without coupling or noise, and the cycle counts only if the copy returns too. The states
of a confirmed cycle are then recognized by their hash digests.

With alpha below 1 the order of the states is random, so there are no cycles other than fixed points.
"""

import hashlib
from dataclasses import dataclass

from kntui_engine.arrays import Words
from kntui_engine.controls import Controls
from kntui_engine.kernels.pair import PairSimulator
from kntui_engine.progress import Work
from kntui_engine.simulate.pair.course import unpacked
from kntui_engine.simulate.pair.inspection import Cycles
from kntui_engine.simulate.pair.trail import Trail
from kntui_engine.simulate.pair.watched_pair import WatchedPair

MOST_SITES = 2**20
LONGEST_PERIOD = 2**16
STEPS_AT_ONCE = 64
READS_PER_LOOK = 2**24
MOST_STEPS_PER_LOOK = 2048
Phases = dict[bytes, int]
"""The position of each state in a cycle, by the digest of the state."""


def _digest(words: Words) -> bytes:
    return hashlib.blake2b(words.data, digest_size=16).digest()


def _free_cycle(pair: PairSimulator, words: Words, most_steps: int, at_once: int) -> Work[Phases]:
    """Return the cycle through the state `words`, yielding after every `at_once` steps.

    The result is empty unless the rules alone bring the state back within about `most_steps` steps.
    """
    free = pair.on_same_network(Controls(), 0, 0, at_once)
    free.set_states(unpacked(words, pair.n)[None])
    phases = {_digest(words): 0}
    while free.t < most_steps:
        free.advance(at_once)
        for t in range(free.t - at_once + 1, free.t + 1):
            phase = phases.setdefault(_digest(free.trail[t % at_once, 0]), t)
            if phase != t:
                return phases if phase == 0 else {}
        yield None
    return {}


@dataclass
class _Search:
    """The state of the search for a cycle in one of the two networks."""

    cycle: Phases
    kept: Words | None = None
    """An earlier state, which is replaced at doubling intervals. Its return reveals a cycle longer than the trail."""
    kept_at: int = 0
    patience: int = 128
    """The number of steps after which `kept` is replaced."""
    check: Work[Phases] | None = None
    """The free run that is testing a suspected cycle, if any."""
    lag_checked: int = 0


class CycleFinder:
    def __init__(self, watch: WatchedPair) -> None:
        self._pair = watch.pair
        self._searches = [_Search({}), _Search({})]
        steps_per_look = min(max(READS_PER_LOOK // watch.model.reads_per_step, 1), MOST_STEPS_PER_LOOK)
        self._at_once = min(steps_per_look, STEPS_AT_ONCE)
        self._turns = steps_per_look // self._at_once

    def look(self, trail: Trail) -> Cycles:
        """Return what is known about the cycles that A and B are on. Each call does a bounded amount of work."""
        if trail.n > MOST_SITES:
            return Cycles()
        digests = [_digest(words) for words in trail.now]
        for network, (search, other) in enumerate(zip(self._searches, self._searches[::-1], strict=True)):
            if digests[network] in other.cycle:
                search.cycle = other.cycle
            if digests[network] not in search.cycle:
                self._search(search, trail, network)
        cycles = [
            search.cycle if digest in search.cycle else {}
            for search, digest in zip(self._searches, digests, strict=True)
        ]
        if digests[1] not in cycles[0]:
            return Cycles(len(cycles[0]), len(cycles[1]))
        period = len(cycles[0])
        shift = (cycles[0][digests[1]] - cycles[0][digests[0]]) % period
        return Cycles(period, period, min(shift, period - shift))

    def _search(self, search: _Search, trail: Trail, network: int) -> None:
        """Start a free run if a state has recurred, and advance any such run by a bounded number of steps."""
        lag = self._lag(search, trail, network)
        is_synchronous = self._pair.controls.is_synchronous
        if not is_synchronous:
            lag = min(lag, 1)
        if lag and (search.check is None or lag < search.lag_checked):
            search.check = _free_cycle(self._pair, trail.now[network].copy(), min(lag, LONGEST_PERIOD), self._at_once)
            search.lag_checked = lag
        try:
            for _ in range(self._turns):
                if search.check:
                    next(search.check)
        except StopIteration as checked:
            if checked.value and (is_synchronous or len(checked.value) == 1):
                search.cycle = checked.value
            search.check = None

    @staticmethod
    def _lag(search: _Search, trail: Trail, network: int) -> int:
        """Return the number of steps after which a state has recurred, or 0 if no state has recurred."""
        now = trail.now[network]
        if earlier := [t for t in trail.times_of(now, network) if t < trail.t]:
            return trail.t - earlier[-1]
        if search.kept is not None and (
            later := [t for t in trail.times_of(search.kept, network) if t > search.kept_at]
        ):
            return later[0] - search.kept_at
        if search.kept is None or trail.t - search.kept_at > search.patience:
            search.kept, search.kept_at = now.copy(), trail.t
            search.patience *= 2
        return 0
