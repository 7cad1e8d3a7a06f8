"""The study `run`: D at each step, of many pairs or of one pair that is replayed."""
