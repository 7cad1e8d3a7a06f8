"""The functions of the public API that run studies. Each corresponds to the command of the same name."""

import os
from contextlib import closing
from typing import Any

from kntui.api.table import Table
from kntui.files.atomic import user_path
from kntui.files.sources import files_read
from kntui.networks.network import Network
from kntui.output.progress import steps_with_progress
from kntui.registry import STUDIES
from kntui.scenarios.library import load
from kntui.scenarios.limits import require_room_for_kernels
from kntui.scenarios.scenario import Scenario
from kntui.studies.job import Job
from kntui.studies.study import as_study, start_study
from kntui_engine.progress import finish

Source = Scenario | Network | str | os.PathLike[str] | None


def scenario_from(source: Source, overrides: dict[str, object]) -> Scenario:
    """Return the scenario that `source` stands for, with the overrides applied."""
    if source is None:
        return Scenario(**overrides)
    if isinstance(source, Network):
        source = Scenario(network=source)
    elif not isinstance(source, Scenario):
        source = load(source)
    return source.replace(**overrides)


def _sources(name: str, source: Source) -> frozenset[str]:
    """Return the files that a table must not replace even if this process wrote them, since it may come from them."""
    if isinstance(source, Scenario):
        # A scenario does not know its file, but one that names another study may come from that study's result.
        return frozenset() if source.study in ("pair", name) else files_read()
    return (
        files_read() & {os.path.realpath(user_path(source))} if isinstance(source, str | os.PathLike) else frozenset()
    )


def _table(name: str, source: Source, overrides: dict[str, Any]) -> Table:
    """Run the named study to its end, and return its result as a `Table`."""
    threads = scheduler = None
    if STUDIES[name].simulated:
        threads, scheduler = overrides.pop("threads", None), overrides.pop("scheduler", None)
        require_room_for_kernels()
    scenario = as_study(name, scenario_from(source, {})).replace(**overrides)
    sources = _sources(name, source)
    job = Job(start_study(name, scenario), threads, scheduler)
    try:
        # Closing the generator makes ctrl+c stop the workers too.
        with closing(steps_with_progress(job, delay=1.0)) as steps:
            finish(steps)
    except KeyboardInterrupt:
        if (so_far := job.study.result_so_far()) is None:
            raise
        return Table(**vars(so_far), _sources=sources)
    return Table(**vars(job.study.result()), _sources=sources)


def run(scenario: Source = None, **overrides: object) -> Table:
    """Simulate the distance D for t = 0..steps, averaged over the realizations.

    D is the normalized Hamming distance: the share of sites at which the two networks differ.

    Example:
        >>> float(run(n=200, q=1, steps=1, seed=1).D[-1])
        0.0

    Args:
        scenario: A `Scenario`, a `Network`, a preset's name, or the path of a scenario, a JSON result or a network.
        threads: The number of worker threads. The default is one thread for each core that the process may use.
        scheduler: The address of a Dask scheduler to use in place of local threads. The numbers are the same.
        **overrides: Parameters that override the scenario's, like `n=10_000`; see `Scenario`.

    Raises:
        InputError: A parameter or a file cannot be used, or the study does not fit in memory.

    Returns:
        A `Table` with a column for each parameter that varies, then `t`, `D`, its standard error `D_sem`, the
        annealed model's prediction `D_annealed`, and `synchronized`, the share of pairs that are equal at
        time t. An automaton also has `D_pair`, the pair model's prediction. A loaded network also has `D_network`, the
        network model's prediction, and its `D_annealed` is NaN.
    """
    return _table("run", scenario, overrides)


def sweep(scenario: Source = None, **overrides: object) -> Table:
    """Measure the mean of D over t = settle + 1..settle + steps, for each combination of the parameters.

    The default is 32 realizations. If q is not set and no parameter is a list, the study sweeps q from 0 to 1.

    Example:
        >>> sweep(n=200, q="0:1:3", seed=1).q.tolist()
        [0.0, 0.5, 1.0]

    Args:
        scenario, **overrides: A scenario and its changes, with `threads` and `scheduler`, as for `run`.

    Returns:
        A `Table` with a column for each parameter that varies, then `q`, `D`, its standard error `D_sem`, and
        the annealed fixed point `D_annealed`. An automaton also has `D_pair`, the pair model's prediction. A loaded
        network also has `D_network`, the network model's prediction, and its `D_annealed` is NaN.
    """
    return _table("sweep", scenario, overrides)


def sites(scenario: Source = None, **overrides: object) -> Table:
    """Measure statistics of individual sites over t = settle + 1..settle + steps. The default coupling is q = 0.

    Args:
        scenario, **overrides: A scenario and its changes, with `threads` and `scheduler`, as for `run`.

    Returns:
        A `Table` of `quantity`, `xi`, `measured`, `measured_sem` and `predicted`. The quantities are the density,
        an upper bound on the stable core, the measured D, the D that two independent states would have, the share of
        frozen sites, the mean square of xi, and the histogram of xi. A random model adds the frequency of each
        neighbourhood. A site's xi is its mean state over time and over all starts, minus the network's density.
    """
    return _table("sites", scenario, overrides)


