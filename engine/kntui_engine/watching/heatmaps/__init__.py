"""The views of A, B and their difference. Each is one class, listed in `registry`."""
