"""A range that ends in :log has equal ratios."""

import pytest

import kntui
from kntui.scenarios.numerals import spell


@pytest.mark.parametrize(
    ("name", "text", "values"),
    [
        ("n", "10:1000:5:log", (10, 32, 100, 316, 1000)),
        ("n", "1:4:9: LOG", (1, 2, 3, 4)),
        ("eta", "0, 0.1:1e-4:4:log", (0, 0.1, 0.01, 0.001, 0.0001)),
    ],
)
def test_a_geometric_range_gives_round_values(name, text, values):
    assert kntui.Scenario(**{name: text}).values(name) == values


def test_a_geometric_range_is_spelled_as_one():
    assert spell(kntui.Scenario(eta="1e-4:0.1:20:log").eta) == "0.0001:0.1:20:log"


@pytest.mark.parametrize(("text", "cause"), [("0:1:5:log", "above 0"), ("1:1:5:log", "equal"), ("0.1:1:log", "range")])
def test_a_geometric_range_that_cannot_be_is_refused(text, cause):
    with pytest.raises(kntui.InputError, match=cause):
        kntui.Scenario(q=text)
