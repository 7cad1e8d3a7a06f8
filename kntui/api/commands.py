"""The commands as functions."""

import inspect
import os
from collections.abc import Callable
from contextlib import closing
from typing import TypeVar

from kntui.api.table import Table
from kntui.networks.network import Network
from kntui.output.progress import steps_with_progress
from kntui.registry import STUDIES
from kntui.scenarios.library import load
from kntui.scenarios.limits import require_room_for_kernels
from kntui.scenarios.scenario import Scenario
from kntui.studies.job import Job
from kntui.studies.study import start_study

Source = Scenario | Network | str | os.PathLike[str] | None
Function = TypeVar("Function", bound=Callable[..., Table])

ARGUMENTS = """
Args:
    scenario: A `Scenario`, a `Network`, a preset's name, or the path of a scenario, a JSON result or a network.
    threads: How many to work on. By default, every core that the process may use.
    scheduler: The address of a Dask scheduler to work on instead. The numbers are the same either way.
    **overrides: Parameters that override the scenario's, like `n=10_000`; see `Scenario`.

Raises:
    InputError: For a bad parameter or file, or a study that cannot fit in memory.
"""


def _with_arguments(command: Function) -> Function:
    """Add the arguments that all simulations share to a command's help."""
    command.__doc__ = inspect.cleandoc(command.__doc__ or "") + "\n" + ARGUMENTS
    return command


def scenario_from(source: Source, overrides: dict[str, object]) -> Scenario:
    if isinstance(source, Network):
        source = Scenario(network=source)
    elif not isinstance(source, Scenario):
        source = Scenario() if source is None else load(source)
    return source.replace(**overrides)


def _table(
    name: str,
    source: Source,
    overrides: dict[str, object],
    threads: int | None = None,
    scheduler: str | None = None,
) -> Table:
    scenario = scenario_from(source, overrides)
    if STUDIES[name].simulated:
        require_room_for_kernels()
    job = Job(start_study(name, scenario), threads, scheduler)
    with closing(steps_with_progress(job, delay=1.0)) as steps:  # so that ctrl+c stops the workers too
        for _ in steps:
            pass
    return Table(**vars(job.study.result()))


@_with_arguments
def run(
    scenario: Source = None, *, threads: int | None = None, scheduler: str | None = None, **overrides: object
) -> Table:
    """The share D of sites in which the two networks differ, for t = 0..steps, averaged over the realizations.

    Example:
        >>> float(run(n=200, q=1, steps=1, seed=1).D[-1])
        0.0

    Returns:
        A `Table` with a column for each parameter that varies, then `t`, `D`, its standard error `D_sem`, the
        prediction `D_annealed`, and `synchronized`: the share of pairs that have reached D = 0 by then.
        Automata add `D_pair`, the pair model's prediction, and a given network `D_network`, the network model's.
    """
    return _table("run", scenario, overrides, threads, scheduler)


@_with_arguments
def sweep(
    scenario: Source = None, *, threads: int | None = None, scheduler: str | None = None, **overrides: object
) -> Table:
    """D averaged over t = settle + 1..settle + steps, for each combination of the parameters.

    It takes 32 realizations unless told otherwise. With no q and no list, it sweeps q from 0 to 1.

    Example:
        >>> sweep(n=200, q="0:1:3", seed=1).q.tolist()
        [0.0, 0.5, 1.0]

    Returns:
        A `Table` with a column for each parameter that varies, then `q`, `D`, its standard error `D_sem`, and
        the annealed fixed point `D_annealed`. Automata add `D_pair`, and a given network `D_network`.
    """
    return _table("sweep", scenario, overrides, threads, scheduler)


@_with_arguments
def sites(
    scenario: Source = None, *, threads: int | None = None, scheduler: str | None = None, **overrides: object
) -> Table:
    """Statistics of the single sites, over the same times as a sweep. By default q = 0.

    Returns:
        A `Table` of `quantity`, `xi`, `measured`, `measured_sem` and `predicted`. The quantities are the density,
        the stable core, D and its value from the sites' means, the share of frozen sites, the mean square and
        the histogram of xi (a site's mean less the density), and the frequency of each neighbourhood.
    """
    return _table("sites", scenario, overrides, threads, scheduler)


@_with_arguments
def critical(
    scenario: Source = None, *, threads: int | None = None, scheduler: str | None = None, **overrides: object
) -> Table:
    """The critical coupling and its exponents, from simulation alone. A case takes 10 to 40 seconds on two cores.

    At q_c, D falls as t^-delta; below it, the steady D goes as (q_c - q)^beta.

    Returns:
        A `Table` with a row for each case: `q_c`, `delta` and `beta`, each with its `_error`; `status`, which is
        "found", "no transition" or "not resolved"; the sizes used; and the theories' values of q_c.
    """
    return _table("critical", scenario, overrides, threads, scheduler)


@_with_arguments
def network(
    scenario: Source = None, *, threads: int | None = None, scheduler: str | None = None, **overrides: object
) -> Table:
    """How often each site of one network differs, over the same times as a sweep and 256 pairs of starts.

    For a random model, the network is the one that the app and `Pair` have for the seed.

    Example:
        >>> network("myeloid", q=1, coupled="all").D.max().item()
        0.0

    Returns:
        A `Table` with a row for each `site`: its number of `inputs`, `D` with its standard error `D_sem`, and the
        network model's prediction `D_network`.
    """
    return _table("network", scenario, overrides, threads, scheduler)


def attractors(
    scenario: Source = None, *, threads: int | None = None, scheduler: str | None = None, **overrides: object
) -> Table:
    """The fixed points and cycles of one free network, largest basin first.

    Up to 26 sites that are not held, every state is followed. Beyond, `realizations` random starts are (4096), for
    `steps` steps (10,000), and a note gives the share that closed no cycle. For a random model, the network is the one
    that the app and `Pair` have for the seed.

    Args:
        scenario: A `Scenario`, a `Network`, a preset's name, or the path of a scenario, a result or a network.
        threads, scheduler: As for the other studies, though this one runs on a single local thread.
        **overrides: Parameters that override the scenario's, like `network` and `hold`; see `Scenario`.

    Returns:
        A `Table` of `length`, `basin` as a share, its standard error `basin_sem`, which is 0 when it is exact, and
        `states`: strings of digits in the order of the sites, with spaces between them.

    Example:
        >>> attractors("cellcycle", hold="none").length.tolist()
        [1, 7]
    """
    return _table("attractors", scenario, overrides, threads, scheduler)


def theory(scenario: Source = None, **overrides: object) -> Table:
    """The predictions of the annealed models, with no simulation.

    The models are those of Morelli and Zanette, "Synchronization of Kauffman networks".

    Args:
        scenario: A `Scenario`, a `Network`, a preset's name, or the path of a scenario, a result or a network.
        **overrides: Parameters that override the scenario's; see `Scenario`.

    Returns:
        A `Table` of `q`, the critical coupling `q_c`, the steady distance `D_annealed`, `relaxation_time` and
        `phase`. Automata add the pair model's `q_c_pair` and `D_pair`, and the values of the paper's appendix.
        A given network has `D_network`, `q_c_network` and `sensitivity` instead.

    Example:
        >>> float(theory(k=4).q_c[0])
        0.5
    """
    return _table("theory", scenario, overrides)
