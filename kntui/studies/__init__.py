"""The studies, each of which turns a scenario into a table of results, and the code that runs them."""
