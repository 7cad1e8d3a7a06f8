"""The kinds of network that can be coupled."""
