"""Pure functions from frames and results to styled lines."""
