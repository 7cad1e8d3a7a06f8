"""Numbers are formatted without losing what they say."""

import pytest

from kntui.text.numbers import counted, percent, with_error


def test_a_tiny_error_is_not_shown_as_zero():
    assert with_error(0.12345, 0.0123) == "0.123 +- 0.012"
    assert with_error(3.9e-10, 2.5e-11) == "3.9e-10 +- 2.5e-11"


def test_a_count_of_one_takes_the_singular():
    assert [counted(count, "row") for count in (0, 1, 2000)] == ["0 rows", "1 row", "2,000 rows"]


@pytest.mark.parametrize(
    ("share", "decimals", "text"),
    [(0, 0, "0%"), (0.004, 0, "<1%"), (0.274, 0, "27%"), (0.996, 0, ">99%"), (1, 0, "100%"), (0.9996, 1, ">99.9%")],
)
def test_only_none_and_all_are_written_as_0_and_100_percent(share, decimals, text):
    assert percent(share, decimals) == text
