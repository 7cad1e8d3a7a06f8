"""Limits on a network. The largest published models have 1076 sites, 4 MB and brackets 10,192 deep."""

FILE_BYTES = 32 * 2**20
SITES_IN_A_FILE = 100_000
NESTING = 100_000
NAME_LENGTH = 200
SITES = 10**7
TABLE_INPUTS = 24
"""Of a site that is given as a truth table, or is asked for one."""
SBML_SECONDS = 20
