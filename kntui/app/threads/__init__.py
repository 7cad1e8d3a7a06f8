"""The background threads, which do all slow work."""
