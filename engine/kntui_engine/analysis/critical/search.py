"""The search for q_c: a healing trial, short scans that narrow q, a long scan for the decay, and a scan for beta.

The healing trial tests whether differences die out under the weakest coupling, in which case there is no transition to
look for. A small D does not show this, because D is small and yet steady just below a low q_c. The trial therefore
looks at how fast D falls.

The times and couplings below are those of synchronous updating. With alpha below 1, every process takes 1/alpha times
as many steps and q_c is about alpha times as large, so the search scales its times and couplings to match.
"""

import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from kntui_engine.analysis.critical.bracket import Bracket, narrow, usable_end, widened
from kntui_engine.analysis.critical.exponents import LARGEST_ERROR, fit_beta, fit_decay
from kntui_engine.analysis.critical.scan import Decays, Scan
from kntui_engine.analysis.critical.sizes import LEVELS
from kntui_engine.analysis.fits import Estimate
from kntui_engine.arrays import Floats
from kntui_engine.kernels.seeds import child_seed
from kntui_engine.simulate.ensembles.batch import Batch
from kntui_engine.simulate.ensembles.ensemble import Ensemble
from kntui_engine.simulate.ensembles.measures import EachStep
from kntui_engine.spec import PairSpec

WEAKEST_COUPLING = 0.01
"""The coupling q of the healing trial."""
HEALING_TRIAL_SITES = 20_011
"""The number of sites in each network of the healing trial."""
HEALING_TRIAL_STEPS = 400
"""The length of the healing trial.

A difference needs far more steps to travel round a ring of HEALING_TRIAL_SITES sites, so the finite size of the ring
cannot be what heals it.
"""
HEALING_TRIAL_PAIRS = 32
"""The number of pairs in the healing trial."""

MIN_STEPS = 32
MIN_REALIZATIONS = 16
MAX_ROUNDS = 9
MAX_LONG_SCANS = 3
LOWEST_BRACKET = 0.002
"""The search gives up if the whole bracket lies at or below this q."""
SHORTEST_DECAY = 0.6 * MIN_STEPS
"""The search gives up if finite-size effects leave fewer usable steps than this."""


def weakest_coupling(spec: PairSpec) -> float:
    """Return the coupling q of this pair's healing trial."""
    return WEAKEST_COUPLING * spec.controls.alpha


def healing_trial(spec: PairSpec, seed: int) -> Ensemble:
    """Return the ensemble that tests whether differences heal under the weakest coupling.

    The trial has its own number of sites, because the question concerns the model and not one size of network. The
    trial has no transient, because D could vanish unseen during a transient.
    """
    spec = replace(spec, model=replace(spec.model, n=HEALING_TRIAL_SITES), transient=0)
    lanes = HEALING_TRIAL_PAIRS // 2 if spec.model.suits_lanes(HEALING_TRIAL_PAIRS // 2) else 1
    measure = EachStep(0, round(HEALING_TRIAL_STEPS / spec.controls.alpha))
    return Ensemble(spec, [weakest_coupling(spec)], HEALING_TRIAL_PAIRS, seed, measure, lanes)


