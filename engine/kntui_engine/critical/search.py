"""The search itself: short scans that narrow q, one long scan for the decay, and one for beta."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace

import numpy as np

from kntui_engine.arrays import Floats
from kntui_engine.critical.bracket import Bracket, narrow, usable_end
from kntui_engine.critical.exponents import fit_beta, fit_decay
from kntui_engine.critical.scan import Curves, Scan
from kntui_engine.ensembles.batch import Batch
from kntui_engine.ensembles.ensemble import cost_per_site, suits_lanes
from kntui_engine.fits import Estimate
from kntui_engine.kernels.lane_kernel import LANES
from kntui_engine.kernels.seeds import child_seed
from kntui_engine.spec import PairSpec

LEVELS = 16
MIN_STEPS = 32
MIN_REALIZATIONS = 16
MAX_ROUNDS = 9
WEAKEST_COUPLING = 0.002
FROZEN_DISTANCE = 0.02
BUDGET = 1.8e10  # of the long scan, in steps of one site of one pair at K = 3


def default_sizes(spec: PairSpec) -> dict[str, int]:
    """Sizes that take about half a minute on two cores.

    Damage fills a random wiring at once, so finite size bites after about sqrt(N) steps: many sites, few
    steps. Along a ring it creeps, so a ring can be short and run long.
    """
    if not spec.on_ring:
        n, steps = (1 << 16, 256) if spec.k <= 4 else (1 << 15, 96 if spec.k <= 8 else 56)
    else:
        steps = min(int(256 / max(spec.theta, 1e-9) ** 0.6), 1 << 14)
        n = 1 << (12 if spec.theta == 0 else 16 if steps < 1000 else 15)
    transient = min(steps // (4 if spec.k <= 8 else 7), 1000)
    lanes = LANES if suits_lanes(replace(spec, n=n), LANES) else 1
    cost = LEVELS * n * (steps + transient) * cost_per_site(spec, lanes) / lanes
    realizations = int(np.clip(BUDGET * (2 if spec.on_ring else 1) / cost / max(1, spec.k / 3) ** 1.5, 32, 1024))
    return {"n": n, "steps": steps, "transient": transient, "realizations": realizations // 4 * 4}


@dataclass(frozen=True)
class Finding:
    status: str = "searching"
    """Ends as "found", "no transition" or "not resolved"."""
    bracket: Bracket | None = None
    q_c: Estimate | None = None
    delta: Estimate | None = None
    beta: Estimate | None = None


class Search:
    def __init__(self, spec: PairSpec, steps: int, realizations: int, seed: int) -> None:
        self.spec, self.seed = replace(spec, eta=0.0), seed
        self.steps, self.realizations = max(steps, MIN_STEPS), max(realizations, MIN_REALIZATIONS)
        self.finding = Finding()
        self.stage = "waiting"
        self.decay: Scan | None = None
        """The latest scan around q_c."""
        self.steady: Scan | None = None
        self._scans = 0
        self._horizon = self.steps  # shortened once finite size is seen to spoil later times
        self._free_distance = 0.0
        self._scouts = int(np.clip(self.realizations // 12, 6, 48))

    @property
    def expected_cost(self) -> float:
        return Batch([self.long_scan()]).cost * (1 + 4 * self._scouts / self.realizations)

    def long_scan(self) -> Scan:
        """One of the size of the largest that the search will run."""
        return Scan(self.spec, [0.0] * LEVELS, self.realizations, self.seed, self.steps)

    def _scan(self, couplings: Floats, realizations: int, steps: int, n: int) -> Scan:
        self._scans += 1
        seed = child_seed(self.seed, "scan", self._scans)
        return Scan(replace(self.spec, n=n), couplings.tolist(), realizations, seed, steps)

    def _scan_decay(self, q: Floats, realizations: int, steps: int, n: int) -> Generator[Batch, None, Curves]:
        self.decay = self._scan(q, realizations, steps, n)
        yield Batch([self.decay])
        return self.decay.curves()

    def batches(self) -> Iterator[Batch]:
        """Each batch must have run before the next is asked for."""
        bracket = yield from self._bracket()
        if bracket.high > WEAKEST_COUPLING and bracket.end >= 0.6 * MIN_STEPS:
            yield from self._measure(bracket)
        if self.finding.status == "searching":
            self.finding = replace(self.finding, status=self._verdict_without_fit())
        self.stage = "done"

    def _bracket(self) -> Generator[Batch, None, Bracket]:
        low, high, steps = 0.0, 1.0, self.steps
        while steps >= 4 * MIN_STEPS:
            steps //= 4
        for round_ in range(MAX_ROUNDS):
            self.stage = f"narrowing q, round {round_ + 1}"
            full = steps >= self._horizon
            n = self.spec.n if full else max(min(self.spec.n, 8192), self.spec.n * steps // self._horizon)
            levels = np.linspace(low, high, 2 * LEVELS if round_ == 0 else LEVELS)
            curves = yield from self._scan_decay(levels, self._scouts, steps, n)
            if round_ == 0:
                self._free_distance = curves.distance[0, -1]
            bracket = narrow(curves)
            self.finding = Finding(bracket=bracket)
            if full:
                steps = self._horizon = max(min(steps, int(2 * bracket.end)), MIN_STEPS)
            overhang = (high - low) / 8
            inside = bracket.low >= low - overhang and bracket.high <= high + overhang
            if bracket.high <= WEAKEST_COUPLING or (full and inside and bracket.high - bracket.low > (high - low) / 4):
                break
            low, high = bracket.low, bracket.high
            if inside:
                steps = self._horizon if 8 * steps > self._horizon else 4 * steps
        return bracket

    def _measure(self, bracket: Bracket) -> Iterator[Batch]:
        self.stage = "measuring the decay"
        levels = np.linspace(bracket.low, bracket.high, LEVELS)
        curves = yield from self._scan_decay(levels, self.realizations, self._horizon, self.spec.n)
        end = usable_end(curves, LEVELS // 2)
        bracket = replace(bracket, end=end, cut_short=end < curves.t[-1] or self._horizon < self.steps)
        self.finding = Finding(bracket=bracket)
        if self.decay is None or (fit := fit_decay(self.decay, end)) is None:
            return
        q_c, delta = fit
        if q_c.value < 3 * q_c.error or delta.error > 0.35 * delta.value:
            return
        self.finding = Finding("searching", bracket, q_c, delta)
        self.stage = "measuring beta"
        nearest = min(2 * (bracket.high - bracket.low), q_c.value / 6)
        below = np.geomspace(min(8 * nearest, 0.7 * q_c.value), nearest, LEVELS)
        self.steady = self._scan(q_c.value - below, self._scouts, self._horizon, self.spec.n)
        yield Batch([self.steady])
        self.finding = Finding("found", bracket, q_c, delta, fit_beta(self.steady, q_c, delta.value))

    def _verdict_without_fit(self) -> str:
        """No transition if damage heals with no coupling, or with the weakest."""
        bracket = self.finding.bracket
        assert bracket is not None
        weakest_wins = bracket.low == 0 and bracket.high < 5 * WEAKEST_COUPLING
        return "no transition" if weakest_wins or self._free_distance < FROZEN_DISTANCE else "not resolved"
