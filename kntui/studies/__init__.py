"""From a scenario to a table of results."""
