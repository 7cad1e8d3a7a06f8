"""The views that turn a pair's latest steps into maps of A, B and their difference."""