def critical(scenario: Source = None, **overrides: object) -> Table:
    """Measure the critical coupling q_c and the critical exponents, from simulation alone.

    The distance D falls as t^-delta at q_c. The steady D is proportional to (q_c - q)^beta just below q_c.
    With the default sizes, each combination of the parameters typically takes 10 to 40 seconds on two cores.

    Args:
        scenario, **overrides: A scenario and its changes, with `threads` and `scheduler`, as for `run`.

    Returns:
        A `Table` with a row for each case. The columns `q_c`, `delta` and `beta` hold the estimates, and `q_c_error`,
        `delta_error` and `beta_error` hold their errors. The `status` is "found", "no transition" or "not resolved".
        Further columns give the sizes that were used and the values of q_c that the theories predict.
    """
    return _table("critical", scenario, overrides)


def network(scenario: Source = None, **overrides: object) -> Table:
    """Measure how often each site differs between two copies of one network.

    The average is taken over t = settle + 1..settle + steps, and by default over 256 pairs of start states.
    A random model gives the same network here as it gives the app and `Pair` for the same seed.

    Example:
        >>> network("myeloid", q=1, coupled="all").D.max().item()
        0.0

    Args:
        scenario, **overrides: A scenario and its changes, with `threads` and `scheduler`, as for `run`.

    Returns:
        A `Table` with a row for each `site`. The columns are the site's in-degree `inputs`, its `D` with the standard
        error `D_sem`, and the network model's prediction `D_network`.
    """
    return _table("network", scenario, overrides)


def attractors(scenario: Source = None, **overrides: object) -> Table:
    """Find the attractors of one uncoupled network, and list them with the largest basin first.

    If `alpha` is 1 and the network has at most 26 sites that are not held, the search follows every state. Otherwise it
    follows `realizations` random start states (4096 by default) for `steps` steps (10,000 by default), and a SAT solver
    adds the fixed points that no start reached, up to 1000 fixed points in all. The notes say what may be missing.
    A random model gives the same network here as it gives the app and `Pair` for the same seed.

    Args:
        scenario: A `Scenario`, a `Network`, a preset's name, or the path of a scenario, a result or a network.
        threads, scheduler: The same arguments as in the other studies, but this study always runs on one local core.
        **overrides: Parameters that override the scenario's, like `network` and `hold`; see `Scenario`.

    Returns:
        A `Table` with a row for each attractor. `length` is the attractor's period, and `basin` is the share of start
        states that end in it. `basin_sem` is the standard error of that share, and is 0 if the share is exact.
        The basin is NaN if the sample cannot measure it, and 0 if no random start reached it.
        `states` holds the attractor's states, separated by spaces. Each state is a string with a digit for each site,
        in the order of the sites. With `alpha` below 1, any row but a fixed point is a trap space of `length` NaN,
        and its `states` is one word in which * marks the sites that were seen to change.
        A network with names adds a column for each site, which holds the site's mean value on the attractor.
        `fate` is the number of the attractor's column in the table of fates.

    Example:
        >>> attractors("cellcycle", hold="none", alpha=1).length.tolist()
        [1, 7]
    """
    return _table("attractors", scenario, overrides)


def drivers(scenario: Source = None, **overrides: object) -> Table:
    """Find small sets of sites on which the coupling is enough to make B equal to A, and list the best first.

    A set is enough if at least 99 % of the pairs are equal after `steps` steps. The coupling is "drive" at q = 1,
    unless the scenario sets the coupling or q. If `start` gives both states, every set is tried, size by size, for as
    long as that takes only seconds. Otherwise a larger set is pruned. Ctrl+c returns the best sets found so far.

    Args:
        scenario: A `Scenario`, a `Network`, a preset's name, or the path of a scenario, a result or a network.
        threads, scheduler: The same arguments as in the other studies, but this study always runs on one local thread.
        **overrides: Parameters that override the scenario's, like `start`, `hold` and `alpha`; see `Scenario`.

    Returns:
        A `Table` with a row for each set. `size` counts its `sites`, whose names are in the form that `coupled` takes.
        `synchronized` is the share of `realizations` fresh pairs (4096 by default) that are equal at the last step,
        and `synchronized_sem` is its standard error. `time` is the median step at which those pairs became equal.
        `method` is "exhaustive" if every smaller set was tried and failed, "pruned" for a set that the search found,
        and "loops" for a set that cuts every feedback loop. `status` is "smallest", "enough" or "not enough". If A
        rests at a fixed point, `directions` gives each site's value in the form that `hold` takes. The notes state the
        verdict and the question.

    Raises:
        InputError: A parameter or a file cannot be used, or the network is too large to search.

    Example:
        >>> drivers("myeloid", start="00000000000,00000001110", alpha=1, q=1).sites[0]
        'Pu1'
    """
    return _table("drivers", scenario, overrides)


def theory(scenario: Source = None, **overrides: object) -> Table:
    """Compute the predictions of the theories, with no simulation.

    The annealed models come from Morelli and Zanette, "Synchronization of Kauffman networks".

    Args:
        scenario: A `Scenario`, a `Network`, a preset's name, or the path of a scenario, a result or a network.
        **overrides: Parameters that override the scenario's; see `Scenario`.

    Returns:
        A `Table` of `q`, the critical coupling `q_c`, the steady distance `D_annealed`, `relaxation_time` and
        `phase`. An automaton also has the pair model's `q_c_pair` and `D_pair`, and the values of the paper's appendix.
        A loaded network has the network model's `D_network`, `q_c_network` and `sensitivity`, and its annealed
        columns are empty.

    Example:
        >>> float(theory(k=4).q_c[0])
        0.5
    """
    return _table("theory", scenario, overrides)
