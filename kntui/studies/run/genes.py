"""The genes of both cells against time, which is the figure of a gene network's history."""

from dataclasses import dataclass, field

import numpy as np

from kntui.charts.chart import Chart, Timelines
from kntui.errors import printable
from kntui.results.result import Details, Result
from kntui.studies.run.events import tags_of
from kntui.text.numbers import counted
from kntui_engine.arrays import Bits, Integers, as_digits
from kntui_engine.models.model import Model

MOST_GENES_DRAWN = 100
MARGIN = 5
"""The number of steps that are drawn before the first event."""


@dataclass(frozen=True)
class GeneHistory(Details):
    times: list[int] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    values: list[str] = field(default_factory=list)
    """For each of the names, a digit for each time in A, followed by the same for B."""
    events: list[tuple[float, str]] = field(default_factory=list)
    note: str = ""


def first_changes(values: Bits) -> Integers:
    """Return the step at which each site first changes in either cell, or the number of steps if it never does.

    The values are indexed [step, cell, site].
    """
    changed = (values != values[0]).any(axis=1)
    return np.where(changed.any(axis=0), changed.argmax(axis=0), len(values))


def gene_history(model: Model, times: Integers, values: Bits, events: list[tuple[float, str]]) -> GeneHistory:
    """Keep the held and the coupled genes, and then the others in the order in which they changed."""
    assert model.names
    changes = first_changes(values)
    chosen = [*model.held_sites, *(model.coupled_sites or ())]
    changing = [site for site in np.argsort(changes, kind="stable").tolist() if changes[site] < len(times)]
    sites = list(dict.fromkeys(chosen + changing if changing else [*chosen, *range(model.n)]))
    drawn = sites[:MOST_GENES_DRAWN]
    first_event = min([times[changes.min() % len(times)], *(t for t, _ in events)])
    is_kept = times >= first_event - MARGIN
    notes = ["* Coupled."] * bool(model.coupled_sites) + ["KO, OE: held off, on."] * bool(model.held_sites)
    notes += [f"Not shown: {counted(model.n - len(sites), 'constant gene')}."] * (len(sites) < model.n)
    notes += [f"The figure shows {len(drawn)} of {len(sites):,} rows."] * (len(drawn) < len(sites))
    names = [model.names[site] + tags_of(model, site) for site in drawn]
    digits = [as_digits(values[is_kept, :, site].T.ravel()) for site in drawn]
    return GeneHistory(times[is_kept].tolist(), names, digits, events, " ".join(notes))


def gene_charts(result: Result) -> list[Chart]:
    """Return the chart of the genes, or no chart if the result is not the history of a gene network."""
    genes = result.details_as(GeneHistory)
    if not genes.names:
        return []
    values = np.array([list(digits) for digits in genes.values]).reshape(len(genes.names), 2, len(genes.times)) == "1"
    edges = np.array([*genes.times, genes.times[-1] + 1])
    names, marks = list(map(printable, genes.names)), [(t, printable(text)) for t, text in genes.events]
    return [Timelines("", "t", y_names=names, edges=edges, values=values, marks=marks, note=printable(genes.note))]
