"""Averages over many pairs, computed in blocks that can be paused, saved and sent to other machines."""
