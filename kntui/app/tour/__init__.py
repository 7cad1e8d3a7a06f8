"""The script of a tour, and its player."""
