"""The heatmap views of A, B and their difference. Each view is one class, listed in `registry`."""
