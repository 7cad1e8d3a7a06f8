"""The study `attractors`, and its table of fates."""
