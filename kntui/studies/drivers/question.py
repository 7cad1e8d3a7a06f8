"""The question that a search for driver sets answers, in words: who copies whom, and where A and B start."""

from collections.abc import Iterator

import numpy as np

from kntui.scenarios.scenario import Scenario
from kntui.text.numbers import counted, format_number
from kntui_engine.arrays import KEEP, Bits
from kntui_engine.models.given import GivenNetwork, listed
from kntui_engine.spec import PairSpec

WORDS = ("off", "on")
MOST_NAMES = 6
MOST_INPUTS = 16
LONGEST_CYCLE = 1000
BOTH_MOVE = "The coupling is symmetric, so both cells move, and they may meet in a fate that neither had."


def _period_and_phase(model: GivenNetwork, state: Bits, longest: int) -> tuple[int, int]:
    """Return the period of the synchronous cycle through a state, and the state's place after the cycle's least state.

    The period is 0 if the state does not return within `longest` steps.
    """
    from kntui_engine.analysis.attractors.states import States  # This import is late because it loads numba.

    seen: list[bytes] = []
    for (later,) in States(model.kernel_network()).orbits(state[None], longest + 1):
        if seen and later.tobytes() == seen[0]:
            return len(seen), -seen.index(min(seen)) % len(seen)
        seen.append(later.tobytes())
    return 0, 0


class Question:
    def __init__(self, case: Scenario, spec: PairSpec) -> None:
        """Study the start states of one case. `spec` is that case on its given network."""
        assert isinstance(spec.model, GivenNetwork)
        model = spec.model
        self.names = model.names
        self.states = spec.start_states if spec.start else np.full((2, spec.n), KEEP, np.uint8)
        """The start states of A and B, with KEEP for a site that is drawn at random."""
        for site, value in model.held_sites.items():
            self.states[:, site] = value
        self._case = case
        self._held = list(model.held_sites)
        self._inputs = [model.network.site_named[name] for name in model.free_inputs]
        # Under asynchronous updating there are fixed points, but no cycles.
        longest = LONGEST_CYCLE if spec.controls.is_synchronous else 1
        self._cycles = [(0, 0) if KEEP in state else _period_and_phase(model, state, longest) for state in self.states]

    @property
    def has_directions(self) -> bool:
        """True if A stays at a fixed point, so that each coupled site of B is pushed to one value."""
        return self._case.coupling == "drive" and self._cycles[0][0] == 1

    def _values(self, network: int, sites: list[int], most: int) -> str:
        return listed([f"{self.names[site]} {WORDS[self.states[network, site]]}" for site in sites], most)

    def sentences(self) -> Iterator[str]:
        yield self._about_the_coupling()
        if (np.delete(self.states, self._held, axis=1) == KEEP).all():
            yield "A and B start at random."
        else:
            yield from map(self._about_the_start, (0, 1))
        if self._case.transient and any(period != 1 for period, _ in self._cycles):
            yield f"Both run for {counted(self._case.transient, 'step')} before the coupling begins."
        if any(period > 1 for period, _ in self._cycles):
            yield "A cycle's phase 1 is its least state. Other phases may need other sets."
        yield from self._about_the_inputs()
        if self._held:
            yield f"Both are held with {self._values(0, self._held, MOST_INPUTS)}."

    def _about_the_coupling(self) -> str:
        q = self._case.values("q")[0]
        if self._case.coupling != "drive":
            return f"{BOTH_MOVE} It acts with q = {format_number(q)}."
        chance = "in every step" if q == 1 else f"with probability {format_number(q)} in each step"
        return f"B copies the sites of a set from A, {chance}."

    def _about_the_start(self, network: int) -> str:
        letter, state, other = "AB"[network], self.states[network], self.states[1 - network]
        sites = [site for site in range(len(state)) if site not in self._held]
        if KEEP in state:
            given = self._values(network, [site for site in sites if state[site] != KEEP], MOST_INPUTS)
            return f"{letter} starts at random" + (f", but with {given}." if given else ".")
        period, phase = self._cycles[network]
        place = {0: "a state", 1: "the fixed point"}.get(period, f"phase {phase + 1} of a cycle of {period:,},")
        # The sites that are on only in this network tell its state from the other's, so they are named first.
        on = sorted((site for site in sites if state[site]), key=lambda site: other[site] == 1)
        names = listed([self.names[site] for site in on], MOST_NAMES) or "no site"
        return f"{letter} starts at {place} with {names} on."

    def _about_the_inputs(self) -> Iterator[str]:
        a, b = self.states
        drawn = [site for site in self._inputs if KEEP in (a[site], b[site])]
        shared = [site for site in self._inputs if site not in drawn and a[site] == b[site]]
        differing = [site for site in self._inputs if site not in drawn and a[site] != b[site]]
        if drawn:
            yield f"They can differ in these free inputs: {listed([self.names[site] for site in drawn], MOST_INPUTS)}."
        if shared:
            yield f"They share these free inputs: {self._values(0, shared, MOST_INPUTS)}."
        if differing:
            yield f"Every set needs these free inputs, in which A differs: {self._values(0, differing, MOST_INPUTS)}."
