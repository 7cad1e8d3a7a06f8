"""One watched pair, with its history and its latest steps."""
