"""Averages over many pairs, in blocks that can be paused, saved and sent to other machines."""
