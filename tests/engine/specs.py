"""Short ways to make what the engine works on."""

from dataclasses import replace

from kntui_engine.models.automaton import Automaton
from kntui_engine.models.kauffman import Kauffman
from kntui_engine.spec import PairSpec


def pair_spec(n, k=3, p=0.5, rule=None, theta=0.0, **dynamics):
    return PairSpec(Kauffman(n, k, p) if rule is None else Automaton(n, rule, theta), **dynamics)


def one_pair(spec, seed, trail_depth=0):
    return spec.model.pair(spec.controls, spec.transient, seed, trail_depth)


def lanes_of(spec, couplings, seed):
    return spec.model.lanes([replace(spec.controls, q=q) for q in couplings], spec.transient, seed)
