"""The study `sites`: statistics of single sites."""
