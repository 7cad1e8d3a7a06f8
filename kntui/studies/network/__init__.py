"""The study `network`: the distance at each site of one network."""
