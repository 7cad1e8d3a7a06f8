"""A study's numbers in words."""

from typing import Any

from kntui.scenarios.numerals import spell
from kntui.scenarios.parameters import PHYSICAL
from kntui.scenarios.scenario import Scenario
from kntui.studies.study import LETTERS, label_of
from kntui.studies.table import Table
from kntui.text.lines import Lines, labelled
from kntui.text.numbers import format_number, with_error

UNUSED = {
    "theory": {"n", "transient", "steps", "settle", "realizations", "seed"},
    "run": {"settle"},
    "critical": {"q", "eta", "settle"},
}
SITE_NAMES = {"density": "density d", "stable_core": "stable core", "D": "<D>", "D_from_xi": "2d(1-d)-2<xi^2>"}


def parameter_summary(scenario: Scenario) -> str:
    """Those that this study used and that do not vary."""
    skipped = {"model", *scenario.varying, *UNUSED.get(scenario.study, ())}
    if scenario.study == "critical":
        skipped |= {"n", "steps", "transient", "realizations"} - set(scenario.given)
    if scenario.coupling == "symmetric":
        skipped.add("coupling")
    names = [p.name for p in PHYSICAL if p.name not in skipped and p.model in (None, scenario.model)]
    words = [f"{LETTERS.get(name, name)}={spell(getattr(scenario, name))}" for name in names]
    return ", ".join(words + [f"{count} realizations at N={size}" for size, count in scenario.realizations_at])


def fit_texts(table: Table) -> list[str]:
    return [
        f"{fit['name']} = {with_error(fit['value'], fit['error'])}"
        + (f" at {label_of(fit['at'])}" if fit["at"] else "")
        for fit in table.fits
    ]


def _case(table: Table, row: dict[str, Any]) -> str:
    return label_of({name: row[name] for name in table.scenario.varying if name in row}) if table.scenario else ""


def _estimate(row: dict[str, Any], name: str, error: str) -> str:
    return "–" if row[name] is None else with_error(row[name], row[error])


def _critical(table: Table, width: int) -> Lines:
    lines: Lines = []
    for row in table.rows():
        lines.append(labelled(_case(table, row) or "status", row["status"], width, "strong"))
        if row["q_c"] is not None:
            lines += [labelled(name, _estimate(row, name, f"{name}_error"), width) for name in ("q_c", "delta", "beta")]
        elif row["q_low"] is not None:
            name = "q_c within" if row["status"] == "searching" else "gave up at"
            lines.append(labelled(name, f"{row['q_low']:.4f} to {row['q_high']:.4f}", width))
        if len(table) == 1:
            theories = {"annealed q_c": "q_c_annealed", "pair model q_c": "q_c_pair"}
            lines += [
                labelled(name, format_number(row[key]), width, "theory") for name, key in theories.items() if key in row
            ]
            lines.append(labelled("N, steps", f"{row['n']:,}, {row['steps']:,}", width))
    return lines


def _sites(table: Table, width: int) -> Lines:
    header, column = ("measured predicted", 10) if width >= 32 else ("meas. theory", 7)
    lines: Lines = [[(header.rjust(width), "dim")]]
    for row in table.rows():
        name = row["quantity"]
        if name == "density" and _case(table, row):
            lines.append([(_case(table, row), "strong")])
        if name in SITE_NAMES or (name != "xi_histogram" and len(name) <= len("neighbourhood_000")):
            label = SITE_NAMES.get(name, name.replace("neighbourhood_", "inputs "))
            measured, predicted = ("–" if row[k] is None else f"{row[k]:.4f}" for k in ("measured", "predicted"))
            lines.append([*labelled(label, measured, width - column), (predicted.rjust(column), "theory")])
        if len(lines) > 200:
            break
    return lines


def _run(table: Table, width: int) -> Lines:
    last = table["t"] == table["t"][-1]
    lines: Lines = [[(f"At t = {table['t'][-1]:,}", "strong")]]
    for row in list(Table({name: table[name][last] for name in table}).rows())[:50]:
        lines.append(labelled(_case(table, row) or "D", _estimate(row, "D", "D_sem"), width))
        if row.get("synchronized") is not None:
            lines.append(labelled("  synchronized", f"{row['synchronized']:.1%}", width))
    return lines


def findings(table: Table, width: int) -> Lines:
    """What the study has found so far."""
    describe = {"critical": _critical, "sites": _sites, "run": _run}.get(table.scenario.study if table.scenario else "")
    lines = describe(table, width) if describe else []
    return lines + [[(text, "text" if " at " in text else "strong")] for text in reversed(fit_texts(table))]
