"""Short ways to make the engine's specs, pairs and lanes, and to read their states."""

from concurrent.futures import Executor, Future
from dataclasses import replace

import numpy as np

import kntui
from kntui import Network
from kntui.app.pair.capture import frame_of
from kntui.app.pair.frame import Frame
from kntui.app.pair.maps.picture import Viewport, ViewRequest
from kntui.app.pair.maps.source import Memory, Source, load_view
from kntui.app.pair.pace import DEFAULT_PACE, lead_in_steps, slowed
from kntui.text.look import Look
from kntui_engine.analysis.network_model.iteration import NetworkModel
from kntui_engine.controls import Controls
from kntui_engine.kernels.pair_stages import B_SHIFT
from kntui_engine.models.automaton import Automaton
from kntui_engine.models.kauffman import Kauffman
from kntui_engine.progress import finish
from kntui_engine.simulate.ensembles.batch import Batch, Workers
from kntui_engine.simulate.pair.cycle_finder import CycleFinder
from kntui_engine.simulate.pair.watched_pair import WatchedPair
from kntui_engine.spec import PairSpec
from tests import brute_force


def pair_spec(n, k=3, p=0.5, rule=None, theta=0.0, q=0, eta=0, drive=False, alpha=1, **others):
    model = Kauffman(n, k, p) if rule is None else Automaton(n, rule, theta)
    return PairSpec(model, Controls(float(q), float(eta), drive, float(alpha)), **others)


def one_pair(spec, seed, trail_depth=0):
    return spec.model.pair(spec.controls, spec.transient, seed, trail_depth)


def lanes_of(spec, couplings, seed):
    return spec.model.lanes(
        [[replace(spec, controls=spec.controls.with_q(q)) for q in couplings]], spec.transient, seed
    )


def plain_network(pair):
    """Return a simulated pair's wiring and truth tables as a `Network`."""
    rules = [pair.rule_of(site) for site in range(pair.n)]
    return Network([rule.inputs for rule in rules], [rule.table for rule in rules])


def by_network_model(method, *arguments, **values):
    """Ask the network model directly, since no study uses it on the tiny networks for which the answer is known."""
    spec = kntui.Scenario(**values).spec()
    controls = () if method == "critical_coupling" else (spec.controls,)
    return finish(getattr(NetworkModel(spec), method)(*controls, *arguments))


class InThisThread(Executor):
    """An executor that does the work at once. Handing a tiny block to another thread takes longer than the block."""

    def submit(self, function, *arguments):
        future = Future()
        future.set_result(function(*arguments))
        return future


def finished(ensemble):
    list(Batch([ensemble]).run(Workers(InThisThread(), 8, 10)))
    return ensemble


def watched(spec, steps=0, script=()):
    watch = WatchedPair(spec, 1, script)
    list(watch.start())
    list(watch.advance(steps))
    return watch


def built(machine):
    list(machine.build())
    return machine


def states(pair):
    """Return the states of A and B, which the pair kernel packs into one byte per site."""
    return pair.state & 1, pair.state >> B_SHIFT


def bits_of(array):
    return np.unpackbits(array, axis=-1, bitorder="little")


def successors_of(scenario):
    network = kntui.Pair(scenario).network
    return brute_force.successors(network.inputs, network.tables)


def picture_of(watch, view, size=(38, 14), look=None, first_site=None):
    return load_view(view)(Source(watch, ViewRequest(), Memory()), Viewport(*size, look or Look(), first_site))


def frame_after(scenario, steps):
    watch = WatchedPair(scenario.spec(), scenario.seed)
    list(watch.start())
    list(watch.advance(steps))
    return frame_of(watch, CycleFinder(watch), Memory(), Frame(1, scenario.spec()), ViewRequest())


def seconds_to_lock(scenario):
    """Return the time for which the app's pace shows a pair apart. It is calculated, not measured."""
    pace = scenario.pace or DEFAULT_PACE
    steps = int(np.argmin(kntui.Pair(scenario).advance(300))) + 1
    return sum(1 / slowed(pace, t) for t in range(-lead_in_steps(pace), steps))
