"""The pair that a user watches: its history, its cycles, the inspection of a site, and its heatmaps."""
