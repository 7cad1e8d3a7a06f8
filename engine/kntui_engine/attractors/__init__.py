"""The cycles in which a free network ends, and the share of start states that lead to each."""
