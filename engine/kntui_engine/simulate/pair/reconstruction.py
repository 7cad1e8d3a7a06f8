"""The reconstruction, from a pair's latest steps, of what happened at one site."""

import numpy as np

from kntui_engine.arrays import Words
from kntui_engine.rules.rules import Rule
from kntui_engine.simulate.pair.inspection import Both, Inspection, Step, WiringSnapshot
from kntui_engine.simulate.pair.trail import Trail, bits_at
from kntui_engine.simulate.pair.watched_pair import WatchedPair


def _values(step: Words, sites: list[int]) -> list[Both]:
    a, b, _ = bits_at(step, np.array(sites, np.int64)).astype(int).tolist()
    return list(map(Both, a, b))


def _row(bits: list[int]) -> int:
    """Return the truth-table row for these input values. The first input is the most significant bit."""
    return int("".join(map(str, bits)) or "0", 2)


def _cause(rule: Rule, read: list[Both], row_of_a: int) -> int | None:
    """Return the position of a differing input, preferring one that would have changed A's output on its own."""
    differing = [position for position, values in enumerate(read) if values.differ]
    output, *if_flipped = rule.outputs([row_of_a, *(row_of_a ^ rule.place_value(position) for position in differing)])
    decisive = [position for position, other in zip(differing, if_flipped, strict=True) if other != output]
    return next(iter(decisive or differing), None)


def inspect(watch: WatchedPair, trail: Trail, site: int) -> Inspection:
    """Return the site's rule, its values, and the stages of the last step in the trail."""
    pair = watch.pair
    steps = trail.recent(2)
    before, now = (_values(step, [site])[0] for step in (steps[0], steps[-1]))
    rule = pair.rule_of(site)
    if len(steps) < 2:
        return Inspection(site, trail.t, rule, now, None)

    read = _values(steps[-2], rule.inputs)
    rows = Both(_row([value.a for value in read]), _row([value.b for value in read]))
    controls = watch.controls_of_step(trail.t)
    updated, noise_struck = pair.draws_at(site, trail.t, controls)
    # Noise and kicks flip only B and can be recomputed, so undoing them recovers the values after the coupling.
    kicks = [change for change in watch.changes if change.t == trail.t and site in pair.kicked_sites(change.kick)]
    kicked = len(kicks) % 2 == 1 and not pair.is_held(site)
    if trail.t == 0 and watch.spec.flip:
        kicked = now.differ
    after_coupling = Both(now.a, now.b ^ noise_struck ^ kicked)
    outputs = Both(*rule.outputs(rows)) if updated and not pair.is_held(site) else before
    cause = _cause(rule, read, rows.a) if updated and now.differ and after_coupling.differ else None
    coupled = watch.model.coupled_sites
    was_coupled = controls.q > 0 and (coupled is None or site in coupled)
    step = Step(read, rows, updated, outputs, was_coupled, after_coupling, noise_struck, kicked)
    return Inspection(site, trail.t, rule, now, step, cause)


def wiring(watch: WatchedPair, trail: Trail, before_the_step: bool = False) -> WiringSnapshot:
    """Return the inputs and the values of every site, at the last time in the trail or one step earlier."""
    sites = list(range(trail.n))
    inputs = tuple(tuple(watch.pair.rule_of(site).inputs) for site in sites)
    steps = trail.recent(2 if before_the_step else 1)
    return WiringSnapshot(inputs, _values(steps[0], sites), trail.t + 1 - len(steps))
