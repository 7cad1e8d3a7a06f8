"""A table of attractors in words, and the pair that starts on two of them."""

from collections.abc import Iterator

import numpy as np

from kntui.studies.labels import kind_of_cycle, row_label, row_setting
from kntui.studies.result import Result
from kntui.text.lines import Lines, shortened
from kntui.text.numbers import format_number
from kntui_engine.attractors.attractor import FoundAttractors

MOST_LINES = 200
MORE = "..."
WIDE_ENOUGH_FOR_STATES = 48


def remarks(found: FoundAttractors, steps: int) -> Iterator[str]:
    if found.starts and not found.exact:
        yield (
            f"From {found.starts:,} random starts, so small basins may be missed. "
            f"{found.unclosed / found.starts:.1%} of them closed no cycle within {steps:,} steps"
            + ("; raise steps to follow them further." if found.unclosed else ".")
        )
    if found.found > len(found.lengths):
        yield f"Of {found.found:,} attractors, only the {len(found.lengths):,} with the largest basins are listed."


def _states(result: Result, row: int) -> list[str]:
    return [state for state in result["states"][row].split() if state != MORE]


def _content(result: Result, row: int) -> str:
    """For sites with names, which are on."""
    network = result.scenario.network if result.scenario else None
    states = _states(result, row)
    if network is None or not states:
        return " ".join(states[:20])
    digits = np.frombuffer("".join(states).encode(), np.uint8).reshape(len(states), -1) == ord("1")
    kinds = {"on": digits.all(axis=0), "changing": digits.any(axis=0) & ~digits.all(axis=0)}
    names = network.rules.names
    parts = [
        f"{kind}: " + " ".join(names[site] for site in np.flatnonzero(sites)[:30])
        for kind, sites in kinds.items()
        if sites.any()
    ]
    return "; ".join(parts) or "all off"


def _basin(result: Result, row: int) -> str:
    error = result["basin_sem"][row]
    share = format_number(100 * result["basin"][row], 3)
    return f"{share} +- {format_number(100 * error, 1)} %" if error else f"{share} %"


def listing(result: Result, width: int) -> Lines:
    rows = range(min(len(result), MOST_LINES))
    heads = [f"{row + 1} {row_label(result, row)}".strip() for row in rows]
    kinds = [kind_of_cycle(result["length"][row]) for row in rows]
    basins = [_basin(result, row) for row in rows]
    widths = [max(map(len, column), default=0) for column in (heads, kinds, basins)]
    lines: Lines = []
    for row in rows:
        start = f"{heads[row]:>{widths[0]}}  {kinds[row]:{widths[1]}}  {basins[row]:>{widths[2]}}  "
        if width >= WIDE_ENOUGH_FOR_STATES:
            lines.append([(start, "text"), (shortened(_content(result, row), width - len(start)), "dim")])
        else:
            lines += [[(start, "text")], [("  " + shortened(_content(result, row), width - 2), "dim")]]
    return lines


def _partner(result: Result, row: int, turn: int) -> int:
    """Another attractor of the same network, and after all of those the same one."""
    same_network = np.ones(len(result), bool)
    for name, value in row_setting(result, row).items():
        same_network &= result[name] == value
    same_network[row] = False
    choices = np.flatnonzero(same_network)
    if result["length"][row] > 1 or not len(choices):
        choices = np.append(choices, row)
    return int(choices[turn % len(choices)])


def choice(result: Result, row: int, turn: int) -> str:
    partner = _partner(result, row, turn)
    place = f"number {partner + 1}, {kind_of_cycle(result['length'][partner])}"
    if partner == row:
        place = "the same, out of phase" if result["length"][row] > 1 else "the same"
    return f"A on number {row + 1}, {kind_of_cycle(result['length'][row])}; B on {place}"


def pair_on(result: Result, row: int, turn: int) -> dict[str, object]:
    partner = _partner(result, row, turn)
    of_a, of_b = _states(result, row), _states(result, partner)
    if not of_a or not of_b:  # the search is still under way
        return dict(row_setting(result, row))
    return {**row_setting(result, row), "start": (of_a[0], of_b[len(of_b) // 2 if partner == row else 0])}
