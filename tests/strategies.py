"""Hypothesis strategies that several test files use."""

from hypothesis import strategies as st

ANY_TEXT = st.text(st.characters(exclude_categories=()))
