"""The held genes of a result, as its table and its figure state them."""

from kntui.errors import printable
from kntui.scenarios.scenario import Scenario
from kntui.text.lines import Lines, wrapped


def holds_in_words(scenario: Scenario) -> str:
    """Return a sentence for the genes that are held on, and one for those that are held off."""
    names = {word: [name for name, bit in scenario.hold if bit == value] for value, word in ((1, "on"), (0, "off"))}
    return printable(" ".join(f"Held {word}: {', '.join(some)}." for word, some in names.items() if some))


def lines_of_holds(scenario: Scenario, width: int, height: int) -> Lines:
    """Return the holds for the top of a table of this size, or their number if they would crowd out the table."""
    lines = wrapped(holds_in_words(scenario), width, "good")
    return lines if len(lines) <= height // 4 else [[(f"Held genes: {len(scenario.hold):,}. Tab lists them.", "good")]]