def heals(trial: Ensemble) -> bool:
    """Return True if the finished trial shows that differences heal.

    If differences do not multiply, D falls at least about as fast as the coupling alone would reduce it.
    """
    steps = trial.measure.last
    halfway = trial.mean[0, steps // 2]
    at_end = trial.mean[0, steps]
    has_vanished = at_end * HEALING_TRIAL_SITES < 1  # Too few differing sites are then left to show a rate of decay.
    return bool(has_vanished or at_end <= halfway * math.exp(-0.8 * weakest_coupling(trial.spec) * steps / 2))


class Status(StrEnum):
    SEARCHING = "searching"
    FOUND = "found"
    NO_TRANSITION = "no transition"
    NOT_RESOLVED = "not resolved"


@dataclass(frozen=True)
class Finding:
    """The results of a search so far."""

    status: Status = Status.SEARCHING
    bracket: Bracket | None = None
    q_c: Estimate | None = None
    delta: Estimate | None = None
    beta: Estimate | None = None


class CriticalSearch:
    """The search for the q_c, delta and beta of one model, without noise. The caller runs its `batches`."""

    def __init__(self, spec: PairSpec, steps: int, realizations: int, seed: int) -> None:
        self.spec = replace(spec, controls=spec.controls._replace(eta=0.0))
        self.seed = seed
        self.steps = max(steps, MIN_STEPS)
        self.realizations = max(realizations, MIN_REALIZATIONS)
        self.finding = Finding()
        self.stage = "waiting"
        self.decay: Scan | None = None
        """The latest scan around q_c."""
        self.steady: Scan | None = None
        """The scan below q_c that gives beta."""
        self._alpha = spec.controls.alpha
        self._scans_made = 0
        # This limit is lowered once finite-size effects are seen to spoil later times.
        self._usable_steps = self.steps
        self._short_scan_realizations = min(max(self.realizations // 12, 6), 48)

    @property
    def expected_cost(self) -> float:
        short_scans = 4 * self._short_scan_realizations / self.realizations
        return Batch([self.long_scan()]).cost * (1 + short_scans)

    def long_scan(self) -> Scan:
        """Return a scan as large as the largest that the search will run, for estimates of time and memory."""
        return Scan(self.spec, [0.0] * LEVELS, self.realizations, self.seed, self.steps)

    def batches(self) -> Iterator[Batch]:
        """Yield the batches of the search. The caller must run each batch before asking for the next."""
        self.stage = "trying the weakest coupling"
        trial = healing_trial(self.spec, child_seed(self.seed, "healing"))
        yield Batch([trial])
        if heals(trial):
            # The trial cannot rule out a q_c below its own coupling, and an exact theory may show that there is one.
            self.finding = Finding(Status.NOT_RESOLVED if self.spec.q_c else Status.NO_TRANSITION)
        else:
            yield from self._locate()
        self.stage = "done"

    def _locate(self) -> Iterator[Batch]:
        """Bracket q_c and fit the decay, widening the bracket if it missed q_c. Then measure beta."""
        bracket = yield from self._find_bracket()
        best = self.finding
        best_scan = self.decay
        for _ in range(MAX_LONG_SCANS):
            if bracket.high <= LOWEST_BRACKET * self._alpha or bracket.end < SHORTEST_DECAY / self._alpha:
                break
            bracket, curves = yield from self._measure_decay(bracket)
            q_c = self.finding.q_c
            if q_c or not best.q_c:
                best, best_scan = self.finding, self.decay
            if q_c and bracket.holds_well(q_c.value):
                break
            bracket = widened(bracket, curves, q_c.value if q_c else None)

        self.finding, self.decay = best, best_scan
        if best.bracket and best.q_c and best.delta:
            yield from self._measure_beta(best.bracket, best.q_c, best.delta)
        else:
            self.finding = replace(best, status=Status.NOT_RESOLVED)

    def _new_scan(self, couplings: Floats, realizations: int, steps: int) -> Scan:
        self._scans_made += 1
        seed = child_seed(self.seed, "scan", self._scans_made)
        # A short scan feels no finite-size effects, so it needs fewer sites.
        n = min(self.spec.n, max(8192, self.spec.n * steps // self._usable_steps))
        spec = replace(self.spec, model=replace(self.spec.model, n=n))
        return Scan(spec, couplings.tolist(), realizations, seed, steps)

    def _find_bracket(self) -> Generator[Batch, None, Bracket]:
        """Narrow the range of q by a series of short scans, and return the final bracket.

        Each round keeps the values of q near the straightest curve. If those values lie within the range just scanned,
        the next round runs about four times longer, up to the usable time.
        """
        # A difference at one site reaches at most alpha K others in a step, on average, so q_c lies below alpha K.
        low, high = 0.0, min(self._alpha * self.spec.model.mean_inputs, 1.0)
        steps = self.steps
        while steps >= 4 * MIN_STEPS / self._alpha:
            steps //= 4
        for round_ in range(MAX_ROUNDS):
            self.stage = f"narrowing q, round {round_ + 1}"
            full_length = steps >= self._usable_steps
            couplings = np.linspace(low, high, 2 * LEVELS if round_ == 0 else LEVELS)
            self.decay = self._new_scan(couplings, self._short_scan_realizations, steps)
            yield Batch([self.decay])

            curves = self.decay.curves()
            bracket = narrow(curves)
            self.finding = Finding(bracket=bracket)
            if full_length:
                steps = self._usable_steps = max(min(steps, int(2 * bracket.end)), MIN_STEPS)

            overhang = (high - low) / 8
            inside = bracket.low >= low - overhang and bracket.high <= high + overhang
            stopped_shrinking = bracket.high - bracket.low > (high - low) / 4
            if bracket.high <= LOWEST_BRACKET * self._alpha or (full_length and inside and stopped_shrinking):
                break
            low, high = bracket.low, bracket.high
            if inside:
                steps = self._usable_steps if 8 * steps > self._usable_steps else 4 * steps
        return bracket

    def _measure_decay(self, bracket: Bracket) -> Generator[Batch, None, tuple[Bracket, Decays]]:
        """Run a long scan across the bracket, and record q_c and delta if their errors are small enough."""
        self.stage = "measuring the decay"
        couplings = np.linspace(bracket.low, bracket.high, LEVELS)
        self.decay = self._new_scan(couplings, self.realizations, self._usable_steps)
        yield Batch([self.decay])

        curves = self.decay.curves()
        end = usable_end(curves, LEVELS // 2)
        cut_short = bool(end < curves.t[-1]) or self._usable_steps < self.steps
        bracket = replace(bracket, end=end, cut_short=cut_short)
        self.finding = Finding(bracket=bracket)
        if fit := fit_decay(self.decay, end):
            q_c, delta = fit
            if q_c.value >= 3 * q_c.error and delta.error <= LARGEST_ERROR * delta.value:
                self.finding = Finding(Status.SEARCHING, bracket, q_c, delta)
        return bracket, curves

    def _measure_beta(self, bracket: Bracket, q_c: Estimate, delta: Estimate) -> Iterator[Batch]:
        """Run a scan below q_c, and complete the finding with the fit of beta."""
        self.stage = "measuring beta"
        nearest = min(2 * (bracket.high - bracket.low), q_c.value / 6)
        farthest = min(8 * nearest, 0.7 * q_c.value)
        couplings = q_c.value - np.geomspace(farthest, nearest, LEVELS)
        self.steady = self._new_scan(couplings, self._short_scan_realizations, self._usable_steps)
        yield Batch([self.steady])
        self.finding = Finding(Status.FOUND, bracket, q_c, delta, fit_beta(self.steady, q_c, delta.value))
