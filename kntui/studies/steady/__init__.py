"""The studies `sweep` and `theory`, which give the steady distance on a grid of parameters."""
