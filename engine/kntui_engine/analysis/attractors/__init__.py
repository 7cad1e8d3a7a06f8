"""The attractors of a free network: the cycles in which it ends, and the share of start states that lead to each."""
