"""What to show of a result that an earlier version saved: no value that is now known to be wrong, and no gaps."""

from dataclasses import replace

import numpy as np

from kntui.columns import COLUMNS
from kntui.results.result import Result
from kntui.results.settings import split_rows
from kntui.studies.attractors.details import Fates
from kntui.studies.attractors.fates import ABSENT, as_values, fate_numbers
from kntui_engine.analysis.drivers.driver_set import ENOUGH, SetStatus
from kntui_engine.analysis.fits import binomial_error
from kntui_engine.arrays import Arrays
from kntui_engine.spec import PairSpec
from kntui_engine.validity import why_no_network_model

LEFT_OUT = "The plots leave out values of {names} that kntui {version} got wrong. The rows are as they were saved."
LARGEST_ERROR_OF_BETA = 0.35


def _blank_wrong_values(rows: Arrays, spec: PairSpec, result: Result) -> None:
    """Blank the wrong values in the rows of one setting."""
    study, theories = result.scenario.study, spec.theories
    # The theories' D(t) did not start from the real D, after a given start or a change.
    began_wrong = "t" in rows and bool(spec.start or result.scenario.changes)
    holds = {
        "annealed": theories.annealed and not began_wrong,
        "pair": theories.pair_model and not began_wrong,
        "network": not why_no_network_model(spec.model),
    }
    for name in rows.keys() & COLUMNS.keys():
        column = COLUMNS[name]
        if study.replace("pair", "run") in column.studies.split() and not holds.get(column.theory, True):
            rows[name][:] = "" if column.is_text else np.nan
    if study == "critical":
        is_vague = rows["beta_error"] > LARGEST_ERROR_OF_BETA * rows["beta"]
        rows["beta"][is_vague] = rows["beta_error"][is_vague] = np.nan
    if study == "sites":
        quantity = rows["quantity"]
        quantity[quantity == "stable_core"] = "stable_core_at_most"
        needs_no_coupling = (quantity == "D_from_xi") & (spec.is_noisy or spec.controls.q > 0)
        rows["measured"][needs_no_coupling] = np.nan
        needs_pair_model = np.isin(quantity, ["D", "D_from_xi", "xi_squared"]) & spec.model.has_pair_model
        needs_no_noise = (quantity != "D") & spec.is_noisy
        rows["predicted"][needs_no_coupling | needs_pair_model | needs_no_noise | (not theories.annealed)] = np.nan


def _fates(result: Result) -> Fates:
    """Derive the details of the table of fates from the rows."""
    details = Fates()
    for row, text in enumerate(result["states"]):
        if text.endswith("..."):  # A site that keeps its value in the listed states may change in the others.
            states = as_values(text)
            details.patterns[row] = "".join(np.where((states != states[0]).any(axis=0), "*", str(ABSENT)))
        elif "*" in text:
            details.examples[row] = text.replace("*", "0")
    basins, starts = np.bincount(fate_numbers(result), result["basin"]), result.scenario.realizations
    errors = binomial_error(basins * starts, starts) * np.any(result["basin_sem"] > 0)
    details.joint_basins.update(enumerate(zip(basins.tolist(), errors.tolist(), strict=True)))
    return details


def corrected(result: Result) -> Result:
    """Return the result as its screen and its figure should show it."""
    release = tuple(map(int, result.written_by.split(".")[:2]))
    if release >= (1, 4) or not len(result):
        return result
    scenario = result.scenario
    shown = replace(result, columns={name: column.copy() for name, column in result.columns.items()})
    if scenario.study == "attractors":
        if release < (1, 3):  # Each attractor is a fate of its own.
            shown.columns["fate"] = np.arange(1, len(result) + 1)
        return replace(shown, details=_fates(shown))
    if scenario.study == "drivers":
        statuses = np.where(result["synchronized"] >= ENOUGH, SetStatus.ENOUGH.value, SetStatus.NOT_ENOUGH.value)
        shown.columns.setdefault("status", statuses)
        shown.columns.setdefault("directions", np.full(len(result), ""))
        return shown
    names = [name for name in scenario.varying if name != "q" or scenario.study == "sites"]
    for setting, rows in split_rows(shown, names):
        _blank_wrong_values(rows, scenario.spec(**setting), result)
    numbers = [name for name in result if result[name].dtype.kind == "f"]
    wrong = [name for name in numbers if not np.array_equal(result[name], shown[name], equal_nan=True)]
    if "synchronized" in result and max(scenario.values("eta")) > 0:  # It counted the pairs that had ever met.
        del shown.columns["synchronized"]
        wrong.append("synchronized")
    notes = [LEFT_OUT.format(names=", ".join(wrong), version=result.written_by)] if wrong else []
    fits = [] if "D_annealed" in wrong else result.fits  # They are fitted to the gap between D and that theory.
    return replace(shown, notes=[*notes, *result.notes], fits=fits)
