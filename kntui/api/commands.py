"""The commands as functions. Each takes a Scenario, a preset's name or a path, and parameters that override it."""

import os
from typing import Any

from kntui.scenarios.library import load
from kntui.scenarios.scenario import Scenario
from kntui.studies.job import Job
from kntui.studies.study import create
from kntui.studies.table import Table

Source = Scenario | str | os.PathLike[str] | None


def _result(kind: str, source: Source, threads: int | None, scheduler: str | None, overrides: dict[str, Any]) -> Table:
    scenario = Scenario() if source is None else source if isinstance(source, Scenario) else load(source)
    job = Job(create(kind, scenario.replace(**overrides)), threads, scheduler)
    for _ in job.steps():
        pass
    return job.study.table()


def run(
    scenario: Source = None, *, threads: int | None = None, scheduler: str | None = None, **overrides: Any
) -> Table:
    """D(t) for t = 0..steps, averaged over the realizations."""
    return _result("run", scenario, threads, scheduler, overrides)


def sweep(
    scenario: Source = None, *, threads: int | None = None, scheduler: str | None = None, **overrides: Any
) -> Table:
    """D averaged over t = settle + 1..settle + steps, for each combination of the parameters."""
    return _result("sweep", scenario, threads, scheduler, overrides)


def sites(
    scenario: Source = None, *, threads: int | None = None, scheduler: str | None = None, **overrides: Any
) -> Table:
    """Density, stable core, the histogram of xi and neighbourhood frequencies."""
    return _result("sites", scenario, threads, scheduler, overrides)


def critical(
    scenario: Source = None, *, threads: int | None = None, scheduler: str | None = None, **overrides: Any
) -> Table:
    """q_c and the exponents delta and beta, from simulation alone."""
    return _result("critical", scenario, threads, scheduler, overrides)


def theory(scenario: Source = None, **overrides: Any) -> Table:
    """The annealed models' predictions, with no simulation."""
    return _result("theory", scenario, None, None, overrides)
