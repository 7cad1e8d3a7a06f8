"""Finds the critical coupling and its exponents from simulation alone."""
